package io.github.xqrest.transaction;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.work.DatabaseException;
import io.github.xqrest.work.UnitOfWork;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Runs {@code xqrest:query} and {@code xqrest:update} in a transaction, and keeps their statements from committing documents. */
record ApplicationSql(UnitOfWork work, ManagedDataSource source, SqlTransaction transaction, ParameterTypes types) {
    private static final Logger log = LoggerFactory.getLogger(ApplicationSql.class);

    GroundedValue query(SqlText sql, Map<String, GroundedValue> parameters) {
        transaction.note(sql.onlySelects() ? SqlTransaction.Use.SELECT : SqlTransaction.Use.QUERY);
        return statementsOn(transaction.jdbc()).query(sql.text(), parameters);
    }

    /** Runs an update, which may be a statement that ends the transaction, as DDL and {@code TRUNCATE} do on H2. */
    int update(SqlText sql, Map<String, GroundedValue> parameters) {
        transaction.note(SqlTransaction.Use.QUERY);
        if (!sql.endsTransaction() && !(sql.commitsOnH2() && transaction.product() == DatabaseProduct.H2)) {
            transaction.note(SqlTransaction.Use.UPDATE);
            return statementsOn(transaction.jdbc()).update(sql.text(), parameters);
        }
        if (transaction.hasWrittenDocuments()) {
            return updateOnAnotherConnection(sql, parameters);
        }
        if (!sql.endsTransaction() && transaction.hasUncommittedChanges()) {
            log.warn("H2 commits the rows changed so far in order to run this statement. Run it first: {}", sql.text());
        }
        transaction.noteCommittedByStatement();
        return statementsOn(transaction.jdbc()).updateAndCommit(sql.text(), parameters);
    }

    private int updateOnAnotherConnection(SqlText sql, Map<String, GroundedValue> parameters) {
        // Another connection would not see the rows that this one has changed.
        if (!sql.isDdl() || transaction.mayHaveChangedRows() || !transaction.isNew()) {
            throw QueryException.of(
                    "xqrest:sql",
                    "This statement would end the transaction, in which documents have been written. Run it before the first write.");
        }
        work.markNotRetryable();
        try (Connection other = source.target().getConnection()) {
            return statementsOn(new JdbcTemplate(new SingleConnectionDataSource(other, true)))
                    .updateAndCommit(sql.text(), parameters);
        } catch (SQLException failure) {
            throw DatabaseException.unavailable(failure);
        }
    }

    private Statements statementsOn(JdbcTemplate jdbc) {
        return new Statements(jdbc, work.engine().xml(), types, transaction::failAsDeadlockVictim);
    }
}
