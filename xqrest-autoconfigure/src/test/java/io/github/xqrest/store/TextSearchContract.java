package io.github.xqrest.store;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.store.index.WriteLog;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.util.FileSystemUtils;

/** A search gives what its transaction sees, whatever state the instance's index is in. An instance without indexes is the judge. */
@Slow
abstract class TextSearchContract {
    private static final String RUN =
            "declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { xquery:eval($q) };";
    private static final String COUNTS = """
            count(collection('s')//p[. contains text 'tea']), count(ft:search('s', 'tea')), count(cts:search(collection('s'), 'tea')),
            count(cts:search(collection('s')//p, 'tea')), count(collection('s')//p[ft:query(., 'tea')])""";

    private final List<Server> servers = new ArrayList<>();
    private final Path local = Server.temporaryFolder();
    private String url;

    abstract String newDatabase();

    abstract int firstSeed();

    @BeforeEach
    void createDatabase() {
        url = newDatabase();
    }

    @AfterEach
    void stop() {
        servers.forEach(Server::close);
    }

    private String[] settings(String more) {
        return StoreContract.settings(url, more);
    }

    private Server start(String more) {
        Server server = Server.start(Server.temporaryFolder(), settings(more)).functions(RUN);
        servers.add(server);
        return server;
    }

    private Server indexed() {
        return start("xqrest.store.local-folder=" + local);
    }

    private void stop(Server server) {
        servers.remove(server);
        server.close();
    }

    private static Answer run(Server server, String query) {
        return server.post("/run", "text/plain;charset=UTF-8", query);
    }

    private static String put(String range, String word) {
        return "(" + range + ") ! db:put('s', <t><p>green " + word + "</p><p>milk</p></t>, . || '.xml')";
    }

