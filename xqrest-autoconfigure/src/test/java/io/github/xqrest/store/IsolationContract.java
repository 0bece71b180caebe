package io.github.xqrest.store;

import static io.github.xqrest.support.Patience.onceAvailable;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Meetings;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests that run together, through two instances, end as if they had run one after another. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
abstract class IsolationContract {
    private static final int ROUNDS = Integer.getInteger("history.rounds", 100);
    private static final String ROUTES = """
            declare %rest:POST('{$query}') %rest:path('/run') function t:run($query) { xquery:eval($query) };
            declare %xqrest:interceptor('before-request', '/guarded') function t:guard() {
              request:set-attribute('seen', (request:attribute('seen'), count(collection('n')))),
              xdmp:add-response-header('X-Guard', 'ran'),
              if (doc('n/n.xml') >= 30) then <rest:response><http:response status='403'/></rest:response> };
            declare %rest:path('/guarded') function t:guarded() {
              doc('n/n.xml')/n ! (replace value of node . with . + 1), count(request:attribute('seen')) };
            declare %rest:path('/forwarding') function t:forwarding() { web:forward('/raise') };
            declare %rest:path('/checking') function t:checking() { if (doc('n/n.xml') >= 0 and request:path() = '/checking') then web:forward('/forwarding') };
            declare %rest:path('/raise') function t:raise() { db:put('n', <n>{ doc('n/n.xml') + 1 }</n>, 'n.xml') };""";

    private String url;
    private List<Server> instances;

    abstract String newDatabase();

    @BeforeAll
    void start() {
        url = newDatabase();
        instances = List.of(instance(), instance("xqrest.store.cache-size=0"));
    }

    private Server instance(String... more) {
        String[] settings = Stream.concat(Stream.of(more), Stream.of("xqrest.rest-api.documents.enabled=true"))
                .toArray(String[]::new);
        return Server.start(Server.temporaryFolder(), StoreContract.settings(url, settings))
                .functions(ROUTES);
    }

    @AfterAll
    void stop() {
        instances.forEach(Server::close);
    }

    @BeforeEach
    void empty() {
        run("uri-collection() ! xdmp:document-delete(.), db:list() ! db:drop(.)")
                .is(200);
    }

    private Answer run(String query) {
        return begin(0, query).join();
    }

    private CompletableFuture<Answer> begin(int client, String query) {
        return begin(instances.get(client % 2), query);
    }

    private static CompletableFuture<Answer> begin(Server instance, String query) {
        return instance.request("POST", "/run").body("text/plain", query).sendAsync();
    }

    /** Eight clients, none of which repeats a request. */
    private List<Answer> crowd(int each, Function<Server, Answer> request) {
        ExecutorService clients = Executors.newFixedThreadPool(8);
        try {
            return IntStream.range(0, 8 * each)
                    .mapToObj(n -> CompletableFuture.supplyAsync(() -> request.apply(instances.get(n % 2)), clients))
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .toList();
        } finally {
            clients.shutdown();
        }
    }

