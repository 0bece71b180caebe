package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Meetings;
import io.github.xqrest.support.Server;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A route that has been reading one document does so without a transaction, and is isolated all the same. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class GlanceContract {
    private static final String ROUTES = """
            declare function t:read($then, $meeting) {
              let $a := string(doc('d/a.xml'))
              return if ($a and (not($meeting) or (bean:signal($meeting) and bean:await($meeting || '-on'))))
                then xquery:eval($then, map { 'a': $a })
            };
            declare %rest:POST('{$then}') %rest:path('/{$route}') %rest:query-param('meeting', '{$meeting}')
            function t:usual($route, $then, $meeting) { t:read('declare variable $a external; ' || $then, $meeting) };
            declare %rest:POST('{$query}') %rest:path('/write') function t:write($query) { xquery:eval($query) };
            declare %rest:path('/b/{$a}') function t:b($a) { $a, string(doc('d/b.xml')) };
            declare %xqrest:interceptor('before-response', '/intercepted') function t:after($result) {
              if (request:parameter('meeting')) then xdmp:add-response-header('X-B', string(doc('d/b.xml'))),
              $result
            };""";

    private String url;
    private Server reader;
    private Server writer;

    abstract String newDatabase();

    @BeforeAll
    void start() {
        url = newDatabase();
        reader = instance();
        writer = instance();
    }

    private Server instance(String... settings) {
        return Server.start(Server.temporaryFolder(), StoreContract.settings(url, settings))
                .functions(ROUTES);
    }

    @AfterAll
    void stop() {
        reader.close();
        writer.close();
    }

    @BeforeEach
    void fill() {
        write("db:create('d', (<a>50</a>, <b>50</b>), ('a.xml', 'b.xml'))");
        accustom(reader, "/usual");
    }

    private static void accustom(Server server, String route) {
        IntStream.range(0, 10)
                .forEach(run -> server.post(route, "text/plain", "$a").is("50"));
    }

    private void write(String query) {
        writer.post("/write", "text/plain", query).is(200);
    }

    private Answer read(String then) {
        return reader.post("/usual", "text/plain", then);
    }

    /** Ten are moved from b to a, after the route has read a. */
    private Answer overtaken(Server server, String route, String then) throws InterruptedException {
        String meeting = UUID.randomUUID().toString();
        CompletableFuture<Answer> answer = server.request("POST", route + "?meeting=" + meeting)
                .body("text/plain", then)
                .sendAsync();
        assertThat(Meetings.await(meeting)).isTrue();
        write("db:put('d', <a>60</a>, 'a.xml'), db:put('d', <b>40</b>, 'b.xml')");
        Meetings.signal(meeting + "-on");
        return answer.join();
    }

    @Test
    void oneDocumentNeedsNoTransaction() {
        read("$a, bean:in-transaction(), doc('d/a.xml') is doc('d/a.xml')").is("50 false true");
    }

    @Test
    void whatAnotherInstanceHasWrittenIsSeenAtOnce() {
        write("db:put('d', <a>51</a>, 'a.xml')");
        read("$a").is("51");
        write("xdmp:document-insert('d/a.xml', <a>52</a>)");
        read("$a").is("52");
        write("xdmp:document-delete('d/a.xml'), db:delete('d', 'a.xml')");
        read("$a").failsWith("FODC0002");
    }

    @Test
    void aRouteThatHasReadOnBeginsWithASnapshotAgain() throws InterruptedException {
        read("$a, string(doc('d/b.xml'))").is("50 50");
        overtaken(reader, "/usual", "$a, string(doc('d/b.xml'))").is("50 50");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            $a                                                  | 50
            $a, string(doc('d/b.xml'))                          | 60 40
            $a, try { string(doc('d/b.xml')) } catch * { 'no' } | 60 40
            $a, sum(collection('d')/b)                          | 60 40
            collection('d')                                     | <a>60</a><b>40</b>
            web:forward(concat('/b/', $a))                     | 60 40
            """)
    void aRouteThatGoesOnSeesOneState(String then, String expected) throws InterruptedException {
        assertThat(overtaken(reader, "/usual", then).is(200).text().replace("\n", ""))
                .isEqualTo(expected);
    }

    @Test
    void whatCannotBeUndoneComesAfterTheCheck() throws InterruptedException {
        int before = Meetings.notifySomeone();
        overtaken(reader, "/usual", "bean:notify-someone()[2], $a, string(doc('d/b.xml'))")
                .is("60 40");
        assertThat(Meetings.notifySomeone() - before).isEqualTo(2);
    }

    @Test
    void soDoesAnEffectThatLeavesTheStoreAlone() throws InterruptedException {
        overtaken(reader, "/usual", "session:set('seen', $a), $a, string(doc('d/b.xml'))")
                .is("60 40");
    }

    @Test
    void aRouteThatGoesOnToWriteLosesNoUpdate() throws InterruptedException {
        overtaken(reader, "/usual", "db:put('d', <a>{ $a cast as xs:integer + 1 }</a>, 'a.xml')")
                .is(200);
        read("$a").is("61");
    }

    @Test
    void anInterceptorAfterTheRouteSharesItsSnapshot() throws InterruptedException {
        accustom(reader, "/intercepted");
        overtaken(reader, "/intercepted", "$a").is("50").withHeader("X-B", "50");
    }

    @Test
    void theSecondRunHasAllItsTime() throws InterruptedException {
        try (Server hurried = instance("xqrest.limits.timeout=3s")) {
            accustom(hurried, "/usual");
            overtaken(hurried, "/usual", "if (bean:pause(1600) = 0) then ($a, string(doc('d/b.xml')))")
                    .is("60 40");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto-commit=false", "transaction-isolation=TRANSACTION_READ_UNCOMMITTED"})
    void aPoolWithOtherSettingsAlwaysHasATransaction(String setting) {
        try (Server other = instance("spring.datasource.hikari." + setting)) {
            accustom(other, "/usual");
            other.post("/usual", "text/plain", "$a, bean:in-transaction()").is("50 true");
        }
    }

    @Test
    void readersAmongWritersNeverFailAndSeeTheSum() {
        CompletableFuture<Void> moving = CompletableFuture.runAsync(
                () -> IntStream.range(0, 100)
                        .forEach(n -> write("db:put('d', <a>%d</a>, 'a.xml'), db:put('d', <b>%d</b>, 'b.xml')"
                                .formatted(n, 100 - n))),
                task -> new Thread(task).start());
        do {
            IntStream.range(0, 9).forEach(run -> read("$a").is(200));
            read("number($a) + doc('d/b.xml')").is("100");
        } while (!moving.isDone());
        moving.join();
    }
}
