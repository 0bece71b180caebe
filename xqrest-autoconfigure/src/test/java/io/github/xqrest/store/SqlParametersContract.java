package io.github.xqrest.store;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.core.JdbcTemplate;

/** SQL that works on H2 works on PostgreSQL too. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SqlParametersContract {
    private static final String ID = "6ba7b810-9dad-11d1-80b4-00c04fd430c8";

    private Server server;

    abstract String newDatabase();

    @BeforeAll
    void start() {
        server = Server.start(Server.temporaryFolder(), "spring.datasource.url=" + newDatabase());
        server.bean(JdbcTemplate.class)
                .execute("create table item (id uuid primary key, name varchar(20), amount int, made date)");
        server.evaluate("xqrest:update('insert into item values (:id, :name, :amount, :made)', { 'id': '" + ID
                        + "', 'name': 'tea', 'amount': '3', 'made': '2020-01-02' })")
                .is("1");
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "id = :x                                   | '" + ID + "' | 1",
                "id in (:x)                                | ('" + ID + "', random:uuid()) | 1",
                ":x is null                                | ()     | 1",
                ":x is not null                            | ()     | 0",
                "(:x is null or amount = :x)               | ()     | 1",
                "(:x is null or amount = :x)               | 4      | 0",
                "(:x is null or id = :x)                   | ()     | 1",
                "(:x is null or id = :x)                   | '" + ID + "' | 1",
                "(:x is null or made = :x)                 | xs:date('2020-01-02') | 1",
                "(:x is null or made < :x)                 | xs:dateTime('2021-01-02T00:00:00') | 1",
                "id = :x and concat(name, :x) like 'tea6%' | '" + ID + "' | 1",
                "name = :x                                 | '3'    | 0"
            })
    void aParameterTakesTheTypeOfItsPlace(String condition, String value, String count) {
        String query = "count(xqrest:query(\"select * from item where " + condition + "\", { 'x': " + value + " }))";
        server.evaluate(query + ", " + query).is(count + " " + count);
    }

    @Test
    void theDescriptionOfAnErrorHasTheDatabasesReason() {
        server.evaluate(
                        "try { xqrest:query('select colour from item') } catch * { matches($err:description, 'column .colour. (not found|does not exist)', 'i') }")
                .is("true");
    }
}