    private static String name() {
        return UUID.randomUUID().toString();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyHistoryHasASerialOrder(boolean withJava) {
        Map<String, History.Document> store = new HashMap<>();

        for (int seed = 0; seed < (withJava ? ROUNDS / 4 : ROUNDS); seed++) {
            Random random = new Random(seed);
            List<History.Call> calls = Stream.generate(() -> History.randomCall(random, withJava))
                    .limit(6)
                    .toList();
            List<CompletableFuture<Answer>> sent = IntStream.range(0, calls.size())
                    .mapToObj(i -> begin(i, calls.get(i).query()))
                    .toList();
            List<Map.Entry<History.Call, String>> answered = new ArrayList<>();
            for (int i = 0; i < calls.size(); i++) {
                Answer answer = sent.get(i).join();
                if (answer.status() != 409 || !calls.get(i).mayBeRefused()) {
                    assertThat(answer.status())
                            .as("seed %d: %s gave %s", seed, calls.get(i).query(), answer.text())
                            .isEqualTo(200);
                    answered.add(Map.entry(calls.get(i), answer.text()));
                }
            }
            String state = run(History.STATE).text();
            Map<String, History.Document> after = History.explain(store, answered, state);
            assertThat(after)
                    .as("seed %d: from %s to %s by %s", seed, store, state, answered)
                    .isNotNull();
            store = after;
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "db:put('n', <n>{ doc('n/n.xml') + 1 }</n>, 'n.xml')",
                "doc('n/n.xml')/n ! (replace value of node . with . + 1)",
                "db:put('n', <n>1</n>, count(collection('n')) || '.xml')",
                "db:put('n', <n>{ cts:search(collection('n'), cts:true-query()) + 1 }</n>, 'n.xml')"
            })
    void everyClientOfOneCounterSucceeds(String increment) {
        run("db:create('n', <n>0</n>, 'n.xml')").is(200);
        crowd(25, instance -> begin(instance, increment).join()).forEach(answer -> answer.is(200));
        run("sum(collection('n'))").is("200");
    }

    @Test
    void whatCannotBeUndoneHappensOnceAndStillSucceeds() {
        run("db:create('n', <n>0</n>, 'n.xml')").is(200);
        int before = Meetings.notifySomeone();
        crowd(
                        10,
                        instance -> begin(
                                        instance,
                                        "doc('n/n.xml')/n ! (replace value of node . with . + 1), bean:notify-someone()")
                                .join())
                .forEach(answer -> answer.is(200));
        run("sum(collection('n'))").is("80");
        assertThat(Meetings.notifySomeone() - before).isEqualTo(81);
    }

    @Test
    void guardsRunAgainWithTheirRouteAndLeaveNoTraceOfTheFirstTime() {
        run("db:create('n', <n>0</n>, 'n.xml')").is(200);
        List<Answer> answers = crowd(5, instance -> instance.get("/guarded"));
        answers.forEach(answer -> answer.withHeader("X-Guard", "ran"));
        assertThat(answers.stream()
                        .map(answer -> answer.status() + " " + answer.text())
                        .collect(Collectors.groupingBy(text -> text, Collectors.counting())))
                .isEqualTo(Map.of("200 1", 30L, "403 ", 10L));
        run("sum(collection('n'))").is("30");
    }

    @Test
    void theTargetOfAForwardIsRetriedAfterAConflict() {
        run("db:create('n', <n>0</n>, 'n.xml')").is(200);
        crowd(10, instance -> instance.get("/forwarding")).forEach(answer -> answer.is(200));
        run("sum(collection('n'))").is("80");
    }

    @Test
    void oneNewUriIsCreatedOnce() {
        assertThat(crowd(2, instance -> instance.put("/v1/documents?uri=/new.xml", "application/xml", "<a/>")))
                .extracting(Answer::status)
                .containsOnlyOnce(201)
                .containsOnly(201, 204);
    }

    /** Each waits, with its writes made, until the other has made its own. */
    @Test
    void writersOfDifferentDocumentsDoNotWaitForEachOther() {
        run("db:put('settings', <s/>, 's.xml')").is(200);
        String writer =
                "db:put('new', doc('settings/s.xml'), '%1$s.xml'), db:delete('new', 'old-%1$s.xml'), xdmp:document-insert('/%1$s', <a/>, (), 'shared'), bean:signal('%1$s') and bean:await('%2$s'), db:exists('new', '%1$s.xml')";
        String one = name();
        String other = name();
        CompletableFuture<Answer> first = begin(0, writer.formatted(one, other));
        begin(1, writer.formatted(other, one)).join().is("true true");
        first.join().is("true true");
    }

    @Test
    void readersThatCallJavaShareAListing() {
        run("db:put('d', <a/>, 'a.xml')").is(200);
        String reader =
                "let $_ := bean:notify-someone() return (count(collection('d')), bean:signal('%s') and bean:await('%s'), count(collection('d')))";
        String one = name();
        String other = name();
        CompletableFuture<Answer> first = begin(0, reader.formatted(one, other));
        begin(1, reader.formatted(other, one)).join().is("1 true 1");
        first.join().is("1 true 1");
    }

    @Test
    void aReaderKeepsItsStateAndNeitherWaitsNorMakesWait() throws InterruptedException {
        run("db:create('d', (<a>50</a>, <a>50</a>), ('a.xml', 'b.xml'))").is(200);
        String read = name();
        String written = name();
        String finish = name();
        CompletableFuture<Answer> reader = begin(
                0,
                "string(doc('d/a.xml')), bean:signal('%s') and bean:await('%s'), string(doc('d/b.xml')), db:list()"
                        .formatted(read, finish));
        assertThat(Meetings.await(read)).isTrue();
        run("db:drop('d'), db:put('e', <a>100</a>, 'a.xml')").is(200);
        CompletableFuture<Answer> writer = begin(
                1,
                "db:put('e', <a>0</a>, 'a.xml'), bean:signal('%s') and bean:await('%s'), db:list()"
                        .formatted(written, finish));
        assertThat(Meetings.await(written)).isTrue();
        run("sum(collection('e'))").is("100");
        Meetings.signal(finish);
        reader.join().is("50 true 50 d");
        writer.join().is("true e");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "doc('d/a.xml')",
                "unparsed-text('d/a.xml')",
                "collection('d')/a[. = '1']",
                "db:list()",
                "cts:search(collection(), '1')",
                "db:exists('d')"
            })
    void aSnapshotDatesFromItsFirstReadOfAnyKind(String firstRead) throws InterruptedException {
        run("db:create('d', (<a>1</a>, <a>2</a>), ('a.xml', 'b.xml'))").is(200);
        String read = name();
        String written = name();
        CompletableFuture<Answer> reader = begin(
                0,
                "if (exists(%s) and bean:signal('%s') and bean:await('%s')) then string(doc('d/b.xml'))"
                        .formatted(firstRead, read, written));
        assertThat(Meetings.await(read)).isTrue();
        run("db:put('d', <a>3</a>, 'b.xml')").is(200);
        Meetings.signal(written);
        reader.join().is("2");
    }

