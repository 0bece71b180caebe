package io.github.xqrest.store;

import io.github.xqrest.support.Server;

class H2TextSearchTest extends TextSearchContract {
    @Override
    String newDatabase() {
        return "jdbc:h2:file:" + Server.temporaryFolder().resolve("store") + ";USER=sa";
    }

    @Override
    int firstSeed() {
        return 0;
    }
}
