package io.github.xqrest.client;

import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

class SeparateStoreSavepointTest extends PostgresSavepointTest {
    @Configuration(proxyBeanMethods = false)
    @Import({Nesting.class, SeparateStoreClientTest.StoreApart.class})
    static class Beans {}

    @Override
    Class<?> beans() {
        return Beans.class;
    }

    @Override
    boolean hasOwnDataSource() {
        return true;
    }
}
