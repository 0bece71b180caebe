package io.github.xqrest.transaction;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.jdbc.UncategorizedSQLException;

class SqlErrorsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "08006 | An I/O error occurred                                                 | true",
                "53100 | could not extend file                                                 | true",
                "90098 | The database has been closed                                          | true",
                "HY000 | General error: org.h2.mvstore.MVStoreException: Writing to x failed   | true",
                "      | Connection is closed                                                  | true",
                "HY000 | General error: java.lang.IllegalStateException                        | false",
                "22001 | Value too long: org.h2.mvstore.MVStoreException                       | false"
            })
    void anOutageIsToldFromAFaultOfTheStatement(String state, String message, boolean isOutage) {
        RuntimeException failure = new UncategorizedSQLException("task", "INSERT", new SQLException(message, state));
        assertThat(SqlErrors.isOutage(SqlErrors.translate(failure))).isEqualTo(isOutage);
    }
}
