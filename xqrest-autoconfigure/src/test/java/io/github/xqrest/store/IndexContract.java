package io.github.xqrest.store;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;

/** Indexes change how much is read, and never a result. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
abstract class IndexContract {
    private static final int ROUNDS = Integer.getInteger("index.rounds", 100);
    private static final String RUN =
            "declare %rest:POST('{$query}') %rest:path('/run') function t:run($query) { xquery:eval($query) };";
    private static final String PROLOG = """
            declare namespace n = 'urn:n';
            declare function local:within($items as element()*) as element()* { $items/i };
            declare function local:shown($nodes) { string-join($nodes ! (base-uri() || (if (root() instance of document-node()) then path() else .)), ' ') };""";

    /** The same documents as an ordinary sequence, which nothing can narrow or defer. */
    private static final String PLAIN = "(uri-collection('c') ! doc(.))";

    private String url;
    private Server indexed;
    private Server plain;

    abstract String newDatabase();

    /** The planner is the same on each database, so each tries other random queries. */
    abstract int firstSeed();

    @BeforeAll
    void start() {
        url = newDatabase();
        indexed = Server.start(Server.temporaryFolder(), StoreContract.settings(url));
        plain = Server.start(Server.temporaryFolder(), StoreContract.settings(url, "xqrest.store.use-indexes=false"))
                .functions(RUN);
        RandomQueries random = new RandomQueries(0);
        IntStream.rangeClosed(1, 70)
                .forEach(n -> run(plain, "db:put('c', " + random.document() + ", '" + n + ".xml')")
                        .is(200));
        run(plain, """
                for $n in 1 to 300 return db:put('orders', <order id='o{$n}' xml:id='x{$n}' n='{$n}' refs='#a{$n} #b{$n mod 100}'><customer>c{$n mod 100}</customer>
                  <date>{ xs:date('2020-01-01') + $n * xs:dayTimeDuration('P1D') }</date><line sku='p{$n}'/><line sku='p0'/></order>, $n || '.xml'),
                db:put('orders', <other/>, '0.xml')""").is(200);
    }

    @AfterAll
    void stop() {
        indexed.close();
        plain.close();
    }

    private static Answer run(Server server, String query) {
        return server.post("/run", "text/plain;charset=utf-8", query);
    }

    private DocumentStore database() {
        return indexed.bean(DocumentStore.class);
    }

    private void awaitIndexes() {
        assertThat(database().awaitIndexes(Duration.ofMinutes(1))).isTrue();
    }

    @Test
    void queriesGiveTheSameWithIndexesAsWithout() {
        indexed.functions(RUN);
        int withResults = 0;
        for (int seed = firstSeed(); seed < firstSeed() + ROUNDS; seed++) {
            RandomQueries random = new RandomQueries(seed);
            run(seed % 2 == 0 ? plain : indexed, random.write()).is(200);
            // Writes before and after the collection is asked for. The error undoes them.
            String query = PROLOG + random.keys() + "let $_ := " + random.one("()", "()", random.write())
                    + " let $c := SOURCE let $_ := " + random.one("()", "()", random.write())
                    + " return web:error(418, local:shown("
                    + random.query().replace(RandomQueries.SOURCE, random.one("$c", "SOURCE")) + "))";
            Answer expected = run(plain, query.replace(RandomQueries.SOURCE, PLAIN));
            assertThat(expected.status()).as(query).isEqualTo(418);
            withResults += expected.text().isEmpty() ? 0 : 1;
            // While its indexes are being built, when they are, and with those in memory too.
            for (int time = 0; time < 3; time++) {
                Answer answer = run(indexed, query.replace(RandomQueries.SOURCE, "collection('c')"));
                assertThat(answer.status() + answer.text())
                        .as("seed %d: %s", seed, query)
                        .isEqualTo(418 + expected.text());
                awaitIndexes();
            }
        }
        assertThat(withResults).isGreaterThan(ROUNDS / 2);
        assertThat(database().indexes()).hasSizeGreaterThan(20);
    }

    /** With enough text for the index of words to be packed, merged and outdated, and with words that most documents have. */
    @Test
    void searchesGiveTheSameWithIndexesAsWithout() {
        indexed.functions(RUN);
        Random random = new Random(1);
        Supplier<String> word =
                () -> (random.nextInt(9) == 0 ? "long".repeat(10) : "w") + (int) Math.pow(3000, random.nextDouble());
        IntFunction<String> put = n -> "db:put('s', <p>" + (n % 50 == 0 ? "<hi>w</hi>7 " : "")
                + Stream.generate(word).limit(5 + random.nextInt(60)).collect(joining(" ")) + "</p>, '" + n + ".xml')";
        run(indexed, "cts:search(collection('s'), 'w1')").is(200);
        awaitIndexes();
        int found = 0;
        for (int round = 0; round < 40; round++) {
            run(
                            round % 3 == 0 ? plain : indexed,
                            random.ints(1 + random.nextInt(150), 0, 900)
                                            .mapToObj(put)
                                            .collect(joining(", ")) + ", db:delete('s', '" + random.nextInt(900)
                                    + ".xml')")
                    .is(200);
            for (String search : List.of(
                    "w1",
                    "w7",
                    word.get(),
                    "w1 " + word.get(),
                    "w2 OR " + word.get(),
                    "-w1 -" + word.get(),
                    "\"w1 " + word.get() + "\"")) {
                // Its own write is in no segment yet. The error undoes it.
                String query = put.apply(random.nextInt(900))
                        + ", web:error(418, string-join(sort(cts:search(collection('s'), cts:parse('" + search
                        + "')) ! db:path(.)), ' '))";
                String expected = run(plain, query).is(418).text();
                assertThat(run(indexed, query).is(418).text())
                        .as("round %d: %s", round, search)
                        .isEqualTo(expected);
                found += expected.isEmpty() ? 0 : 1;
            }
        }
        assertThat(found).isGreaterThan(200);
    }

    @Test
    void indexesThatAreBuiltAmidWritersMissNoDocument() {
        indexed.functions(RUN);
        AtomicBoolean done = new AtomicBoolean();
        IntFunction<String> document = n -> IntStream.range(0, 12)
                .mapToObj(field -> " f" + field + "='" + n % 7 + "'")
                .collect(joining("", "<w", "/>"));
        run(plain, "(0 to 99) ! db:put('w', " + document.apply(0) + ", . || '.xml')")
                .is(200);
        List<CompletableFuture<Void>> writers = Stream.of(plain, indexed)
                .map(server -> CompletableFuture.runAsync(
                        () -> {
                            for (Random random = new Random(server == plain ? 1 : 2); !done.get(); ) {
                                String path = "'" + random.nextInt(200) + ".xml'";
                                run(
                                                server,
                                                random.nextInt(5) == 0
                                                        ? "db:delete('w', " + path + ")"
                                                        : "db:put('w', " + document.apply(random.nextInt(7)) + ", "
                                                                + path + ")")
                                        .is(200);
                            }
                        },
                        writer -> new Thread(writer).start()))
                .toList();
        try {
            for (int round = 0; round < 120; round++) {
                run(indexed, """
                    let $all := (uri-collection('w') ! doc(.))/w
                    return (deep-equal(collection('w')/w[@f%1$d = '%2$d'] ! base-uri(), $all[@f%1$d = '%2$d'] ! base-uri()), count(collection('w')/w) = count($all))""".formatted(round / 10, round % 7)).is("true true");
            }
        } finally {
            done.set(true);
            writers.forEach(CompletableFuture::join);
        }
        awaitIndexes();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            collection('orders')/order[@id = 'o7']                                                        | 1 | 1
            db:get('orders')/order[@id eq $t:id]                                                          | 1 | 1
            xdmp:directory('/orders/')//line[@sku = ('p7', 'p8')]                                         | 2 | 2
            collection('orders')[order/customer = 'c7']                                                   | 3 | 3
            collection('orders')/order[customer/text() = 'c7' and line/@sku = 'p0'][string(@id) = 'o7']   | 1 | 3
            collection('orders')/order[@id = 'o7' or customer = 'c8']                                     | 4 | 4
            for $o in collection('orders')/order where $o/customer = 'c7' order by $o/date return $o      | 3 | 3
            for $o in collection('orders')/order where $o/@id = $t:id return (xdmp:log('x', 'debug'), $o) | 1 | 1
            for $a in t:by-id('o7'), $b in t:orders() where $b/customer = $a/customer return $b           | 3 | 3
            t:orders()[@id = (session:get('id'), 'o7')[1]]                                                | 1 | 1
            t:having(t:orders(), 'o7')                                                                    | 1 | 1
            (collection('none'), collection('orders'))/order[@id = 'o7']                                  | 1 | 1
            (db:get('orders')/other union db:get('orders')/order)[@id = 'o7']                             | 1 | 1
            (if ($t:id) then collection('orders') else collection('none'))/order[@id = 'o7']              | 1 | 1
            t:some()/order[@id = 'o7']                                                                    | 1 | 1
            $t:orders[@id = 'o7']                                                                         | 1 | 1
            function($id) { collection('orders')/order[@id = $id] }('o7')                                 | 1 | 1
            cts:search(collection('orders'), 'c7')/order[@id = 'o7']                                      | 1 | 3
            cts:search(collection('orders')/order[@id = 'o7'], 'c7')                                      | 1 | 1
            collection('orders')/order[@n > 10 and @n <= 13]                                              | 3 | 4
            collection('orders')/order[@n = (3 to 5)]                                                     | 3 | 3
            collection('orders')/order[$t:id = '' or @id = $t:id]                                         | 1 | 1
            collection('orders')/order[(line, part/line)/@sku = 'p7']                                     | 1 | 1
            for $o in collection('orders')/order let $n := xs:integer($o/@n) where $n > 298 return $n     | 2 | 3
            for $o in collection('orders')/order let $i := string($o/@id) where $i eq 'o7' order by $i return $o | 1 | 1
            subsequence(collection('orders')/*, 200, 2)                                                   | 2 | 2
            collection('orders')/order[xs:integer(@n) eq 7]                                               | 1 | 1
            collection('orders')/order[date >= xs:date('2020-01-05')][date < xs:date('2020-01-07')]       | 2 | 3
            collection('orders')/order[date >= '2020-01' and date < '2020-01-07']                         | 5 | 30
            collection('orders')/order[tokenize(@refs) = concat('#', 'b7')]                                  | 3 | 3
            collection('orders')//order[tokenize(@refs, '\\s+') = ('#a7', '#a8')]                         | 2 | 2
            collection('orders')/order[contains-token(@refs, '#a7')]                                      | 1 | 1
            collection('orders')/order[some $ref in tokenize(@refs, ' ') satisfies $ref = '#a7']          | 1 | 1
            collection('orders')/id('x7 x8')                                                              | 2 | 2
            (1 to count(collection('orders')) - count(collection('orders')/order))                        | 1 | 0
            subsequence(collection('orders')/order, 200, 5)/date                                          | 5 | 5
            (t:orders())[position() = 290 to 293]/date                                                    | 4 | 4
            reverse(collection('orders')/order)[1]/date                                                   | 1 | 1
            collection('orders')[250]/*                                                                   | 1 | 1
            """)
    void aQueryParsesLittleMoreThanItFinds(String query, int found, int mostParsed) {
        indexed.functions("""
                declare variable $t:id := 'o' || 7;
                declare variable $t:orders := collection('orders')/order;
                declare function t:orders() as element(order)* { collection('orders')/order };
                declare function t:some() as document-node()+ { db:get('orders') };
                declare function t:by-id($id as xs:string) as element(order)? { t:orders()[@id = $id] };
                declare function t:having($orders as element()*, $id) { $orders[@id = $id] };
                declare %rest:path('/run') function t:run() { count((QUERY) ! string()) };""".replace("QUERY", query));
        indexed.get("/run").is(String.valueOf(found));
        awaitIndexes();
        database().cache().invalidateAll();
        indexed.get("/run").is(String.valueOf(found));
        assertThat(database().cache().estimatedSize()).isLessThanOrEqualTo(mostParsed);
    }

    @Test
    void anIndexIsThereBeforeTheFirstQuery() {
        indexed.functions(
                "declare %rest:path('/run') function t:run() { count(db:get('orders')/order/line[@unused = 'x']) };");
        awaitIndexes();
        long before = database().scanned().total();
        database().cache().invalidateAll();
        indexed.get("/run").is("0");
        assertThat(database().scanned().total()).isEqualTo(before);
        indexed.evaluate("count(collection('orders')/order[contains(@id, '299')])")
                .is("1");
        assertThat(database().scanned().total()).isEqualTo(before + 301);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            collection('odd')/o[@n = 7]                    | FORG0001
            collection('odd')/o[d < xs:date('2000-01-01')] | FORG0001
            collection('odd')/o[t eq 'x7']                 | XPTY0004
            collection('odd')/o[@t = error()]              | FOER0000
            """)
    void anIndexDoesNotHideAnErrorInAComparison(String query, String code) {
        run(
                        plain,
                        "(1 to 40) ! db:put('odd', <o n='{.}' t=''><t>x{.}</t><d>2020-01-01</d></o>, . || '.xml'), db:put('odd', <o n='x'><t/><t/><d/></o>, '0.xml')")
                .is(200);
        for (int time = 0; time < 2; time++) {
            assertThat(indexed.errorOf("count(" + query + ")")).isEqualTo(code);
            awaitIndexes();
        }
    }

    @Test
    void collationsAndEffectsAreNotNarrowedAway() {
        indexed.evaluate("count(collection('orders')/order[@id = 'O7'])");
        awaitIndexes();
        indexed.functions("""
                declare default collation 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive';
                declare %rest:path('/run') function t:run() { count(collection('orders')/order[@id = 'O7']) };""").get("/run").is("1");
        for (int time = 0; time < 2; time++) {
            indexed.evaluate(
                            "count(collection('orders')/order[contains-token(@refs, '#A7', 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive')])")
                    .is("1");
            awaitIndexes();
        }
        indexed.evaluateMarkLogic(
                        "let $seen := map:map() return (count(collection('orders')/order[map:put($seen, @id, 1), fn:true()][@id = 'o7']), map:count($seen))")
                .is("1 300");
    }

    /** No order has a note. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "for $o in collection('orders')/order return for $l allowing empty in $o/line[@sku = 'p7'] return $o",
                "for $o in collection('orders')/order return switch ($o/@note) case request:parameter('none') return $o default return ()"
            })
    void whatOnlyLooksLikeAConditionDropsNoDocument(String query) {
        for (int time = 0; time < 2; time++) {
            indexed.evaluate("count(" + query + ")").is("300");
            awaitIndexes();
        }
    }

    /** Each order makes the next one match. The error undoes the writes. */
    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
        'o1'                                      | $key                       | xdmp:set($key, $next)
        map:entry('id', 'o1')                     | map:get($key, 'id')        | map:put($key, 'id', $next)
        json:to-array('o1')                       | json:array-values($key)    | json:array-push($key, $next)
        db:put('state', <at>o1</at>, 'at.xml')    | doc('state/at.xml')/at     | db:put('state', <at>{ $next }</at>, 'at.xml')
        """)
    void aKeyThatTheLoopChangesIsReadAnew(String first, String key, String change) {
        for (int time = 0; time < 2; time++) {
            indexed.evaluateMarkLogic("""
                let $key := %s
                let $seen := for $o in collection('orders')/order where $o/@id = %s return (1, %s)
                return web:error(418, string(count($seen)))""".formatted(first, key, change.replace("$next", "'o' || $o/@n + 1")))
                    .is(418, "300");
            awaitIndexes();
        }
    }

    @Test
    void statementsOfExistShowInIndexedQueries() {
        indexed.evaluate("db:get('orders')/order[@id = 'o7']");
        awaitIndexes();
        indexed.evaluate("""
                update value collection('orders')/order[@id = 'o9']/@id with 'new',
                web:error(418, string-join((count(collection('orders')/order[@id = 'new']), count(collection('orders')/order[@id = 'o9']))))""").is(418, "10");
    }

    @Test
    void aPathInTheValueOfAnErrorOutlastsTheRollback() {
        indexed.functions("""
                declare %rest:path('/run') function t:run() { let $all := collection('orders')/order return error(xs:QName('t:e'), '', { 'all': $all }) };
                declare %rest:error('t:e') %rest:error-param('value', '{$value}') function t:failed($value) { count($value?all/date) };""").get("/run").has("300");
    }

    @Test
    void countsAndPagesFollowEveryWriteOfAnotherInstance() {
        indexed.functions(
                "declare %rest:path('/run') function t:run() { count(collection('k')), count(collection('k')/a), (collection('k')/a)[last()]/string() };");
        run(plain, "(1 to 40) ! db:put('k', <a>{.}</a>, . || '.xml')").is(200);
        awaitIndexes();
        Map<String, String> steps = new LinkedHashMap<>();
        steps.put("()", "40 40 40");
        steps.put("db:put('k', <a>41</a>, '0.xml')", "41 41 41");
        steps.put("rename node doc('k/0.xml')/a as 'b'", "41 40 40");
        steps.put("db:put('k', [1], '0.xml')", "40 40 40");
        steps.put("db:put('k', <a>back</a>, '0.xml')", "41 41 back");
        steps.put("db:delete('k', '1.xml'), db:put('k', <a>new</a>, '1.xml')", "41 41 new");
        steps.put("xdmp:document-insert('/x.xml', <a>x</a>, (), 'k')", "42 42 x");
        steps.put("xdmp:document-insert('/x.xml', <a>x</a>)", "41 41 new");
        steps.forEach((write, seen) -> {
            run(plain, write).is(200);
            indexed.get("/run").is(seen);
        });
        IntStream.range(0, 70)
                .forEach(n ->
                        run(plain, "db:put('k', <a/>, 'more" + n + ".xml')").is(200));
        plain.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1));
        indexed.get("/run").has("111 111");
        assertThat(indexed.bean(JdbcTemplate.class)
                        .queryForObject("select count(*) from xqrest_change where place = 'F/k'", Integer.class))
                .isLessThan(40);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "\"1 a\" OR b", "-a 01", "t:a", "w:aa -t:b", "v GT 1 sort:v", "a sort:t"})
    void aSearchGivesTheSameBeforeItsIndexesAreBuilt(String text) {
        indexed.functions(RUN);
        String search = """
                search:search('%s', <options xmlns='http://marklogic.com/appservices/search'>
                  <constraint name='t'><value><element ns='' name='t'/></value></constraint>
                  <constraint name='w'><word><element ns='' name='i'/></word></constraint>
                  <constraint name='v'><range type='xs:double'><element ns='' name='v'/></range></constraint>
                  <constraint name='in'><collection prefix=''/></constraint>
                  <operator name='sort'>
                    <state name='v'><sort-order type='xs:double' direction='descending'><element ns='' name='v'/></sort-order></state>
                    <state name='t'><sort-order type='xs:string'><element ns='' name='t'/></sort-order></state></operator>
                </options>, %s, *:facet/*/(@name, @count)) ! string()""".formatted(
                text,
                // Only the index knows which of two words is the rarer, and so counts for more.
                text.contains(" OR ") ? "1, 500) ! (@total, sort(*:result/@uri)" : "2, 15) ! (@total, *:result/@uri");
        String scanned = run(plain, search).is(200).text();
        assertThat(scanned).contains(".xml");
        run(indexed, search).is(scanned);
        awaitIndexes();
        long before = database().scanned().total();
        database().cache().invalidateAll();
        run(indexed, search).is(scanned);
        assertThat(database().scanned().total()).isEqualTo(before);
    }
}