    @Test
    void aListThatIsNotReadAtOnceShowsTheStateBeforeAWrite() {
        run("db:create('d', <a/>, 'a.xml')").is(200);
        run("let $all := collection('d') return (xquery:eval('db:put(\"d\", <a/>, \"b.xml\")'), count($all), count(collection('d')))")
                .is("1 2");
        run("let $all := collection('d') return 'unread'").is("unread");
    }

    @Test
    void aLockThatIsNotGrantedInTimeGives409() throws InterruptedException {
        String written = name();
        String finish = name();
        try (Server hurried = instance("xqrest.limits.timeout=2s")) {
            CompletableFuture<Answer> holder = begin(
                    0,
                    "db:put('d', <first/>, 'a.xml'), bean:signal('%s') and bean:await('%s'), db:list()"
                            .formatted(written, finish));
            assertThat(Meetings.await(written)).isTrue();
            // On a busy machine the short limit may end the query before the lock does. That decides nothing.
            onceAvailable(() -> begin(hurried, "try { db:put('d', <second/>, 'a.xml') } catch * { 'caught' }")
                            .join())
                    .is(409)
                    .has("lock");
            Meetings.signal(finish);
            holder.join().is("true d");
        }
        run("doc('d/a.xml')").is("<first/>");
    }

    @Test
    void oneOfTwoDeadlockedUnrepeatableWritersGetsThrough() {
        String writer =
                "let $_ := bean:notify-someone() return (db:put('d', <a/>, '%1$s'), bean:signal('%1$s') and bean:await('%2$s'), db:put('d', <a/>, '%2$s'))";
        String one = name();
        String other = name();
        assertThat(Stream.of(begin(0, writer.formatted(one, other)), begin(1, writer.formatted(other, one)))
                        .map(answer -> answer.join().status()))
                .containsExactlyInAnyOrder(200, 409);
    }

