package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.store.sql.StoreJdbc;
import io.github.xqrest.support.Log;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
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
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** What the store, SQL and transactions do on every database. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class StoreContract {
    private static final String AFTER_WRITES =
            "let $_ := (db:put('d', <a/>, 'a.xml'), xqrest:update('insert into ledger values (''s'')'), bean:record('b', false())) return ";

    private String url;
    Server server;

    abstract String newDatabase();

    static String[] settings(String url, String... more) {
        return Stream.concat(
                        Stream.of("spring.datasource.url=" + url, "xqrest.store.initialize-schema=always"),
                        Stream.of(more))
                .toArray(String[]::new);
    }

    @BeforeAll
    void start() {
        url = newDatabase();
        server = Server.start(Server.temporaryFolder(), settings(url));
        jdbc().execute("create table ledger (sku varchar(20) primary key)");
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @BeforeEach
    void empty() {
        server.evaluate(
                        "xdmp:directory-delete('/'), uri-collection() ! xdmp:document-delete(.), db:list() ! db:drop(.)")
                .is(200);
        jdbc().update("delete from ledger");
    }

    private JdbcTemplate jdbc() {
        return server.bean(JdbcTemplate.class);
    }

    private void assertNothingStored() {
        server.evaluate("count(uri-collection()), count(xqrest:query('select * from ledger'))")
                .is("0 0");
    }

    @Test
    void whatIsStoredComesBackWhole() {
        String xml =
                "<?pi a?><!--c--><a xmlns=\"urn:a\" xmlns:unused=\"urn:u\" b=\"&#xA;&#x9;\">\n  <b xmlns=\"\">𝒳 é&#xD;</b> </a>";
        server.functions(
                        "declare %rest:PUT('{$b}') %rest:path('/put') function t:put($b) { db:put('d', $b, 'ü/a b.xml') };")
                .put("/put", "application/xml", xml)
                .is(200);
        server.evaluate("""
                db:put('d', { 'n': 12345678901234567890.5, 'l': [(), 'é'] }, 'a.json'),
                db:put('d', ' text&#13;&#10;', 'a.txt'),
                db:put-binary('d', xs:hexBinary('00FF80'), 'a.bin')""").is(200);
        server.bean(DocumentStore.class).cache().invalidateAll();
        server.evaluate("doc('d/ü/a b.xml')").is(xml);
        server.evaluate("db:get('d', 'a.json')").is("{\"n\":12345678901234567890.5,\"l\":[null,\"é\"]}");
        server.evaluate("unparsed-text('d/a.txt'), json-doc('/d/a.json')?l?2").is(" text\r\n é");
        server.evaluate("string(xs:hexBinary(db:get-binary('d', 'a.bin')))").is("00FF80");
    }

    @Test
    void aRequestReadsItsOwnWrites() {
        server.evaluate("""
                db:create('d', (<a/>, <b/>), ('x/a.xml', 'xy/b.xml')),
                let $before := collection('d')
                return (db:add('d', <c/>, 'c.xml'), db:replace('d', 'x/a.xml', <z/>), db:delete('d', 'xy'),
                  $before/*/name(), '|', collection('d')/*/name(), db:list('d', 'x'), db:list(),
                  try { db:add('d', <c/>, 'c.xml') } catch db:conflict { 'taken' },
                  db:drop('d'), db:exists('d'), doc-available('d/c.xml'))""").is("a b | z c x/a.xml d taken false false");
    }

    @Test
    void documentOrderDoesNotDependOnTheCache() {
        server.evaluate("('a', 'b', 'c') ! db:put('d', element { . } {}, . || '.xml')")
                .is(200);
        server.bean(DocumentStore.class).cache().invalidateAll();
        server.evaluate("doc('d/c.xml')/*/name(), collection('d')/*/name()").is("c a b c");
    }

    @Test
    void basexAndMarkLogicShareTheStore() {
        server.evaluateMarkLogic(
                        "xdmp:document-insert('/d/a.xml', <a/>, (), 'red'), xdmp:document-insert('b%_.xml', <b/>)")
                .is(200);
        server.evaluateMarkLogic(
                        "count(doc()), collection('red')/*/name(), db:get('d')/*/name(), xdmp:document-delete('b%_.xml'), count(doc('b%_.xml'))")
                .is("2 a a 0");
        server.functions(
                        "declare %updating %rest:path('/x') function t:f() { db:delete('d', 'a.xml'), update:output(web:redirect('/done')) };")
                .get("/x")
                .redirectsTo(302, "/done");
        assertNothingStored();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            error()                          | FOER0000
            map { 'unserializable': true#0 } | SERE0021
            web:forward('/nowhere/../../x')  | web:invalid
            """)
    void anyFailureRollsEverythingBack(String failure, String cause) {
        server.evaluate(AFTER_WRITES + failure).failsWith(cause);
        assertNothingStored();
    }

    @ParameterizedTest
    @ValueSource(strings = {"web:error(422, 'no')", "bean:reserve('x')"})
    void aRefusalRollsEverythingBack(String refusal) {
        server.evaluate(AFTER_WRITES + refusal).is(422);
        assertNothingStored();
    }

    @Test
    void runningOutOfTimeRollsEverythingBack() {
        server.evaluate(AFTER_WRITES + "(bean:leave-millis(100), sum((1 to 2000000000) ! sum((1 to .) ! (. mod 7))))")
                .is(503);
        assertNothingStored();
    }

    @Test
    void anErrorHandlerDoesNotReportSuccessForWhatWasUndone() {
        server.functions("""
                declare %rest:path('/x') function t:f() { db:put('d', <a/>, 'a.xml'), error() };
                declare %rest:error('*') function t:e() { 'sorry' };""").get("/x").is(500, "sorry");
        assertNothingStored();
    }

    @Test
    void aCaughtExceptionThatDoomedTheTransactionFailsTheRequest() {
        server.evaluate("db:put('d', <a/>, 'a.xml'), try { bean:record('b', true()) } catch xqrest:java { 'fine' }")
                .failsWith("rollback-only")
                .has("rollback-only");
        assertNothingStored();
    }

    @Test
    void successAlwaysMeansStored() {
        int status = server.evaluate("db:put('d', <a/>, 'a.xml'), try { bean:break-sql() } catch * { 'fine' }")
                .status();
        server.evaluate("doc-available('d/a.xml')").is(String.valueOf(status == 200));
    }

    @Test
    void aForwardSharesTheTransaction() {
        server.functions("""
                declare %rest:path('/x/{$to}') function t:f($to) { db:put('d', <a>{ string($to) }</a>, 'a.xml'), web:forward('/' || $to) };
                declare %rest:path('/read') function t:read() { string(doc('d/a.xml')) };
                declare %rest:path('/fail') function t:fail() { error() };""");
        server.get("/x/read").is("read");
        server.get("/x/fail").failsWith("FOER0000");
        server.get("/x/missing").is(404);
        server.get("/read").is("read");
    }

    @Test
    void sqlParametersAreBoundAndTypesAreMapped() {
        server.evaluate("""
                xqrest:update('insert into ledger values (:s)', { 's': "'); drop table x--" }),
                try { xqrest:query('select nonsense') } catch xqrest:java { 'caught' },
                xqrest:query('select sku as "s" from ledger where sku in (:l)', { 'l': ('x', "'); drop table x--") })?s""").is("1 caught '); drop table x--");
        server.evaluate("""
                let $row := xqrest:query('select 1 as "i", cast(1.5 as numeric(3,2)) as "d", true as "b", cast(null as integer) as "n",
                  cast(:day as date) as "day", timestamp with time zone ''2020-01-02 03:04:05+00'' as "t"', { 'day': xs:date('2020-02-29') })
                return ($row?i instance of xs:integer, $row?d instance of xs:decimal, $row?b, empty($row?n),
                  $row?day + xs:dayTimeDuration('P1D'), $row?t eq xs:dateTime('2020-01-02T04:04:05+01:00'))""").is("true true true true 2020-03-01 true");
        server.evaluate("xqrest:update('insert into ledger values (''a''), (''a'')')")
                .is(409);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            sku not in (:none)                          | ab
            sku in (:none)                              |
            not (sku IN ( :none ))                      | ab
            sku NOT IN (:none) and sku = ''a''          | a
            length(sku) not in (:none)                  | ab
            sku not in (:none, :one)                    | b
            sku not in (:one, :none, :none, ''x,'')     | b
            sku not in (:none, :none)                   | ab
            sku in (:none, :one, :none)                 | a
            sku <> '' in (:none)'' -- not in (:none)    | ab
            sku in (select coalesce(:none, ''b''))      | b
            """)
    void anEmptyListParameterInSqlMatchesNoRow(String condition, String found) {
        jdbc().update("insert into ledger values ('a'), ('b')");
        server.evaluate(
                        "string-join(sort(xqrest:query('select sku from ledger where %s', { 'none': [], 'one': 'a' })?*))"
                                .formatted(condition))
                .is(found == null ? "" : found);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "create table if not exists note (id int)",
                "/* all */ TRUNCATE table ledger",
                "select 1; drop table if exists none",
                "commit"
            })
    void noStatementCommitsTheDocumentsOfARequestThatFails(String statement) {
        server.evaluate("db:put('d', <a/>, 'a.xml'), try { xqrest:update('%s') } catch * { }, web:error(422, 'No.')"
                        .formatted(statement))
                .is(422, "No.");
        assertNothingStored();
    }

    @Test
    void aRequestCanDefineATableAndWriteToItAndToTheStore() {
        server.evaluate("""
                db:put('d', <a/>, 'a.xml'), xqrest:update('create table fresh (id int)'), xqrest:update('insert into fresh values (7)')""").is("0 1");
        server.evaluate("db:list('d'), xqrest:query('select id from fresh')?*").is("a.xml 7");
        assertThat(server.errorOf("db:put('d', <a/>, 'b.xml'), xqrest:update('rollback')"))
                .isEqualTo("sql");
    }

    @Test
    void aStoreFunctionThatFailsChangesNothing() {
        server.evaluate("db:create('d', <old/>, 'a.xml')").is(200);
        server.evaluate("try { db:create('d', (<new/>, '<broken'), ('b.xml', 'c.xml')) } catch * { 'caught' }")
                .is("caught");
        server.evaluate("db:list('d')").is("a.xml");
    }

    @Test
    void aDamagedDocumentIsAnErrorAndNotAbsent() {
        server.evaluate("db:put('d', <a/>, 'a.xml')").is(200);
        jdbc().update("update xqrest_document set content = ?, revision = 'other'", (Object) "<a".getBytes(UTF_8));
        assertThat(server.errorOf("doc-available('d/a.xml')")).isEqualTo("unreadable");
        assertThat(server.errorOf(inStylesheet("doc-available('/d/a.xml')"))).doesNotStartWith("no error");
        server.evaluate("unparsed-text-available('d/a.xml'), unparsed-text-available('d/b.xml'), "
                        + inStylesheet("doc-available('/d/b.xml')"))
                .is("true false false");
    }

    static String inStylesheet(String expression) {
        return "xslt:transform-text(<a/>, <xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'><xsl:output method='text'/>"
                + "<xsl:template match='/'><xsl:value-of select=\"" + expression
                + "\"/></xsl:template></xsl:stylesheet>)";
    }

    @Test
    void urisAreListedByCodePoint() {
        server.evaluate(
                        "let $names := ('b', 'B', 'a-b', 'a/b', 'ä', '&#xFF5E;', '&#x1F600;', 'a') return ($names ! db:put('d', <a/>, . || '.xml'), deep-equal(db:list('d'), sort($names ! (. || '.xml'))))")
                .is("true");
    }

    @Test
    void aDocumentAsDeepAsIsLegalIsStoredAndFound() {
        server.evaluate(
                        "db:put('d', parse-xml(string-join(((1 to 990) ! '<a>', 'deep', (1 to 990) ! '</a>'))), 'a.xml'), count(doc('d/a.xml')//a), string(search:search('deep')/@total)")
                .is("990 1");
    }

    @Slow
    @Test
    void largeRequestsPassNoLimitOfTheDatabase() {
        server.evaluate("sum((1 to 20000) ! xqrest:update('insert into ledger values (:n)', { 'n': string(.) }))")
                .is("20000");
        server.evaluate(
                        "db:put('d', <a/>, '7.xml'), count(cts:search(doc(), cts:document-query((1 to 70000) ! ('/d/' || . || '.xml'))))")
                .is("1");
        server.evaluate("(1 to 10000) ! db:put('d', <a/>, . || '.xml')").is(200);
        server.evaluate("db:drop('d'), count(uri-collection())").is("0");
    }

    @Test
    void countingAndThenWritingParsesNothing() {
        server.evaluate("(1 to 3) ! db:put('d', <a>word</a>, . || '.xml'), search:search('word')")
                .is(200);
        server.evaluate("db:optimize('d')").is(200);
        jdbc().update("update xqrest_document set content = ?, revision = concat('r', id)", (Object)
                "<a".getBytes(UTF_8));
        server.evaluate(
                        "db:put('d', <a/>, count(collection('d')) + count(cts:search(collection('d'), 'word')) || '.xml'), db:list('d')[last()]")
                .is("6.xml");
    }

    @Test
    void aUriWithoutALeadingSlashPrefersItsExactMatch() {
        server.evaluate(
                        "xdmp:document-insert('/d/a.xml', <rooted/>), name(doc('d/a.xml')/*), xdmp:document-insert('d/a.xml', <bare/>), name(doc('d/a.xml')/*)")
                .is("rooted bare");
        server.evaluate(
                        "name(doc('d/a.xml')/*), name(doc('/d/a.xml')/*), xdmp:document-delete('d/a.xml'), name(doc('d/a.xml')/*), doc('d/a.xml') is doc('/d/a.xml')")
                .is("bare rooted rooted true");
    }

    @Test
    void aCollectionIsReadHundredsOfDocumentsAtATime() {
        assertThat(statementsToRead(1000)).isBetween(1L, 20L);
    }

    private long statementsToRead(int documents) {
        server.evaluate("(1 to " + documents + ") ! db:put('d', <n>1</n>, . || '.xml')")
                .is(200);
        server.bean(DocumentStore.class).cache().invalidateAll();
        return Log.of(
                        StoreJdbc.class.getName(),
                        "http-",
                        () -> server.evaluate("sum(collection('d')/n)").is(String.valueOf(documents)))
                .stream()
                .filter(line -> line.startsWith("Executing prepared SQL statement"))
                .count();
    }

    @Slow
    @Test
    void acknowledgedWritesSurviveAKill() throws Exception {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("w.xqm"), """
                module namespace w = 'urn:w';
                declare %rest:path('/write/{$n}') function w:write($n) { ('a', 'b') ! db:put(., <d>{ (1 to 200) ! <e>{ . }</e> }</d>, $n || '.xml') };
                declare %rest:path('/whole') function w:whole() { string-join(collection('a')[count(d/e) = 200] ! db:path(.), ' ') };
                declare %rest:path('/paired') function w:paired() { deep-equal(db:list('a'), db:list('b')) and count(collection('a')[count(d/e) != 200]) = 0 };""");
        String[] settings = settings(newDatabase());
        Queue<String> acknowledged = new ConcurrentLinkedQueue<>();
        try (ServerProcess process = new ServerProcess(TestApplication.class, jar -> true, root, settings)) {
            CountDownLatch enough = new CountDownLatch(60);
            CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> IntStream.iterate(0, n -> n + 1)
                    .forEach(n -> {
                        process.request("GET", "/write/" + n).send().is(200);
                        acknowledged.add(n + ".xml");
                        enough.countDown();
                    }));
            assertThat(enough.await(Patience.FOR_A_CONDITION.toSeconds(), TimeUnit.SECONDS))
                    .isTrue();
            process.kill();
            assertThatThrownBy(writer::join).hasCauseInstanceOf(IOException.class);
        }
        try (Server restarted = Server.start(root, settings)) {
            assertThat(restarted.get("/whole").text().split(" ")).containsAll(acknowledged);
            restarted.get("/paired").is("true");
        }
    }

    @Slow
    @Test
    void aNewerFormatIsRefusedUntouched() {
        String later = newDatabase();
        JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(later));
        jdbc.execute("create table xqrest_format (version integer primary key)");
        jdbc.update("insert into xqrest_format values (4)");
        assertThatThrownBy(() -> Server.start(Server.temporaryFolder(), settings(later)))
                .rootCause()
                .hasMessageContaining("format version 4");
        assertThat(jdbc.queryForList("select version from xqrest_format", Integer.class))
                .containsExactly(4);
        assertThatThrownBy(() -> jdbc.execute("select * from xqrest_document"))
                .isInstanceOf(BadSqlGrammarException.class);
    }

    @Test
    void jsonOfALegalDepthIsStoredAndEchoed() {
        String arrays = "[".repeat(990) + "]".repeat(990);
        for (String result : List.of("$b", "db:put('d', $b, 'a.json'), db:get('d', 'a.json')")) {
            server.functions(
                            "declare %rest:POST('{$b}') %rest:path('/deep') %output:method('json') function t:deep($b) { "
                                    + result + " };")
                    .post("/deep", "application/json", arrays)
                    .is(arrays);
        }
    }
}
