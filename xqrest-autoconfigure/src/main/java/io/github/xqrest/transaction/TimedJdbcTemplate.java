package io.github.xqrest.transaction;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.limits.Deadline;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementCreator;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.ResultSetExtractor;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Gives each statement the time that is left to the unit of work, whoever has begun the transaction. */
public class TimedJdbcTemplate extends JdbcTemplate {
    private static final int ROWS_AT_ONCE = 1000;

    private final BooleanSupplier isH2;
    private final boolean slow;

    /** @param slow false for statements by key. On H2 they get no timeout, which would make H2 parse every statement anew. */
    public TimedJdbcTemplate(DataSource dataSource, BooleanSupplier isH2, boolean slow) {
        super(dataSource);
        this.isH2 = isH2;
        this.slow = slow;
    }

    @Override
    public <T extends @Nullable Object> T query(
            PreparedStatementCreator statement,
            @Nullable PreparedStatementSetter values,
            ResultSetExtractor<T> extractor) {
        return limitedOnH2(() -> super.query(statement, values, extractor));
    }

    @Override
    protected int update(PreparedStatementCreator statement, @Nullable PreparedStatementSetter values) {
        return limitedOnH2(() -> super.update(statement, values));
    }

    /** H2 keeps a timeout for the whole connection, so the earlier one has to be restored for its next user. */
    private <T extends @Nullable Object> T limitedOnH2(Supplier<T> statement) {
        if (!slow || secondsLeft() == 0 || !isH2.getAsBoolean()) {
            return statement.get();
        }
        return execute((Statement session) -> {
            int before = session.getQueryTimeout();
            try {
                limit(session);
                return statement.get();
            } finally {
                if (!session.isClosed()) {
                    session.setQueryTimeout(before);
                }
            }
        });
    }

    @Override
    protected void applyStatementSettings(Statement statement) throws SQLException {
        if (slow) {
            // Without a fetch size, PostgreSQL's driver reads the whole result before the memory limit can stop it.
            statement.setFetchSize(ROWS_AT_ONCE);
        }
        // On a server any statement can wait without end, for instance behind VACUUM FULL.
        if (!isH2.getAsBoolean()) {
            limit(statement);
        }
    }

    private void limit(Statement statement) throws SQLException {
        if (slow) {
            DataSourceUtils.applyTransactionTimeout(statement, getDataSource());
        }
        int left = secondsLeft();
        if (left > 0 && (statement.getQueryTimeout() == 0 || left < statement.getQueryTimeout())) {
            statement.setQueryTimeout(left);
        }
    }
    /** Goes by the unit of work or, while that commits, by its transaction. Returns 0 in the background, where there is no limit. */
    private int secondsLeft() {
        Deadline deadline = Deadline.current();
        long millis;
        if (deadline != null) {
            millis = deadline.timeLeft().toMillis();
        } else if (TransactionSynchronizationManager.getResource(requireNonNull(getDataSource()))
                        instanceof ConnectionHolder bound
                && bound.getDeadline() != null) {
            millis = bound.getDeadline().toInstant().toEpochMilli() - System.currentTimeMillis();
        } else {
            return 0;
        }
        return (int) Math.min(Integer.MAX_VALUE / 1000, Math.max(0, millis) / 1000 + 1);
    }
}