    private static void awaitIndex(Server server) {
        run(server, COUNTS).is(200);
        assertThat(server.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                .isTrue();
    }

    private static void assertFinds(Server server, int documents) {
        run(server, COUNTS).is((documents + " ").repeat(5).strip());
    }

    private Server filled() {
        Server server = indexed();
        run(server, RandomTexts.CONFIGURATION + ", " + put("1 to 30", "tea")).is(200);
        awaitIndex(server);
        return server;
    }

    @Test
    void randomSearchesGiveTheSameWithTheIndexAsWithout() {
        Server indexed = indexed();
        Server plain = start("xqrest.store.use-indexes=false");
        run(indexed, RandomTexts.CONFIGURATION + ", db:create('s')").is(200);
        int found = 0;
        for (int seed = firstSeed(); seed < firstSeed() + Integer.getInteger("seeds", 12); seed++) {
            RandomTexts texts = new RandomTexts(new Random(seed));
            run(
                            seed % 3 == 0 ? plain : indexed,
                            Stream.generate(texts::put).limit(12).collect(joining(", ")) + ", " + texts.delete())
                    .is(200);
            if (seed % 4 != 3) {
                awaitIndex(indexed);
            }
            for (int search = 0; search < 25; search++) {
                // The error undoes the request's own writes.
                String query = (search % 5 == 4 ? texts.put() + ", " + texts.delete() + ", " : "") + "web:error(418, "
                        + texts.search() + ")";
                String expected = run(plain, query).is(418).text();
                assertThat(run(indexed, query).is(418).text())
                        .as("seed %d: %s", seed, query)
                        .isEqualTo(expected);
                found += expected.isEmpty() ? 0 : 1;
            }
        }
        assertThat(found).isGreaterThan(150);
    }

    @Test
    void aSearchForOneWordRanksAlikeWithTheIndexAndWithout() {
        Server indexed = indexed();
        Server plain = start("xqrest.store.use-indexes=false");
        RandomTexts texts = new RandomTexts(new Random(firstSeed()));
        run(indexed, Stream.generate(texts::put).limit(60).collect(joining(", ")))
                .is(200);
        awaitIndex(indexed);
        for (String search : List.of(
                "cts:search(collection('s'), 'haus')",
                "cts:search(collection('s')//p, 'haus')",
                "cts:search(collection('s'), cts:element-word-query(xs:QName('l'), 'haus'))",
                "for $t score $s in ft:search('s', 'haus') order by $s descending return $t",
                "for $p score $s in collection('s')//p[. contains text 'haus'] order by $s descending return $p")) {
            String query = "(" + search + ") ! (db:path(.) || path())";
            assertThat(run(indexed, query).is(200).text())
                    .as(search)
                    .isNotEmpty()
                    .isEqualTo(run(plain, query).text());
        }
    }

    @Test
    void aReadyIndexSparesTheDocumentsThatDoNotMatch() {
        Server server = filled();
        run(server, put("31 to 50", "tea") + ", " + put("51", "coffee")).is(200);
        awaitIndex(server);
        DocumentStore store = server.bean(DocumentStore.class);
        assertThat(COUNTS.replace("tea", "coffee").split(",\\s(?=count)"))
                .hasSize(5)
                .allSatisfy(count -> {
                    store.cache().invalidateAll();
                    run(server, count).is("1");
                    assertThat(store.cache().estimatedSize()).isLessThanOrEqualTo(2);
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {". contains text 'coffee'", "text() contains text 'coffee'", "ft:query(., 'coffee')"})
    void inALargeDocumentOnlyTheElementsThatHaveTheWordAreTested(String test) {
        Server server = filled();
        run(
                        server,
                        "db:put('s', <t><div>{ (1 to 3000) ! <p n='0'>green tea</p> }<p n='1'>coffee</p></div></t>, 'large.xml')")
                .is(200);
        awaitIndex(server);
        // Any other paragraph would raise an error.
        server.evaluate("count(collection('s')//p[1 idiv xs:integer((@n, 1)[1]) = 1][" + test + "])")
                .is("1");
    }

    @Test
    void aSearchSeesItsOwnWritesAndNoneThatWereRolledBack() {
        Server server = filled();
        run(
                        server,
                        put("1 to 5", "coffee") + ", " + put("40", "tea")
                                + ", db:delete('s', '9.xml'), web:error(418, string-join((" + COUNTS + "), ' '))")
                .is(418)
                .has("25 25 25 25 25");
        assertFinds(server, 30);
    }

    @Test
    void aSecondInstanceSeesWritesAtOnceAlsoWhenTheLogHasBeenFolded() {
        Server first = filled();
        Server second = indexed();
        assertFinds(second, 30);
        awaitIndex(second);
        run(first, put("1 to 10", "coffee")).is(200);
        assertFinds(second, 20);
        awaitIndex(second);
        run(first, put("11 to 15", "coffee")).is(200);
        JdbcTemplate jdbc = second.bean(JdbcTemplate.class);
        WriteLog log = WriteLog.read(jdbc);
        log.fold(log.size(), jdbc);
        assertFinds(second, 15);
    }

    @Test
    void aTransactionThatIsOlderThanTheIndexFindsWhatItSees() {
        Server server = filled();
        Path signals = Server.temporaryFolder();
        Server reader = start("xqrest.resources.allow=" + signals);
        awaitIndex(reader);
        CompletableFuture<Answer> early = reader.request("POST", "/run")
                .body("text/plain", """
                declare function local:wait() { if (file:exists('%1$s/go')) then () else (prof:sleep(10), local:wait()) };
                let $_ := (count(collection('s')), file:write('%1$s/begun', ''), local:wait()) return (%2$s)""".formatted(signals, COUNTS))
                .sendAsync();
        Patience.await().until(() -> Files.exists(signals.resolve("begun")) || early.isDone());
        run(server, put("1 to 10", "coffee") + ", db:delete('s', '30.xml')").is(200);
        awaitIndex(reader);
        assertFinds(reader, 19);
        assertThat(signals.resolve("go").toFile().mkdir()).isTrue();
        early.join().is("30 30 30 30 30");
    }

    @ParameterizedTest
    @ValueSource(strings = {"kept", "deleted", "overwritten"})
    void anIndexFromBeforeARestartIsCaughtUpOrReplaced(String fate) throws IOException {
        Server writer = start("xqrest.store.use-indexes=false");
        stop(filled());
        List<Path> files;
        try (Stream<Path> all = Files.walk(local)) {
            files = all.filter(
                            file -> Files.isRegularFile(file) && file.toString().contains("words"))
                    .toList();
        }
        assertThat(files).isNotEmpty();
        for (Path file : files) {
            switch (fate) {
                case "deleted" -> Files.delete(file);
                case "overwritten" -> Files.write(file, new byte[(int) Files.size(file)]);
                default -> assertThat(file).exists();
            }
        }
        run(writer, put("1 to 10", "coffee")).is(200);
        Server again = indexed();
        assertFinds(again, 20);
        awaitIndex(again);
        assertFinds(again, 20);
    }

    @Test
    void anIndexThatIsDeletedInUseChangesNoAnswer() throws IOException {
        Server server = filled();
        FileSystemUtils.deleteRecursively(local);
        run(server, put("1 to 10", "coffee")).is(200);
        assertFinds(server, 20);
        awaitIndex(server);
        assertFinds(server, 20);
    }

    @Test
    void withoutAUsableFolderTheDocumentsAreScanned() throws IOException {
        Server server = start("xqrest.store.local-folder=" + Files.createFile(local.resolve("file")));
        run(server, RandomTexts.CONFIGURATION + ", " + put("1 to 30", "tea")).is(200);
        assertFinds(server, 30);
    }

    @Test
    void whatWasCommittedBeforeAKillIsFound() throws IOException, InterruptedException {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("t.xqm"), "module namespace t = 'urn:t'; " + RUN);
        try (ServerProcess first = new ServerProcess(
                TestApplication.class, jar -> true, root, settings("xqrest.store.local-folder=" + local))) {
            for (String query : List.of(
                    RandomTexts.CONFIGURATION,
                    put("1 to 300", "tea"),
                    COUNTS,
                    "db:optimize('s')",
                    put("1 to 100", "coffee"))) {
                first.request("POST", "/run").body("text/plain", query).send().is(200);
            }
            first.kill();
        }
        Server second = indexed();
        assertFinds(second, 200);
        awaitIndex(second);
        assertFinds(second, 200);
    }

    @Test
    void aWildcardThatStandsForTooManyWordsGets400() {
        Server server = filled();
        run(server, "db:put('s', <p>{ (1 to 12000) ! ('w' || .) }</p>, 'many.xml')")
                .is(200);
        awaitIndex(server);
        run(server, "ft:search('s', 'w.*', { 'wildcards': true() })").is(400).has("more of its letters");
        run(server, "count(ft:search('s', 'w11.*', { 'wildcards': true() }))").is("1");
    }

    @Test
    void aDatabaseKeepsItsOptionsForFtSearch() {
        Server server = indexed();
        run(server, "db:create('de', <p>Häuser</p>, 'a.xml', { 'language': 'de', 'stemming': true() })")
                .is(200);
        run(server, "ft:search('de', 'Haus') ! string(), ft:tokens('de') ! string()")
                .is("Häuser hauser");
        server.evaluate("db:optimize('de', true(), { 'stemming': false() })").is(200);
        server.evaluate("count(ft:search('de', 'Haus'))").is("0");
    }

    @Test
    void existsHitsHaveFacetsFieldsAndMarks() {
        Server server = indexed();
        run(server, """
                db:put('db', <collection xmlns='http://exist-db.org/collection-config/1.0'><index><lucene>
                  <analyzer class='org.apache.lucene.analysis.de.GermanAnalyzer'/>
                  <text qname='sp'><facet dimension='who' expression='@who'/><field name='who' expression='@who'/><ignore qname='note'/></text>
                </lucene></index></collection>, 'system/config/plays/collection.xconf'),
                db:put('plays', <play><sp who='anna'>Zwei Häuser</sp><sp who='bert'>Ein Haus<note>Garten</note></sp><sp who='anna'>Das Haus</sp></play>, 'a.xml')""").is(200);
        run(server, """
                import module namespace kwic = 'http://exist-db.org/xquery/kwic';
                let $all := collection('plays')//sp, $hits := $all[ft:query(., 'haus')]
                return (count($hits), ft:facets($hits, 'who')?anna, util:expand($hits[1])//*:match/string(),
                  kwic:summarize($hits[1], <config width='20'/>)/span[@class = 'hi']/string(),
                  count($all[ft:query(., 'garten')]), $all[ft:query(., 'haus AND who:bert')] ! ft:field(., 'who'),
                  count($all[ft:query(., <query><phrase>zwei häuser</phrase></query>)]),
                  count($all[ft:query(., 'haus', { 'facets': { 'who': 'bert' } })]))""").is("3 2 Häuser Häuser 0 bert 1 1");
    }

    @Test
    void attributesBoostTheHitsOfExist() {
        Server server = indexed();
        run(server, """
                db:put('db', <collection xmlns='http://exist-db.org/collection-config/1.0'><index><lucene>
                  <text qname='w' boost='2'><has-attribute qname='key' boost='3'/><match-attribute qname='key' value='main' boost='5'/></text>
                </lucene></index></collection>, 'system/config/words/collection.xconf'),
                db:put('words', <d><w>haus</w><w key='side'>haus</w><w key='main'>haus</w></d>, 'a.xml')""").is(200);
        run(server, """
                let $scores := collection('words')//w[ft:query(., 'haus')] ! ft:score(.)
                return $scores ! round(2 * . div $scores[1])""").is("2 3 8");
    }

    @Test
    void ftincludeLimitsTheSearchOfADatabaseToSomeElements() {
        Server server = indexed();
        run(server, """
                db:create('some', <d><a>tea</a><b>tea</b><c xmlns='urn:c'>tea<a>tea</a></c><e xmlns='urn:e'>tea</e></d>, 'a.xml',
                  { 'ftindex': true(), 'ftinclude': 'a, *:c,Q{urn:e}*' })""").is(200);
        run(server, "ft:search('some', 'tea') ! name(..)").is("a c e");
        run(server, "db:optimize('some', true(), { 'ftinclude': '' })").is(200);
        run(server, "count(ft:search('some', 'tea'))").is("5");
    }
}
