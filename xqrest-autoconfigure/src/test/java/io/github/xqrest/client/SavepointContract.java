package io.github.xqrest.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.functions.XQueryFunction;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.ErrorResponseException;

/** The store follows Spring's nested transactions, whether Java or XQuery has begun the outer one. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
abstract class SavepointContract {
    static class Nesting {
        private final XQueryClient xquery;
        private final TransactionTemplate nested;
        private Server impatient;

        Nesting(XQueryClient xquery, PlatformTransactionManager manager) {
            this.xquery = xquery;
            this.nested = new TransactionTemplate(manager);
            nested.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED);
        }

        @XQueryFunction
        public void kept(String query) {
            nested.executeWithoutResult(status -> xquery.query(query).run());
        }

        @XQueryFunction
        public void undone(String query) {
            nested.executeWithoutResult(status -> {
                xquery.query(query).run();
                status.setRollbackOnly();
            });
        }

        @XQueryFunction
        public String failing(String query) {
            try {
                kept(query);
                return "kept";
            } catch (QueryException failure) {
                return failure.code().getLocalPart();
            }
        }

        /** Runs the query on another instance, which gives up soon where it has to wait for our locks. */
        @XQueryFunction
        public String rival(String query) {
            return CompletableFuture.supplyAsync(
                            () -> Patience.await().until(() -> outcomeOf(query), outcome -> !outcome.equals("timeout")))
                    .join();
        }

        /** On a busy machine the short limit may end the query before the lock does. That decides nothing. */
        private String outcomeOf(String query) {
            try {
                impatient.bean(XQueryClient.class).query(query).run();
                return "let in";
            } catch (ErrorResponseException refused) {
                return "kept out with " + refused.getStatusCode().value();
            } catch (QueryException failure) {
                return failure.code().getLocalPart();
            }
        }
    }

    private Server server;
    private XQueryClient xquery;
    private Nesting nesting;
    private TransactionTemplate transactions;

    abstract String url();

    Class<?> beans() {
        return Nesting.class;
    }

    @BeforeAll
    void start() {
        String store = url();
        server = Server.with(
                beans(),
                "test.store=" + store,
                "spring.datasource.url=" + (hasOwnDataSource() ? url() : store),
                "xqrest.store.initialize-schema=always");
        xquery = server.bean(XQueryClient.class);
        nesting = server.bean(Nesting.class);
        nesting.impatient =
                Server.start(Server.temporaryFolder(), "spring.datasource.url=" + store, "xqrest.limits.timeout=1s");
        Patience.eventually(
                () -> assertThat(nesting.rival("db:put('warm', <a/>, 'a.xml')")).isEqualTo("let in"));
        transactions = server.bean(TransactionTemplate.class);
    }

    @AfterAll
    void stop() {
        nesting.impatient.close();
        server.close();
    }

    private List<String> names(String folder) {
        return xquery.query("collection($f)/*/name()").bind("f", folder).list(String.class);
    }

    @Test
    void javaUndoesOnlyTheNestedCall() {
        transactions.executeWithoutResult(outer -> {
            nesting.kept("db:put('java', <kept/>, 'a.xml')");
            nesting.undone("db:put('java', <undone/>, 'b.xml'), count(collection('java'))");
            assertThat(names("java")).containsExactly("kept");
        });
        assertThat(names("java")).containsExactly("kept");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            added    | db:put('DB', <undone/>, 'b.xml'), collection('DB')/*
            replaced | db:put('DB', <undone/>, 'a.xml'), doc('DB/a.xml')
            updated  | rename node doc('DB/a.xml')/* as 'undone'
            deleted  | db:delete('DB', 'a.xml'), count(collection('DB'))
            moved    | db:rename('DB', 'a.xml', 'b.xml')
            created  | db:create('DB-other'), db:drop('DB')
            """)
    void xqueryForgetsWhatABeanHasUndone(String name, String change) {
        String seen =
                "string-join((collection('DB')/*/name(), doc('DB/a.xml')/*/name(), db:list('DB'), db:list()[starts-with(., 'DB')]), ' ')";
        String expected = "kept kept a.xml " + name;
        server.evaluate(("""
                db:put('DB', <kept/>, 'a.xml'),
                let $before := collection('DB')
                return (insert node <pending/> into $before/*, bean:undone("%s"), $before/*/name(), %s)""".formatted(change, seen)).replace("DB", name)).is("kept " + expected);
        server.evaluate((seen + ", doc('DB/a.xml')/*/*/name()").replace("DB", name))
                .is(expected + " pending");
    }

    @Test
    void aNestedCallMayFailAndMayBeTheFirstToUseTheStore() {
        server.evaluate("""
                bean:failing("db:put('failed', <undone/>, 'a.xml'), error()"),
                bean:kept("db:put('failed', <kept/>, 'b.xml')"),
                collection('failed')/*/name()""").is("FOER0000 kept");
        assertThat(names("failed")).containsExactly("kept");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            count(collection('DB'))
            doc-available('DB/seat.xml')
            """)
    void whatIsReadAgainAfterARollbackIsLockedAgain(String read) {
        String query = read.replace("DB", "seats");
        String booking = "db:put('seats', <seat/>, 'seat.xml')";
        transactions.executeWithoutResult(outer -> {
            nesting.undone(query);
            xquery.query(query).run();
            assertThat(nesting.rival(booking)).isEqualTo("kept out with 409");
        });
        assertThat(xquery.query("bean:undone($query), " + query + " ! string(), bean:rival($booking)")
                        .bind("query", query)
                        .bind("booking", booking)
                        .list(String.class))
                .endsWith("kept out with 409");
    }

    @ParameterizedTest
    @CsvSource({"REPEATABLE_READ", "SERIALIZABLE"})
    void aCallerAtAHigherLevelCanReadButNotWrite(String level) {
        TransactionTemplate strict = new TransactionTemplate(transactions.getTransactionManager());
        strict.setIsolationLevelName("ISOLATION_" + level);
        Runnable booking = () -> strict.executeWithoutResult(status -> {
            assertThat(names(level)).isEmpty();
            xquery.query("db:put($f, <seat/>, 'a.xml')").bind("f", level).run();
        });
        if (hasOwnDataSource()) {
            booking.run();
            assertThat(names(level)).containsExactly("seat");
        } else {
            assertThatThrownBy(booking::run).hasMessageContainingAll(level, "READ_COMMITTED");
            assertThat(names(level)).isEmpty();
        }
    }

    /** Then the store's connection has its own level. */
    boolean hasOwnDataSource() {
        return false;
    }
}
