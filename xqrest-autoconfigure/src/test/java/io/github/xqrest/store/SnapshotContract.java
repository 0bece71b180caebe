package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Meetings;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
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

/** A route that only reads sees one committed state, though another instance writes between its reads. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
abstract class SnapshotContract {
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

    private Server instance() {
        return Server.start(Server.temporaryFolder(), StoreContract.settings(url))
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
    }

    private void write(String query) {
        writer.post("/write", "text/plain", query).is(200);
    }

    private Answer read(String then) {
        return reader.post("/usual", "text/plain", then);
    }

    /** Ten are moved from b to a, after the route has read a. */
    private Answer overtaken(String route, String then) throws InterruptedException {
        String meeting = UUID.randomUUID().toString();
        CompletableFuture<Answer> answer = reader.request("POST", route + "?meeting=" + meeting)
                .body("text/plain", then)
                .sendAsync();
        assertThat(Meetings.await(meeting)).isTrue();
        write("db:put('d', <a>60</a>, 'a.xml'), db:put('d', <b>40</b>, 'b.xml')");
        Meetings.signal(meeting + "-on");
        return answer.join();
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            $a                                                  | 50
            $a, string(doc('d/b.xml'))                          | 50 50
            $a, try { string(doc('d/b.xml')) } catch * { 'no' } | 50 50
            $a, sum(collection('d')/b)                          | 50 50
            collection('d')                                     | <a>50</a><b>50</b>
            web:forward(concat('/b/', $a))                     | 50 50
            """)
    void aRouteThatIsOvertakenSeesOneState(String then, String expected) throws InterruptedException {
        assertThat(overtaken("/usual", then).is(200).text().replace("\n", "")).isEqualTo(expected);
    }

    @Test
    void aBeanIsCalledOnlyAfterTheReadsHaveBeenValidated() throws InterruptedException {
        int before = Meetings.notifySomeone();
        overtaken("/usual", "bean:notify-someone()[2], $a, string(doc('d/b.xml'))")
                .is("60 40");
        assertThat(Meetings.notifySomeone() - before).isEqualTo(2);
    }

    @Test
    void aWriteToTheSessionLeavesTheSnapshotInPlace() throws InterruptedException {
        overtaken("/usual", "session:set('seen', $a), $a, string(doc('d/b.xml'))")
                .is("50 50");
    }

    @Test
    void aRouteThatGoesOnToWriteLosesNoUpdate() throws InterruptedException {
        overtaken("/usual", "db:put('d', <a>{ $a cast as xs:integer + 1 }</a>, 'a.xml')")
                .is(200);
        read("$a").is("61");
    }

    @Test
    void anInterceptorAfterTheRouteSharesItsSnapshot() throws InterruptedException {

        overtaken("/intercepted", "$a").is("50").withHeader("X-B", "50");
    }

    @Test
    void readersAmongWritersNeverFailAndSeeTheSum() {
        CompletableFuture<Void> moving = CompletableFuture.runAsync(
                () -> IntStream.range(0, 100)
                        .forEach(n -> write("db:put('d', <a>%d</a>, 'a.xml'), db:put('d', <b>%d</b>, 'b.xml')"
                                .formatted(n, 100 - n))),
                task -> new Thread(task).start());
        do {

            read("number($a) + doc('d/b.xml')").is("100");
        } while (!moving.isDone());
        moving.join();
    }
}
