package io.github.xqrest.store;

import io.github.xqrest.support.Server;

class H2LocalCopiesTest extends LocalCopiesContract {
    @Override
    String newDatabase() {
        return "jdbc:h2:file:" + Server.temporaryFolder().resolve("store") + ";USER=sa";
    }
}
