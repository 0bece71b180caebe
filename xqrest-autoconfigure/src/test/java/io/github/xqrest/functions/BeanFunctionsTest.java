package io.github.xqrest.functions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.support.Server;
import io.github.xqrest.transaction.NoTransactions;
import java.util.List;
import net.sf.saxon.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.jdbc.core.JdbcTemplate;

class BeanFunctionsTest {
    private final Server server = Server.shared();

    @Test
    void valuesAreConvertedBothWays() {
        server.evaluate("bean:price-of('x', 3), bean:price-of('x', 1) instance of xs:decimal")
                .is("3.75 true");
        server.evaluate(
                        "bean:doubled({ 'sku': 'a', 'count': 2, 'size': 'LARGE', 'due': xs:date('2020-02-28'), 'extras': [{ 'sku': 'b', 'count': 1 }] })")
                .is(
                        "{\"sku\":\"a\",\"count\":4,\"size\":\"LARGE\",\"due\":\"2020-02-29\",\"extras\":[{\"sku\":\"b\",\"count\":1,\"size\":null,\"due\":null,\"extras\":[]}]}");
        server.evaluate("bean:sorted-keys({ 'c': 1, 'a': 2 }, 'b'), bean:sorted-keys({}, ())")
                .is("a b c");
        server.evaluate("Q{urn:clock}later(xs:dateTime('2020-01-01T00:30:00+01:00'))")
                .is("2020-01-01T00:30:00Z");
        server.evaluate("bean:first-child(<a><b c='d'/></a>)").is("<b c=\"d\"/>");
        server.evaluate("Q{urn:saxon-style}answer()").is("42");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "bean:price-of('x', 9999999999)",
                "bean:doubled({ 'count': 1, 'typo': 1 })",
                "bean:doubled({ 'count': 1, 'size': 'HUGE' })",
                "bean:doubled({})"
            })
    void aValueThatDoesNotFitIsATypeError(String call) {
        server.evaluate("try { " + call + " } catch err:XPTY0004 { 'misfit' }").is("misfit");
    }

    @Test
    void anExceptionIsCaughtInXqueryOrReachesTheAdvice() {
        server.evaluate("try { bean:reserve('tea') } catch xqrest:java { $err:description }")
                .is("tea is sold out");
        server.evaluate("let $_ := bean:reserve('tea') return 'ok'").is(422, "advice: tea is sold out");
    }

    @Test
    void callsAndMethodsAreCheckedAtLoad() {
        assertThat(server.problemsOfFunctions("declare function t:f() { bean:price-of('x') };"))
                .contains("bean:price-of takes 2 arguments, not 1", "line 2");
        DefaultListableBeanFactory beans = new DefaultListableBeanFactory();
        beans.registerSingleton("odd", new Object() {
            @XQueryFunction
            public void run(Thread thread) {
                thread.interrupt();
            }
        });
        assertThatThrownBy(() -> BeanFunctions.find(beans, new NoTransactions(), new Xml(new Configuration(), 10)))
                .hasMessageContaining("no counterpart of java.lang.Thread");
    }

    @Test
    void onlyListedPropertiesCanBeRead() {
        try (Server configured = Server.start(
                Server.temporaryFolder(),
                "xqrest.properties.allow=shop",
                "shop.name=Leaf",
                "shopping.password=secret")) {
            configured
                    .evaluate("xqrest:property('shop.name'), xqrest:property('shop.other', 'default')")
                    .is("Leaf default");
            configured
                    .evaluate("try { xqrest:property('shopping.password') } catch * { $err:description }")
                    .has("xqrest.properties.allow")
                    .lacks("secret");
        }
    }

    static class Plain {
        @XQueryFunction
        public String shout(String text) {
            return text + "!";
        }

        @XQueryFunction
        public Object opaque() {
            return List.of(new java.util.Random());
        }
    }

    /** Has a way to the database that no dependency of the bean shows. */
    static class Hidden {
        static JdbcTemplate jdbc;

        @XQueryFunction
        public int connectionsInUse() {
            return ((HikariDataSource) jdbc.getDataSource())
                    .getHikariPoolMXBean()
                    .getActiveConnections();
        }

        @XQueryFunction
        public void insert() {
            jdbc.update("insert into hidden values (1)");
        }
    }

    @Test
    void aBeanTakesAConnectionOnlyWhenItUsesOneAndIsThenInTheTransaction() {
        try (Server own = Server.with(Hidden.class)) {
            Hidden.jdbc = own.bean(JdbcTemplate.class);
            Hidden.jdbc.execute("create table hidden (n int)");
            own.evaluate("bean:connections-in-use(), bean:insert(), bean:connections-in-use()")
                    .is("0 1");
            own.evaluate("bean:insert(), web:error(422, 'no')").is(422);
            own.evaluate("bean:connections-in-use(), count(xqrest:query('select n from hidden'))")
                    .is("0 1");
        }
    }

    @Test
    void aBeanThatNeedsNoDatabaseWorksWhileThatIsDown() {
        try (Server alone = Server.with(Plain.class)) {
            alone.functions(
                    "declare %rest:path('/plain') function t:a() { bean:shout('up') }; declare %rest:path('/store') function t:b() { db:list() };");
            alone.bean(HikariDataSource.class).close();
            alone.get("/plain").is("up!");
            alone.get("/store").is(503);
            alone.evaluate("try { bean:opaque() } catch * { $err:description }")
                    .has("java.util.Random")
                    .lacks("Random@");
        }
    }
}
