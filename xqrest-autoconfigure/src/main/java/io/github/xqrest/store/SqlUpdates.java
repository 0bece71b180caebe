package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.work.UnitOfWork;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/**
 * Runs the application's SQL updates on the store's connection. Some would end the transaction, as {@code CREATE TABLE} and
 * {@code TRUNCATE} do on H2, and yet its documents must be stored only if all of it succeeds.
 */
final class SqlUpdates {
    private static final Logger log = LoggerFactory.getLogger(SqlUpdates.class);

    private final Database database;
    private final Transaction transaction;
    private final UnitOfWork work;
    private boolean changedRows;

    SqlUpdates(Database database, Transaction transaction, UnitOfWork work) {
        this.database = database;
        this.transaction = transaction;
        this.work = work;
    }

    int run(SqlText sql, Map<String, GroundedValue> parameters) {
        Statements statements = transaction.statements();
        if (!sql.endsTransaction() && !(sql.commitsOnH2() && database.isH2())) {
            changedRows = true;
            return statements.update(sql.text(), parameters);
        }
        if (hasWrittenDocuments()) {
            return runApart(sql, parameters, statements);
        }
        if (!sql.endsTransaction() && database.hasUncommittedChanges()) {
            log.warn("H2 commits the rows changed so far in order to run this statement. Run it first: {}", sql.text());
        }
        changedRows = false;
        work.markNotRetryable();
        return statements.updateAndCommit(sql.text(), parameters);
    }

    /** In this work, or earlier in the caller's transaction. */
    private boolean hasWrittenDocuments() {
        return transaction.hasWrittenStore()
                || (!transaction.isNew()
                        && HeldLocks.ofRunningTransaction(database).isForWriting());
    }

    private int runApart(SqlText sql, Map<String, GroundedValue> parameters, Statements statements) {
        // Another connection would not see the rows that this one has changed.
        if (!sql.isDefinition() || changedRows || transaction.hasRunJava() || !transaction.isNew()) {
            throw QueryException.of(
                    "xqrest:sql",
                    "This statement would end the transaction, in which documents have been written. Run it before the first write.");
        }
        work.markNotRetryable();
        try (Connection apart =
                Database.keyOf(requireNonNull(database.jdbc().getDataSource())).getConnection()) {
            return statements
                    .on(new JdbcTemplate(new SingleConnectionDataSource(apart, true)))
                    .updateAndCommit(sql.text(), parameters);
        } catch (SQLException failure) {
            throw StoreException.unavailable(failure);
        }
    }
}
