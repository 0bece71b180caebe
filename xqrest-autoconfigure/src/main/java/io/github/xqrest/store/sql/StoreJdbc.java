package io.github.xqrest.store.sql;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.transaction.TimedJdbcTemplate;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.ResultSetExtractor;

/** Runs the store's statements. Can send a statement together with the next query, which saves a round trip. */
public final class StoreJdbc extends TimedJdbcTemplate {

    private final ThreadLocal<@Nullable String> unsent;
    private final Supplier<@Nullable Platform> platform;

    /** Creates the template for statements that may take long, or return many rows. */
    public StoreJdbc(DataSource dataSource, Supplier<@Nullable Platform> platform) {
        this(dataSource, new ThreadLocal<>(), platform, true);
    }

    private StoreJdbc(
            DataSource dataSource,
            ThreadLocal<@Nullable String> unsent,
            Supplier<@Nullable Platform> platform,
            boolean slow) {
        super(dataSource, () -> platform.get() instanceof H2Platform, slow);
        this.unsent = unsent;
        this.platform = platform;
    }

    /** Returns a template for reads and writes by key. */
    public StoreJdbc forLookups() {
        return new StoreJdbc(requireNonNull(getDataSource()), unsent, platform, false);
    }

    /** Sends the first statement ahead of the others, or alone if there are no others. */
    public <T extends @Nullable Object> T withLeadingStatement(String first, Supplier<T> others) {
        String earlier = unsent.get();
        unsent.set(earlier == null ? first : earlier + "; " + first);
        try {
            return others.get();
        } finally {
            String left = takeUnsent();
            if (left != null) {
                execute(left);
            }
        }
    }

    private @Nullable String takeUnsent() {
        String first = unsent.get();
        if (first != null) {
            unsent.remove();
        }
        return first;
    }

    @Override
    public <T extends @Nullable Object> T query(
            String sql, @Nullable PreparedStatementSetter values, ResultSetExtractor<T> extractor) {
        String first = values == null ? null : takeUnsent();
        if (first == null) {
            return super.query(sql, values, extractor);
        }
        return execute(first + "; " + sql, (PreparedStatement both) -> {
            requireNonNull(values).setValues(both);
            boolean isQuery = both.execute();
            while (!isQuery && both.getUpdateCount() >= 0) {
                isQuery = both.getMoreResults();
            }
            try (ResultSet rows = both.getResultSet()) {
                return extractor.extractData(rows);
            }
        });
    }

    /** JdbcTemplate calls this before every kind of statement, so a pending first statement cannot be overtaken. */
    @Override
    protected void applyStatementSettings(Statement statement) throws SQLException {
        String first = takeUnsent();
        if (first != null) {
            execute(first);
        }
        super.applyStatementSettings(statement);
    }
}
