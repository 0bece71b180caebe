package io.github.xqrest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

@Slow
@ExtendWith(OutputCaptureExtension.class)
class H2SettingsTest {
    private static String url(String settings) {
        return "jdbc:h2:mem:" + UUID.randomUUID() + ";" + settings;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE;DEFAULT_NULL_ORDERING=HIGH",
                "MODE=MySQL;DATABASE_TO_LOWER=TRUE",
                "MODE=MariaDB",
                "MODE=MSSQLServer",
                "MODE=DB2",
                "MODE=Derby",
                "MODE=HSQLDB",
                "MODE=STRICT",
                "MODE=LEGACY;DATABASE_TO_UPPER=FALSE"
            })
    void theStoreWorksInAMode(String settings) {
        try (Server server = Server.start(
                Server.temporaryFolder(),
                "spring.datasource.url=" + url(settings),
                "xqrest.rest-api.documents.enabled=true")) {
            server.evaluate(
                            "(1 to 60) ! db:put('d', <o k='k{.}' n='{.}'>{ 'tea', 'w' || ., (1 to 150) ! 'leaf' }</o>, . || '.xml'), db:put('c', <a/>, 'a.xml'), db:put('c', <A/>, 'A.xml'),"
                                    + " db:put('c', <large>{ 1 to 9000 }</large>, 'l.xml'), db:put('c', '', 'e.txt'), xdmp:document-insert('/t.xml', <t/>, (), 'tag')")
                    .is(200);
            String queries = """
                    collection('c')/*/name(), count(collection('d')/o[@k = 'k7']), count(collection('d')/o), count(cts:search(collection('d'), 'tea')),
                    count(cts:search(doc(), 'tea w8')), count(collection('tag')), string-length(unparsed-text('c/e.txt')), count(xdmp:directory('/c/', '1')),
                    count(cts:search(collection('d'), cts:element-attribute-value-query(xs:QName('o'), xs:QName('k'), ('k9', 'k100')))),
                    count(cts:search(collection('d'), cts:element-attribute-range-query(xs:QName('o'), xs:QName('n'), '>', 50.5))),
                    count(search:search('tea', (), 56, 10)/search:result), count(cts:element-attribute-values(xs:QName('o'), xs:QName('k')))""";
            for (int time = 0; time < 2; time++) {
                server.evaluate(queries).is("a A large 1 60 60 1 1 0 3 1 10 5 60");
                assertThat(server.bean(DocumentStore.class).awaitIndexes(Patience.FOR_A_CONDITION))
                        .isTrue();
            }
            server.evaluate(
                            "replace value of node doc('d/2.xml')/o/@k with 'k7', db:delete('d', '3.xml'), db:drop('c'), xqrest:drop-index('words')")
                    .is(200);
            assertThat(server.bean(DocumentStore.class).awaitIndexes(Patience.FOR_A_CONDITION))
                    .isTrue();
            server.evaluate("count(collection('d')/o[@k = 'k7']), count(cts:search(collection('d'), 'tea'))")
                    .is("2 59");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "MODE=Oracle, MODE=Oracle",
        "IGNORECASE=TRUE, IGNORECASE",
        "COLLATION=ENGLISH STRENGTH PRIMARY, COLLATION=ENGLISH"
    })
    void aSettingThatWouldMixUpNamesIsRefusedByName(String settings, String name, CapturedOutput log) {
        try (Server server = Server.start(Server.temporaryFolder(), "spring.datasource.url=" + url(settings))) {
            assertThat(log).contains("The document store cannot be used. With " + name);
            server.evaluate("xqrest:query('select 1')?*").is("1");
            server.evaluate("db:put('d', <a/>, 'a.xml')").failsWith(name);
        }
    }

    @Test
    void aStoreThatAlreadyIgnoresCaseOpensButLosesNoDocument() {
        String url = url("IGNORECASE=TRUE;DB_CLOSE_DELAY=-1;USER=sa");
        DriverManagerDataSource source = new DriverManagerDataSource(url);
        new ResourceDatabasePopulator(new ClassPathResource("io/github/xqrest/store/schema-h2.sql")).execute(source);
        new JdbcTemplate(source)
                .update(
                        "INSERT INTO xqrest_document VALUES (0, '/d/a.xml', 'XML', 'application/xml', RANDOM_UUID(), STRINGTOUTF8('<a/>'))");
        try (Server server = Server.start(Server.temporaryFolder(), "spring.datasource.url=" + url)) {
            server.evaluate("db:put('d', <b/>, 'b.xml'), doc-available('d/A.xml')")
                    .is("false");
            server.evaluate("db:put('d', <A/>, 'A.xml')").failsWith("IGNORECASE");
            server.evaluate("db:drop('D')").failsWith("IGNORECASE");
            server.evaluate("collection('d')/*/name()").is("a b");
        }
    }
}
