package io.github.xqrest.restapi;

class H2SearchTest extends SearchContract {
    @Override
    String url() {
        return "jdbc:h2:mem:search";
    }
}
