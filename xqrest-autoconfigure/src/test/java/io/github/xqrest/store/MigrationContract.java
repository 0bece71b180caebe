package io.github.xqrest.store;

import static io.github.xqrest.support.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.store.sql.EmbeddedH2;
import io.github.xqrest.store.sql.SchemaManager;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

/** What a release with an earlier format has stored opens whole. */
@Slow
abstract class MigrationContract {
    abstract String newDatabase();

    private static String platform(String url) {
        return url.split(":")[1];
    }

    private String ofFormat(int format) {
        String url = newDatabase();
        ResourceDatabasePopulator dump =
                new ResourceDatabasePopulator(new ClassPathResource("format-" + format + "/" + platform(url) + ".sql"));
        dump.setSqlScriptEncoding("UTF-8");
        dump.execute(new DriverManagerDataSource(url));
        return url;
    }

    private static void assertWhole(String url, String... more) {
        try (Server server = Server.start(Server.temporaryFolder(), StoreContract.settings(url, more))) {
            server.evaluate("db:list(), db:list('shop'), xdmp:document-get-collections('loose.xml')")
                    .is("empty shop a.xml c.xml d.json deep/b.xml e.txt f.bin g.txt open urgent");
            server.evaluate("doc('shop/a.xml')")
                    .is(
                            "<order xmlns:n=\"urn:n\" id=\"o1\"><!--kept--><customer>Ada</customer><n:note>Green tea</n:note></order>");
            server.evaluate(
                            "string-length(doc('shop/c.xml')), db:get('shop', 'd.json')?customer, unparsed-text('shop/e.txt'), string(xs:hexBinary(db:get-binary('shop', 'f.bin'))), string-length(unparsed-text('shop/g.txt'))")
                    .is("420 Ada plain tea 00FF80 0");
            server.functions("""
                    declare %rest:path('/find') function t:find() {
                      collection('shop')/order[customer = 'Böhm']/string(@id), count(collection('urgent')/order),
                      cts:search(doc(), cts:and-query(('whereas', 'ไทย', cts:element-value-query(xs:QName('customer'), 'bohm'))))/order/string(@id) };
                    declare %rest:path('/write') function t:write() { db:put('shop', <order id='o4'><customer>Böhm</customer></order>, 'new.xml'), rename node doc('loose.xml')/* as 'other' };""");
            server.get("/find").is("o2 1 o2");
            assertThat(server.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                    .isTrue();
            server.get("/find").is("o2 1 o2");
            server.get("/write").is(200);
            server.get("/find").is("o2 o4 0 o2");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void instancesThatStartTogetherMigrateOnce(int format) {
        String url = ofFormat(format);
        DriverManagerDataSource source = new DriverManagerDataSource(url);
        Stream.generate(() -> CompletableFuture.runAsync(() -> open(source), instance -> new Thread(instance).start()))
                .limit(4)
                .toList()
                .forEach(CompletableFuture::join);
        assertWhole(url, "xqrest.store.initialize-schema=never");
        // A writer of format 1 asks for this first, and would otherwise pass the new indexes by.
        assertThatThrownBy(() -> new JdbcTemplate(source).execute("SELECT name FROM xqrest_field"))
                .isInstanceOf(BadSqlGrammarException.class);
    }

    private static void open(DataSource source) {
        SchemaManager schema =
                new SchemaManager(source, () -> source, Schema.Initialization.ALWAYS, new EmbeddedH2(() -> {}));
        schema.prepareAtStartUp();
        schema.file().close();
        assertThat(schema.knownPlatform()).isNotNull();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void theScriptsOfTheStepsGiveTheTablesOfANewStore(int format) {
        String url = ofFormat(format);
        for (int from = format; from < Schema.FORMAT_VERSION; from++) {
            new ResourceDatabasePopulator(new ClassPathResource("io/github/xqrest/store/migrate-" + from + "-to-"
                            + (from + 1) + "-" + platform(url) + ".sql"))
                    .execute(new DriverManagerDataSource(url));
        }
        String fresh = newDatabase();
        open(new DriverManagerDataSource(fresh));
        assertThat(columnsOf(url)).isNotEmpty().isEqualTo(columnsOf(fresh));
        assertWhole(url, "xqrest.store.initialize-schema=never");
    }

    private static List<String> columnsOf(String url) {
        // H2 keeps this column of format 1, because it would copy the table to drop it.
        return new JdbcTemplate(new DriverManagerDataSource(url))
                .queryForList(
                        "SELECT lower(table_name || ' ' || column_name || ' ' || data_type) FROM information_schema.columns WHERE lower(table_name) LIKE 'xqrest%' AND lower(column_name) <> 'indexed_fields' ORDER BY 1",
                        String.class);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aMigrationThatBrokeOffAfterAnyStatementIsFinished(int format) throws IOException {
        String url = ofFormat(format);
        List<String> statements =
                List.of(new ClassPathResource("io/github/xqrest/store/schema-" + platform(url) + ".sql")
                        .getContentAsString(UTF_8)
                        .replaceAll("--.*", "")
                        .strip()
                        .split(";"));
        JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
        for (int reached = 1; reached < statements.size(); reached++) {
            jdbc.batchUpdate(statements.subList(0, reached).toArray(String[]::new));
            assertThat(jdbc.queryForObject("SELECT max(version) FROM xqrest_format", Integer.class))
                    .isEqualTo(format);
        }
        assertWhole(url);
    }

    @Test
    void whereTheSchemaIsNotOursToChangeTheErrorNamesTheScript() {
        String url = ofFormat(1);
        try (Server server = Server.start(
                Server.temporaryFolder(), StoreContract.settings(url, "xqrest.store.initialize-schema=never"))) {
            server.evaluate("try { db:list() } catch * { $err:description }")
                    .has("format version 1")
                    .has("schema-" + platform(url) + ".sql");
            assertThat(server.bean(JdbcTemplate.class).queryForList("SELECT name FROM xqrest_field", String.class))
                    .containsExactly("{}customer");
            new ResourceDatabasePopulator(
                            new ClassPathResource("io/github/xqrest/store/schema-" + platform(url) + ".sql"))
                    .execute(server.bean(DataSource.class));
            server.evaluate("db:list()").is("empty shop");
        }
        assertWhole(url, "xqrest.store.initialize-schema=never");
    }

    @Test
    void anIndexThatAKillInterruptsIsFinishedByAnotherInstance() throws IOException, InterruptedException {
        String url = ofFormat(1);
        DriverManagerDataSource source = new DriverManagerDataSource(url);
        open(source);
        // The first instance cannot finish the index, however late the kill comes.
        new JdbcTemplate(source)
                .execute("ALTER TABLE xqrest_index ADD CONSTRAINT unfinished CHECK (next_document < 3000)");
        Path root = Server.temporaryFolder();
        Files.writeString(
                root.resolve("t.xqm"),
                "module namespace t = 'urn:t'; declare %rest:POST('{$q}') %rest:path('/run') function t:run($q) { xquery:eval($q) };");
        try (ServerProcess first =
                new ServerProcess(TestApplication.class, jar -> true, root, StoreContract.settings(url))) {
            Function<String, Answer> run = query ->
                    first.request("POST", "/run").body("text/plain", query).send();
            run.apply(
                            "(1 to 4000) ! db:put('n', <n a='{ . mod 100 }'>word{ . mod 100 } and some more to index</n>, . || '.xml')")
                    .is(200);
            run.apply(
                            "cts:search(xdmp:directory('/shop/'), cts:element-attribute-value-query(xs:QName('n'), xs:QName('a'), '7'))")
                    .is(200);
            eventually(() -> run.apply("exists(xqrest:query('select 1 from xqrest_index where next_document > 100'))")
                    .is("true"));
        }
        new JdbcTemplate(source).execute("ALTER TABLE xqrest_index DROP CONSTRAINT unfinished");
        try (Server second = Server.start(Server.temporaryFolder(), StoreContract.settings(url))) {
            DocumentStore database = second.bean(DocumentStore.class);
            assertThat(database.indexes()).anyMatch(index -> !index.ready());
            assertThat(database.awaitIndexes(Duration.ofMinutes(1))).isTrue();
            second.evaluate(
                            "count(cts:search(doc(), cts:element-attribute-value-query(xs:QName('n'), xs:QName('a'), '7')))")
                    .is("40");
            assertThat(database.scanned().total()).as("%s", database.indexes()).isZero();
        }
    }
}