    /** The delay makes the reader or the writer likely to wait first. The outcome is the same in either order. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1200})
    void aReaderThatCannotBeRepeatedOutlastsAWriter(int readersDelay) {
        run("db:create('d', (<a>1</a>, <a>1</a>), ('a.xml', 'b.xml'))").is(200);
        String one = name();
        String other = name();
        CompletableFuture<Answer> reader = begin(
                0,
                "let $_ := bean:notify-someone() return (string(doc('d/a.xml')), bean:signal('%s') and bean:await('%s'), bean:pause(%d), bean:notify-someone()[2], string(doc('d/b.xml')))"
                        .formatted(one, other, readersDelay));
        begin(
                        1,
                        "let $_ := bean:notify-someone() return (db:put('d', <a/>, 'b.xml'), bean:signal('%s') and bean:await('%s'), bean:pause(100)[2], db:put('d', <a/>, 'a.xml'))"
                                .formatted(other, one))
                .join()
                .is(409);
        reader.join().is("1 true 0 1");
    }

    @Test
    void largeWritersTakeLargerLocksAndStayInOrder() {
        run("db:create('n', <n>0</n>, 'n.xml')").is(200);
        String bulk =
                "let $n := doc('n/n.xml') + 1 return ((1 to 150) ! (db:put('n', <x/>, . || '/x.xml'), db:put('d' || ., <x/>, 'x.xml')), db:put('n', <n>{ $n }</n>, 'n.xml'))";
        CompletableFuture<Answer> first = begin(0, bulk);
        CompletableFuture<Answer> second = begin(1, bulk);
        crowd(3, instance -> instance.get("/raise")).forEach(answer -> answer.is(200));
        first.join().is(200);
        second.join().is(200);
        run("string(doc('n/n.xml')), count(doc())").is("26 301");
    }

    @Test
    void aStricterIsolationLevelOfThePoolLosesNoUpdate() {
        run("db:create('n', <n>0</n>, 'n.xml')").is(200);
        try (Server strict = instance("spring.datasource.hikari.transaction-isolation=TRANSACTION_REPEATABLE_READ")) {
            crowd(
                            5,
                            any -> begin(
                                            strict,
                                            "xqrest:query('select 1')[2], xquery:eval('db:put(''n'', <n>1</n>, count(collection(''n'')) || ''.xml'')')")
                                    .join())
                    .forEach(answer -> answer.is(200));
        }
        run("sum(collection('n'))").is("40");
    }

    @Test
    void aDispatchThatHasOnlyReadIsRunAgainWithTheTargetOfItsForward() {
        run("db:put('n', <n>0</n>, 'n.xml')").is(200);
        crowd(15, instance -> instance.get("/checking")).forEach(answer -> answer.is(200));
        run("string(doc('n/n.xml'))").is("120");
    }

    @Test
    void aSearchOfEverythingLocksOnlyWhatItNames() {
        String signal = name();
        String inserting =
                "xdmp:document-insert('/u/' || xdmp:estimate(cts:search(doc(), cts:collection-query('tag'))) || '.xml', <n/>, (), 'tag')";
        CompletableFuture<Answer> held =
                begin(0, inserting + ", bean:signal('" + signal + "') and bean:await('" + signal + "-on')");
        run("bean:await('" + signal + "')").is("true");
        begin(1, "db:put('other', <a/>, 'a.xml')").join().is(200);
        run("bean:signal('" + signal + "-on')").is("true");
        held.join().is("true");
    }
}
