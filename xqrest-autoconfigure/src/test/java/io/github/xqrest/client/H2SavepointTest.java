package io.github.xqrest.client;

class H2SavepointTest extends SavepointContract {
    @Override
    String url() {
        return "jdbc:h2:mem:savepoints";
    }
}
