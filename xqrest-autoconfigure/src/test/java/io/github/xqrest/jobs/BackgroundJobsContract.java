package io.github.xqrest.jobs;

import static io.github.xqrest.support.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** What jobs and stored values do with transactions, on every database. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class BackgroundJobsContract {
    /** A job waits at a gate until the test opens it. */
    static final String GATES = """
            declare function t:gate($name) { if (cache:get($name)) then () else (prof:sleep(10), t:gate($name)) };
            declare %rest:path('/open/{$name}') function t:open($name) { cache:put($name, true()) };
            declare %rest:path('/job/{$id}') function t:job($id) { xqrest:job($id) ! (?state, ?done, ?total, ?result, ?error) };
            """;

    private String url;
    private Server server;

    abstract String newDatabase();

    private Server startInstance() {
        return Server.start(
                Server.temporaryFolder(),
                "spring.datasource.url=" + url,
                "xqrest.store.initialize-schema=always",
                "management.endpoints.web.exposure.include=xqrest");
    }

    @BeforeAll
    void start() {
        url = newDatabase();
        server = startInstance();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @BeforeEach
    void empty() {
        server.evaluate("job:list() ! job:remove(.), db:list() ! db:drop(.), store:clear(), cache:clear()")
                .is(200);
    }

    private void serve(String declarations) {
        server.functions(GATES + declarations);
    }

    @Test
    void aJobOfAWritingRequestBeginsAfterItsCommitAndSeesItsWrites() {
        serve("""
                declare %rest:path('/start') function t:start() {
                  let $id := xqrest:spawn(function() { string(doc('d/a.xml')) }, { 'id': 'j' })
                  return (prof:sleep(100), db:put('d', <a>written</a>, 'a.xml'), xqrest:job($id)?state)
                };""");
        server.get("/start").is("held");
        eventually(() -> server.get("/job/j").is("done written"));
    }

    @Test
    void aJobOfARequestThatRollsBackNeverBegins() {
        server.evaluate(
                        "job:eval('cache:put(\"ran\", 1)', (), { 'id': 'j' }), db:put('d', <a/>, 'a.xml'), web:error(422, 'No.')")
                .is(422);
        server.evaluate("count(job:list()), job:execute('1'), count(cache:get('ran'))")
                .is("0 1 0");
    }

    @Test
    void aJobFromJavaFollowsTheCallersTransaction() {
        XQueryClient client = server.bean(XQueryClient.class);
        TransactionTemplate transactions = new TransactionTemplate(server.bean(PlatformTransactionManager.class));
        for (boolean commits : List.of(false, true)) {
            transactions.executeWithoutResult(transaction -> {
                client.query("xqrest:spawn(function() { 'ran' }, { 'id': 'j' })")
                        .run();
                server.evaluate("xqrest:job('j')?state").is("held");
                if (!commits) {
                    transaction.setRollbackOnly();
                }
            });
            server.evaluate("job:wait('j'), job:result('j')").is(commits ? "ran" : "");
        }
    }

    @Test
    void aRequestThatIsRunAgainStartsItsJobOnce() {
        server.evaluate("db:put('d', <n>0</n>, 'n.xml')").is(200);
        serve("""
                declare %rest:path('/add') function t:add() {
                  xqrest:spawn(function() { 1 }), let $n := doc('d/n.xml')/n return (prof:sleep(20), db:put('d', <n>{ $n + 1 }</n>, 'n.xml'))
                };""");
        Stream.generate(() -> server.request("GET", "/add").sendAsync())
                .limit(6)
                .toList()
                .forEach(answer -> answer.join().is(200));
        server.evaluate("string(doc('d/n.xml')), count(job:list())").is("6 6");
    }

    @Test
    void aFailedJobStoresNothing() {
        assertThat(server.errorOf("job:execute('db:put(\"d\", <a/>, \"a.xml\"), error(xs:QName(\"broken\"))')"))
                .isEqualTo("broken");
        server.evaluate("count(db:list())").is("0");
    }

    @Test
    void waitingAfterAWriteIsAnError() {
        server.evaluate("db:put('d', <a/>, 'a.xml'), job:execute('1')")
                .failsWith("job:deadlock", "committed its writes");
        server.evaluate("count(job:list())").is("0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s", "job:execute(``[%s]``)"})
    void waitingForAJobThatNeedsTheCallersLocksIsAnError(String around) {
        server.evaluate("db:put('d', <old/>, 'a.xml')").is(200);
        String write = around.formatted("db:put(\"d\", <new/>, \"a.xml\")");
        server.evaluate("name(doc('d/a.xml')/*), job:execute('" + write + "'), db:put('d', <b/>, 'b.xml')")
                .failsWith("job:deadlock", "has locked");
    }

    @Test
    void aRequestThatMayWriteCanWaitForJobsBeforeItDoes() {
        server.evaluate("""
                let $ids := (1 to 3) ! job:eval(. || ' * 2', (), { 'cache': true() })
                let $all := $ids ! (job:wait(.), job:result(.))
                return (db:put('d', <a>{ $all }</a>, 'a.xml'), string(doc('d/a.xml')))""").is("2 4 6");
    }

    @Test
    void aFunctionKeepsWhatItHasCapturedAndReadsGlobalVariablesAnew() {
        server.evaluate("db:put('d', <a/>, 'a.xml')").is(200);
        serve("""
                declare variable $t:all := collection('d');
                declare function t:later($work as function() as item()*) { xqrest:spawn($work, { 'id': 'j' }) };
                declare %rest:path('/start') function t:start() {
                  let $before := collection('d')/*
                  return (count($t:all), db:put('d', <b/>, 'b.xml'), t:later(function() { $before ! name(), '|', $t:all/*/name() }))
                };""");
        server.get("/start").is("1 j");
        eventually(() -> server.get("/job/j").is("done a | a b"));
    }

    @Test
    void batchesCommitOneByOneAndLetOthersWrite() {
        serve("""
                declare %rest:path('/start') function t:start() {
                  xqrest:spawn(function() {
                    sum(xqrest:in-batches(1 to 7, function($n) { if ($n = 5) then t:gate('go'), db:put('d', <n/>, $n || '.xml'), $n }, 2))
                  }, { 'id': 'j' })
                };
                declare %rest:path('/save') function t:save() { db:put('d', <edited/>, '1.xml'), count(collection('d')) };
                declare %rest:path('/details') function t:details() { job:list-details('j') ! (@state, @done, @total) ! string() };""");
        server.get("/start").is("j");
        eventually(() -> server.get("/job/j").is("running 4 7"));
        server.get("/details").is("running 4 7");
        server.get("/actuator/xqrest/jobs").has("\"state\":\"running\"", "\"done\":4", "\"total\":7", "/test.xqm");
        server.get("/save").is("4");
        server.get("/open/go");
        eventually(() -> server.get("/job/j").is("done 7 7 28"));
        server.get("/save").is("7");
    }

    @Test
    void aFailureUndoesOnlyItsOwnBatch() {
        serve("""
                declare %rest:path('/start') function t:start() {
                  xqrest:spawn(function() {
                    xqrest:in-batches(1 to 7, function($n) { db:put('d', <n/>, $n || '.xml'), if ($n = 6) then error((), 'Six.') }, 2)
                  }, { 'id': 'j' })
                };""");
        server.get("/start").is("j");
        eventually(() -> server.get("/job/j").is("failed 4 7 Six."));
        server.evaluate("db:list('d')").is("1.xml 2.xml 3.xml 4.xml");
    }

    @Test
    void batchesThatCollideAreRunAgainAndLoseNoUpdate() {
        server.evaluate("db:put('d', <n>0</n>, 'n.xml')").is(200);
        server.evaluate("""
                let $add := function($item) { let $n := doc('d/n.xml')/n return (prof:sleep(2), replace value of node $n with $n + 1) }
                let $ids := (1 to 4) ! xqrest:spawn(function() { xqrest:in-batches(1 to 15, $add, 1) })
                return ($ids ! (job:wait(.), job:result(.)), string(doc('d/n.xml')))""").is("60");
    }

    @Test
    void aCancelledJobIsRolledBack() {
        serve("""
                declare %rest:path('/start') function t:start() {
                  xqrest:spawn(function() { db:put('d', <a/>, 'a.xml'), xqrest:progress(1), t:gate('never') }, { 'id': 'j' })
                };""");
        server.get("/start").is("j");
        eventually(() -> server.get("/job/j").is("running 1"));
        server.get("/start").is(409);
        server.send("DELETE", "/actuator/xqrest/jobs/j").is(204);
        server.evaluate("job:wait('j'), count((xqrest:job('j'), db:list()))").is("0");
        server.send("DELETE", "/actuator/xqrest/jobs/j").is(404);
    }

    @Test
    void storedValuesKeepTheirTypesAndFollowTheTransaction() {
        server.evaluate("store:put('a/é', (1.5, <b c='d'/>, { 'e': [xs:date('2020-01-02')] })), store:put('', 0)")
                .is(200);
        server.evaluate("store:put('a/é', 'lost'), store:put('b', 'lost'), web:error(422, 'No.')")
                .is(422);
        server.evaluate("""
                let $value := store:get('a/é')
                return (count(store:keys()), $value[1] instance of xs:decimal, string($value[2]/@c), $value[3]?e?1 instance of xs:date,
                  count((db:list(), uri-collection())))""").is("2 true d true 0");
        server.evaluate("store:put(string-join((1 to 601) ! 'k'), 1)").is(400);
    }

    /** The values are those of BaseX 11.8. */
    @Test
    void theStoreModuleAnswersAsInBasex() {
        server.evaluate(
                        "store:put('a', 1), store:keys(), store:get-or-put('b', function() { 5 }), store:put('a', ()), store:keys()")
                .is("a 5 b");
        server.evaluate("""
                store:write('one'), store:clear(), count(store:keys()), store:list(), store:put('z', 1), store:read('one'), store:keys(),
                store:get-or-put('b', function() { 6 }), store:delete('one'), store:list()""").is("0 one b 5");
        assertThat(server.errorOf("store:read('none')")).isEqualTo("not-found");
        assertThat(server.errorOf("store:put('f', true#0)")).isEqualTo("store");
    }

    @Test
    void aCounterInTheStoreLosesNoUpdate() {
        serve("""
                declare %rest:path('/next') function t:next() {
                  let $next := (store:get('n'), 0)[1] + 1 return (prof:sleep(5), store:put('n', $next), $next)
                };""");
        assertThat(Stream.generate(() -> server.request("GET", "/next").sendAsync()).limit(12).toList().stream()
                        .map(answer -> Integer.parseInt(answer.join().text())))
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.rangeClosed(1, 12).boxed().toList());
    }

    @Slow
    @Test
    void twoInstancesRunEachTurnOfASharedScheduleOnce() {
        String ticking = """
                declare %xqrest:scheduled('* * * * * *') %xqrest:once function t:tick() {
                  db:put('ticks', <tick second='{ (prof:current-ms() + 100) idiv 1000 }'/>, random:uuid() || '.xml')
                };
                declare %rest:path('/ticks') function t:ticks() { collection('ticks')/tick/string(@second) };""";
        try (Server other = startInstance()) {
            other.functions(ticking);
            server.functions(ticking);
            eventually(() -> assertThat(server.get("/ticks").text().split(" ")).hasSizeGreaterThan(3));
            assertThat(server.get("/ticks").text().split(" ")).doesNotHaveDuplicates();
        } finally {
            server.functions("");
        }
    }
}
