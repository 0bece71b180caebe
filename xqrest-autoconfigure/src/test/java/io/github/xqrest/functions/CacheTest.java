package io.github.xqrest.functions;

import static io.github.xqrest.support.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class CacheTest {
    private final Server server = Server.shared();

    @Configuration(proxyBeanMethods = false)
    static class SerializingCaches {
        @Bean
        CacheManager caches() {
            ConcurrentMapCacheManager manager = new ConcurrentMapCacheManager("xquery", "xquery.rates", "java");
            manager.setStoreByValue(true);
            return manager;
        }
    }

    @BeforeEach
    void forgetAll() {
        server.evaluate("('', cache:list()) ! cache:delete(.)").is(200);
    }

    @Test
    void aValueOutlastsItsRequestAndAReload() {
        server.evaluate("cache:put('a', (<b>c</b>, { 'd': 1 })), cache:put('a', 2, 'other'), cache:put('empty', ())")
                .is(200);
        server.evaluate("""
                string(cache:get('a')[1]), cache:get('a')[2]?d, cache:get-or-put('a', function() { 3 }, 'other'),
                count(cache:get-or-put('empty', function() { 4 })), cache:keys(), cache:size('other'), cache:list(),
                cache:remove('a'), cache:keys(), cache:delete('other'), cache:size('other'), cache:size(), cache:clear(), cache:size()""").is("c 1 2 0 a empty 1 other empty 0 1 0");
    }

    @Test
    void aCachedMapOfMarkLogicIsNeverShared() {
        server.evaluateMarkLogic(
                        "cache:put('m', map:map()), map:put(cache:get('m'), 'a', 1), map:count(cache:get('m'))")
                .is("0");
    }

    @Test
    void aCacheKeepsToTheLimitsThatItIsGiven() {
        server.evaluate(
                        "cache:init({ 'max-entries': 3 }, 'few'), (1 to 50) ! cache:put(string(.), ., 'few'), cache:size('few')")
                .is("3");
        server.evaluate("cache:init({ 'ttl': 1 }, 'brief'), cache:put('a', 1, 'brief')")
                .is(200);
        eventually(() -> server.evaluate("count(cache:get('a', 'brief'))").is("0"));
    }

    @Test
    void theUsualCacheIsBounded() {
        try (Server small = Server.start(Server.temporaryFolder(), "xqrest.cache.size=100KB")) {
            small.evaluate(
                            "(1 to 200) ! cache:put(string(.), string-join((1 to 5000) ! 'x'), 'c' || . mod 2), cache:size('c0') + cache:size('c1')")
                    .is("10");
        }
    }

    @Test
    void existsModuleHasTheNameFirst() {
        Server exist = Server.shared("xqrest.compatibility=exist");
        exist.evaluate("""
                string-join((cache:create('n', map { 'maximumSize': 9 }), cache:create('n', map { }), count(cache:put('n', <k/>, 1)), cache:put('n', <k/>, 2),
                  cache:put('n', 7, 3), cache:get('n', '7'), cache:keys('n'), cache:list('n', ()), cache:remove('n', <k/>), cache:names(),
                  cache:destroy('n'), count(cache:names())), ' ')""").is("true false 0 1 3 7 &lt;k/&gt; 3 2 2 n 0");
        assertThat(exist.errorOf("cache:create('p', map { 'permissions': map { 'get-group': 'dba' } })"))
                .isEqualTo("option");
    }

    @Test
    void theApplicationsCacheManagerHasTheValues() {
        try (Server managed = Server.with(SerializingCaches.class)) {
            CacheManager manager = managed.bean(CacheManager.class);
            manager.getCache("java").put("own", 1);
            managed.evaluate("cache:put('eur', <rate>1.1</rate>, 'rates'), string(cache:get('eur', 'rates'))")
                    .is("1.1");
            assertThat(manager.getCache("xquery.rates").get("eur")).isNotNull();
            managed.evaluate("cache:clear(), cache:size('rates')").is("0");
            assertThat(manager.getCache("java").get("own")).isNotNull();
            managed.evaluate("cache:get('a', 'unknown')").failsWith("xquery.unknown");
        }
    }
}
