package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Meetings;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.Waiters;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionCallback;
import org.springframework.transaction.support.TransactionTemplate;

/** Every request gets its turn, and those that wait keep nobody else from the pool. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
abstract class FairnessContract {
    private static final int POOL = 5;
    private static final String RUN =
            "declare %rest:POST('{$query}') %rest:path('/run') function t:run($query) { xquery:eval($query) };";
    private static final String REPORT = "xqrest:query('select 1')[2], count(collection('d'))";

    private List<Server> instances;

    abstract String newDatabase();

    @BeforeAll
    void start() {
        String[] settings = StoreContract.settings(newDatabase(), "spring.datasource.hikari.maximum-pool-size=" + POOL);
        instances = Stream.generate(
                        () -> Server.start(Server.temporaryFolder(), settings).functions(RUN))
                .limit(2)
                .toList();
    }

    @AfterAll
    void stop() {
        instances.forEach(Server::close);
    }

    @BeforeEach
    void fill() {
        begin(0, "db:create('d', <a>0</a>, 'a.xml'), db:create('other', <a/>, 'a.xml')")
                .join()
                .is(200);
    }

    private CompletableFuture<Answer> begin(int instance, String query) {
        return instances
                .get(instance)
                .request("POST", "/run")
                .body("text/plain", query)
                .sendAsync();
    }

    /** Runs a query, and keeps its transaction open until the result is called. */
    private Supplier<Answer> hold(int instance, String query) throws InterruptedException {
        String name = UUID.randomUUID().toString();
        CompletableFuture<Answer> answer = begin(
                instance,
                query + ", bean:signal('%1$s') and bean:await('%1$s-on'), db:exists('d', 'a.xml')".formatted(name));
        assertThat(Meetings.await(name)).isTrue();
        return () -> {
            Meetings.signal(name + "-on");
            return answer.join();
        };
    }

    /** The pause is longer than a retryable request waits while it holds locks. */
    @ParameterizedTest
    @CsvSource({
        "0, 1, ()",
        "1, 1, ()",
        "0, 150, ()",
        "1, 150, ()",
        "0, 1, bean:notify-someone()",
        "0, 1, xqrest:query('select 1')"
    })
    void aWriterKeepsItsPlaceAmongReports(int instance, int documents, String first) throws InterruptedException {
        Supplier<Answer> running = hold(0, REPORT);
        CompletableFuture<Answer> writer =
                begin(instance, first + "[2], (1 to " + documents + ") ! db:put('d', <a/>, . || '.xml')");
        Waiters.await(1);
        Meetings.pause(600);
        Waiters.await(1);
        CompletableFuture<Answer> later = begin(0, REPORT);
        Patience.await().until(() -> later.isDone() || Waiters.count() >= 2);
        Meetings.pause(600);
        running.get().is(200);
        writer.join().is(200);
        later.join().is(String.valueOf(documents + 1));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aReportKeepsItsPlaceAmongWriters(int instance) throws InterruptedException {
        Supplier<Answer> running = hold(0, "db:put('d', <a/>, 'b.xml')");
        CompletableFuture<Answer> report = begin(instance, REPORT);
        Waiters.await(1);
        Meetings.pause(600);
        Waiters.await(1);
        CompletableFuture<Answer> later = begin(0, "db:put('d', <a/>, 'c.xml')");
        Patience.await().until(() -> later.isDone() || Waiters.count() >= 2);
        Meetings.pause(600);
        running.get().is(200);
        later.join().is(200);
        report.join().is("2");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "()                                       | true",
                "bean:notify-someone()                    | true",
                "xqrest:query('select 1')                 | true",
                "(bean:notify-someone(), doc('other/a.xml'))[1] | false",
                "(xqrest:query('select 1'), bean:notify-someone())[1] | false"
            })
    void waitingWritersLeaveThePoolToOthers(String first, boolean alsoToWriters) throws InterruptedException {
        Supplier<Answer> running = hold(0, "db:put('d', <slow/>, 'a.xml')");
        List<CompletableFuture<Answer>> writers = Stream.generate(
                        () -> begin(0, first + "[2], db:put('d', <quick/>, 'a.xml')"))
                .limit(3 * POOL)
                .toList();
        Waiters.await(writers.size());
        begin(0, "count(collection('other'))").join().is("1");
        if (alsoToWriters) {
            begin(0, "db:put('other', <b/>, 'b.xml')").join().is(200);
        }
        assertThat(writers).noneMatch(CompletableFuture::isDone);
        running.get().is("true true");
        writers.forEach(writer -> writer.join().is(200));
    }

    /** The request is first in the queue, and has no connection. Those behind it have all connections. */
    @Test
    void aRequestWithoutAConnectionLetsCallersWithOnePass() throws InterruptedException {
        Server server = instances.get(0);
        String increment = "db:put('d', <a>{ doc('d/a.xml') + 1 }</a>, 'a.xml')";
        Supplier<Answer> running = hold(0, increment);
        CompletableFuture<Answer> request = begin(0, increment);
        Waiters.await(1);
        Runnable caller = () -> server.bean(TransactionTemplate.class)
                .executeWithoutResult(status ->
                        server.bean(XQueryClient.class).query(increment).run());
        List<CompletableFuture<Void>> callers = Stream.generate(
                        () -> CompletableFuture.runAsync(caller, task -> new Thread(task).start()))
                .limit(3 * POOL)
                .toList();
        Waiters.await(POOL);
        running.get().is(200);
        callers.forEach(CompletableFuture::join);
        request.join().is(200);
        begin(0, "string(doc('d/a.xml'))").join().is(String.valueOf(3 * POOL + 2));
    }

    /** They lock in one order, so none may fail, although most hold one lock and wait for another. */
    @Test
    void aCrowdThatCannotBeRetriedGetsThroughASmallPool() {
        begin(0, "(0 to 5) ! db:put('d', <a>0</a>, . || '.xml')").join().is(200);
        String raise =
                "bean:notify-someone()[2], for $n in (%d, %d) return db:put('d', <a>{ doc('d/' || $n || '.xml') + 1 }</a>, $n || '.xml')";
        IntStream.range(0, 90)
                .mapToObj(n -> begin(n % 2, raise.formatted(n % 5, n % 5 + 1)))
                .toList()
                .forEach(answer -> answer.join().is(200));
        begin(0, "sum(collection('d'))").join().is("180");
    }

    private <T> T readOnly(TransactionCallback<T> calls) {
        TransactionTemplate reading = new TransactionTemplate(instances.get(0).bean(PlatformTransactionManager.class));
        reading.setReadOnly(true);
        return reading.execute(calls);
    }

    private String ask(String query) {
        return instances.get(0).bean(XQueryClient.class).query(query).single(String.class);
    }

    @Test
    void aReadOnlyCallerSeesOneStateAndNeitherWaitsNorMakesWait() throws InterruptedException {
        Supplier<Answer> running = hold(1, "db:put('d', <a>1</a>, 'a.xml')");
        List<String> seen = readOnly(status -> {
            instances.get(0).bean(JdbcTemplate.class).execute("select 1");
            String before = ask("string(doc('d/a.xml'))");
            running.get().is(200);
            begin(1, "db:put('d', <a>2</a>, 'a.xml'), db:put('d', <a>3</a>, 'b.xml')")
                    .join()
                    .is(200);
            return List.of(
                    before, ask("xqrest:query('select 1')[2], bean:notify-someone()[2], string-join(collection('d'))"));
        });
        assertThat(seen).containsExactly("0", "0");
        assertThat(this.<String>readOnly(status -> ask("string-join(collection('d'))")))
                .isEqualTo("23");
    }

    @Test
    void readOnlyCallersThatHaveTakenTheWholePoolStillRead() {
        CyclicBarrier allBegun = new CyclicBarrier(POOL);
        Supplier<String> caller = () -> readOnly(status -> {
            assertThatCode(allBegun::await).doesNotThrowAnyException();
            return ask("string(doc('d/a.xml'))");
        });
        assertThat(Stream.generate(() -> CompletableFuture.supplyAsync(caller, task -> new Thread(task).start()))
                        .limit(POOL)
                        .toList())
                .allSatisfy(answer -> assertThat(answer.join()).isEqualTo("0"));
    }

    @Test
    void aNestedTransactionPassesThoseThatWaitForTheOuterOne() {
        Server server = instances.get(0);
        XQueryClient xquery = server.bean(XQueryClient.class);
        TransactionTemplate nested = new TransactionTemplate(server.bean(PlatformTransactionManager.class));
        nested.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
        CompletableFuture<Answer> report = server.bean(TransactionTemplate.class)
                .execute(outer -> {
                    xquery.query("db:put('d', <a/>, 'outer.xml')").run();
                    CompletableFuture<Answer> queued = begin(0, REPORT);
                    Waiters.await(1);
                    nested.executeWithoutResult(inner ->
                            xquery.query("db:put('d', <a/>, 'inner.xml')").run());
                    return queued;
                });
        report.join().is("3");
    }

    @Test
    void aLongQueueForADeepDocumentHoldsUpNoOtherWriter() throws InterruptedException {
        String put = "db:put('d', <a/>, 'x/y/z/a.xml')";
        Supplier<Answer> running = hold(0, put);
        List<CompletableFuture<Answer>> writers =
                Stream.generate(() -> begin(0, put)).limit(60).toList();
        Waiters.await(writers.size());
        begin(0, "db:put('d', <a/>, 'x/y/z/b.xml')").join().is(200);
        running.get().is(200);
        writers.forEach(writer -> writer.join().is(200));
    }
}
