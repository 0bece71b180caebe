package io.github.xqrest.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.functions.XQueryFunction;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Shop;
import io.github.xqrest.support.Slow;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.w3c.dom.Element;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ClientContract {
    record Order(String id) {}

    /** XQuery calls it, and it calls XQuery. */
    static class Clerk {
        private final XQueryClient xquery;

        Clerk(XQueryClient xquery) {
            this.xquery = xquery;
        }

        @XQueryFunction
        public int countIn(String folder) {
            return xquery.query("count(collection($folder))")
                    .bind("folder", folder)
                    .single(Integer.class);
        }

        @XQueryFunction
        public void file(String folder) {
            xquery.query("db:put($folder, <filed/>, 'filed.xml')")
                    .bind("folder", folder)
                    .run();
        }

        @XQueryFunction
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void audit(String folder) {
            xquery.query("db:put($folder, <audit/>, 'audit.xml')")
                    .bind("folder", folder)
                    .run();
        }

        @XQueryFunction
        public int incrementTwice(String uri) {
            XQueryClient.QuerySpec increment = xquery.query("replace value of node doc($uri)/n with doc($uri)/n + 1")
                    .bind("uri", uri);
            increment.run();
            increment.run();
            return xquery.query("doc($uri)").bind("uri", uri).single(Integer.class);
        }

        @XQueryFunction
        public boolean attempt(String query) {
            try {
                xquery.query(query).run();
                return true;
            } catch (QueryException failure) {
                return false;
            }
        }

        @XQueryFunction
        public void afterwards(String query) {
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                    attempt(query);
                    attempt(query.replace("a.xml", "b.xml"));
                }

                @Override
                public void afterCompletion(int status) {
                    attempt(query.replace("a.xml", "c.xml"));
                    attempt(query.replace("a.xml", "d.xml"));
                }
            });
        }

        @XQueryFunction
        public String method() {
            return xquery.query("request:method()").single(String.class);
        }
    }

    Server server;
    XQueryClient xquery;
    private TransactionTemplate transactions;

    abstract String url();

    Class<?> beans() {
        return Clerk.class;
    }

    boolean autoCommits() {
        return true;
    }

    @BeforeAll
    void start() {
        server = Server.with(
                beans(),
                "test.store=" + url(),
                "spring.datasource.url=" + url(),
                "spring.datasource.hikari.auto-commit=" + autoCommits(),
                "xqrest.store.initialize-schema=always");
        xquery = server.bean(XQueryClient.class);
        transactions = server.bean(TransactionTemplate.class);
        transactions.executeWithoutResult(
                status -> server.bean(JdbcTemplate.class).execute("create table ledger (sku varchar(20) primary key)"));
    }

    @AfterAll
    void stop() {
        server.close();
    }

    int count(String folder) {
        return xquery.query("count(collection($f))").bind("f", folder).single(Integer.class);
    }

    private static void failsWith(String code, Runnable call) {
        assertThatThrownBy(call::run)
                .isInstanceOfSatisfying(
                        QueryException.class,
                        error -> assertThat(error.code().getLocalPart())
                                .as(error.getMessage())
                                .isEqualTo(code));
    }

    @Test
    void aBoundValueIsNeverReadAsCode() {
        String odd = "x'] | //*['";
        xquery.query(
                        "db:put('orders', <order id='1'><customer>{ $name }</customer></order>, '1.xml'), db:put('orders', <order id='2'><customer>b</customer></order>, '2.xml')")
                .bind("name", odd)
                .run();
        XQueryClient.QuerySpec open =
                xquery.query("collection('orders')/order[customer = $customer] ! { 'id': string(@id) }");
        assertThat(open.bind("customer", odd).list(Order.class)).containsExactly(new Order("1"));
        assertThat(open.bind("customer", List.of("b", odd)).list(Order.class)).hasSize(2);
        assertThat(open.bind("customer", null).optional(Order.class)).isEmpty();
        assertThat(xquery.query("doc('orders/2.xml')/order")
                        .single(Element.class)
                        .getTextContent())
                .isEqualTo("b");
    }

    @Test
    void valuesConvertAsForBeans() {
        assertThat(xquery.query("declare variable $day as xs:date external; $day + xs:dayTimeDuration('P1D')")
                        .bind("day", LocalDate.of(2024, 2, 28))
                        .single(LocalDate.class))
                .isEqualTo("2024-02-29");
        assertThat(xquery.query("{ 'a': [$order?id] }")
                        .bind("order", new Order("7"))
                        .single(new ParameterizedTypeReference<Map<String, List<String>>>() {}))
                .isEqualTo(Map.of("a", List.of("7")));
        assertThatThrownBy(() -> xquery.query("$x").bind("x", new Object()).run())
                .hasMessageContaining("java.lang.Object");
    }

    @Test
    void aResultThatDoesNotFitKeepsNothing() {
        failsWith(
                "FORG0005", () -> xquery.query("db:put('unfit', <a/>, 'a.xml')").single(String.class));
        failsWith(
                "FORG0003",
                () -> xquery.query("db:put('unfit', <a/>, 'a.xml'), 1, 2").optional(Integer.class));
        assertThat(count("unfit")).isZero();
    }

    @Test
    void aFaultyCallThrowsAnErrorThatNamesItsCause() {
        failsWith("XPST0008", () -> xquery.query("$a").bind("a", 1).bind("b", 2).run());
        failsWith("XPST0008", () -> xquery.query("$a").run());
        failsWith("XPST0003", () -> xquery.query("1 +").run());
        failsWith("XPST0017", () -> xquery.function("urn:none", "f").run());
        assertThatThrownBy(() -> xquery.query("request:method()").run())
                .hasMessageContainingAll("request:method", "request");
        assertThatThrownBy(() -> xquery.query("bean:reserve('tea')").run()).isInstanceOf(Shop.SoldOutException.class);
    }

    @Test
    void callsFollowAReload() {
        XQueryClient.QuerySpec imported = xquery.query("import module namespace t = 'urn:test'; t:title(1)");
        for (String edition : List.of("first", "second")) {
            server.functions("declare function t:title($id as xs:integer) { '" + edition
                    + "' || $id }; declare %private function t:own() { 1 };");
            assertThat(xquery.function("urn:test", "title", 2).single(String.class))
                    .isEqualTo(edition + 2);
            assertThat(imported.single(String.class)).isEqualTo(edition + 1);
        }
        failsWith("XPST0017", () -> xquery.function("urn:test", "own").run());
        assertThat(server.bean(MeterRegistry.class)
                        .get("xqrest.call")
                        .tags("point", "java", "function", "title", "outcome", "success")
                        .timer()
                        .count())
                .isEqualTo(2);
    }

    @Test
    void aCallJoinsTheTransactionOfItsCaller() {
        for (boolean keep : List.of(false, true)) {
            transactions.executeWithoutResult(status -> {
                xquery.query("db:put('joined', <a>1</a>, 'a.xml')").run();
                xquery.query("replace value of node doc('joined/a.xml')/a with 2")
                        .run();
                server.bean(JdbcTemplate.class).update("insert into ledger values ('joined')");
                assertThat(xquery.query(
                                        "collection('joined')/a[. = '2']/string(), xqrest:query(\"select sku from ledger where sku = 'joined'\")?*")
                                .list(String.class))
                        .containsExactly("2", "joined");
                if (!keep) {
                    status.setRollbackOnly();
                }
            });
            assertThat(count("joined")).isEqualTo(keep ? 1 : 0);
            server.evaluate("string(collection('joined'))").is(keep ? "2" : "");
        }
    }

    @Test
    void aFailedCallLeavesNothingInTheTransactionOfItsCaller() {
        assertThatThrownBy(() -> transactions.executeWithoutResult(status -> failsWith(
                        "FOER0000",
                        () -> xquery.query("db:put('failed', <a/>, 'a.xml'), error()")
                                .run())))
                .isInstanceOf(org.springframework.transaction.UnexpectedRollbackException.class);
        assertThat(count("failed")).isZero();
    }

    @Test
    void aBeanThatXqueryHasCalledIsPartOfTheSameWork() {
        server.evaluate(
                        "db:put('nested', <a/>, 'a.xml'), bean:file('nested'), bean:count-in('nested'), count(collection('nested')), bean:method()")
                .is("2 2 GET");
        server.evaluate("bean:audit('audited'), bean:file('undone'), web:error(422, 'no')")
                .is(422);
        assertThat(List.of(count("undone"), count("audited"))).containsExactly(0, 1);
    }

    @Slow
    @Test
    void threadsLoseNoUpdate() throws Exception {
        xquery.query("db:put('counter', <n>0</n>, 'n.xml')").run();
        XQueryClient.QuerySpec increment =
                xquery.query("let $n := doc('counter/n.xml')/n return replace value of node $n with $n + 1");
        AtomicInteger done = new AtomicInteger();
        ExecutorService threads = Executors.newFixedThreadPool(4);
        try {
            Callable<Integer> alone = () -> {
                increment.run();
                return done.incrementAndGet();
            };
            // The caller's code is not run again, so it may be told of a conflict.
            Callable<Integer> joined = () -> {
                try {
                    transactions.executeWithoutResult(status -> increment.run());
                    return done.incrementAndGet();
                } catch (org.springframework.web.ErrorResponseException conflict) {
                    assertThat(conflict.getStatusCode().value()).isEqualTo(409);
                    return 0;
                }
            };
            for (Future<Integer> one : threads.invokeAll(IntStream.range(0, 60)
                    .mapToObj(n -> n % 2 == 0 ? alone : joined)
                    .toList())) {
                one.get();
            }
        } finally {
            threads.shutdown();
        }
        assertThat(xquery.query("xs:integer(doc('counter/n.xml'))").single(Integer.class))
                .isEqualTo(done.get())
                .isGreaterThanOrEqualTo(30);
    }

    @Test
    void aCallPastItsDeadlineIsStoppedAndRolledBack() {
        failsWith(
                "timeout",
                () -> xquery.query(
                                "db:put('late', <a/>, 'a.xml'), bean:leave-millis(100), count(for $a in 1 to 2000000000, $b in 1 to 2000000000 where $a + $b = 0 return 1)")
                        .run());
        assertThat(count("late")).isZero();
    }

    @Test
    void aKeyViolationInABeanIs409() {
        server.evaluate("bean:record('once', false())").is(200);
        server.evaluate("bean:record('once', false())").is(409);
    }

    @Test
    void aCallFromABeanAppliesItsOwnUpdatesOnly() {
        server.evaluate(
                        "db:put('own', <n>0</n>, 'n.xml'), db:put('own', <m/>, 'm.xml'), rename node doc('own/m.xml')/m as 'k', bean:increment-twice('own/n.xml'), doc('own/m.xml')/*/name()")
                .is("2 m");
        server.evaluate("doc('own/m.xml')/*/name()").is("k");
        server.evaluate("rename node doc('own/n.xml')/n as 'lost', bean:increment-twice('own/n.xml')")
                .failsWith("xqrest:stale");
        server.evaluate("doc('own/n.xml')").is("<n>2</n>");
    }

    @Test
    void aBeanCannotKeepHalfOfACall() {
        server.evaluate("bean:attempt(\"db:put('half', <a/>, 'a.xml'), error()\")")
                .failsWith("rollback-only");
        assertThat(count("half")).isZero();
        server.evaluate("db:put('half', <a/>, 'b.xml'), bean:attempt('error()')")
                .is("false");
        assertThat(count("half")).isOne();
    }

    @Test
    void afterACommitACallHasATransactionOfItsOwn() {
        Clerk clerk = server.bean(Clerk.class);
        transactions.executeWithoutResult(status -> {
            assertThat(count("after")).isZero();
            clerk.afterwards("db:put('after', <a/>, 'a.xml')");
            clerk.afterwards("db:put('after-failed', <a/>, 'a.xml'), error()");
        });
        server.evaluate(
                        "db:put('later', <a/>, 'a.xml'), count(collection('later')), bean:afterwards(\"db:put('later', <a/>, 'a.xml')\")")
                .is("1");
        assertThat(List.of(count("after"), count("after-failed"), count("later")))
                .containsExactly(4, 0, 4);
    }

    @Test
    void aReadOnlyTransactionCannotWrite() {
        TransactionTemplate reading = new TransactionTemplate(transactions.getTransactionManager());
        reading.setReadOnly(true);
        failsWith(
                "read-only",
                () -> reading.executeWithoutResult(status ->
                        xquery.query("db:put('unsaved', <a/>, 'c.xml')").run()));
        assertThat(count("unsaved")).isZero();
    }

    @Test
    void whatWouldBeLostInConversionIsAnError() {
        failsWith(
                "FOCH0001",
                () -> xquery.query("<a>{ $v }</a>").bind("v", "a\0b").run());
        failsWith("XPTY0004", () -> xquery.query("{ 1: 'a', '1': 'b' }").single(Object.class));
        assertThatThrownBy(() -> xquery.query("{ 'id': (1, 2) }").single(Order.class))
                .hasMessageContaining("Order.id");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "xqrest:query('select * from ledger'), error()",
                "xqrest:query('select * from ledger for update'), error()",
                "xqrest:query('select nothing')"
            })
    void aFailedCallThatHasOnlySelectedLeavesTheCallersWritesAlone(String failing) {
        JdbcTemplate jdbc = server.bean(JdbcTemplate.class);
        String sku = "s" + failing.length();
        transactions.executeWithoutResult(status -> {
            jdbc.update("insert into ledger values (?)", sku);
            xquery.query("db:put($sku, <a/>, 'a.xml')").bind("sku", sku).run();
            assertThatThrownBy(xquery.query(failing)::run).isInstanceOf(RuntimeException.class);
        });
        assertThat(count(sku)).isEqualTo(1);
        assertThat(transactions.<Integer>execute(status -> jdbc.update("delete from ledger where sku = ?", sku)))
                .isEqualTo(1);
    }
}
