package io.github.xqrest.store.sql;

import static java.util.Objects.requireNonNull;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.ResultSetExtractor;

/** Runs the store's statements. Can send a statement together with the next query, which saves a round trip. */
public final class StoreJdbc extends JdbcTemplate {
    private final ThreadLocal<@Nullable String> unsent;
    private final boolean timed;

    public StoreJdbc(DataSource dataSource) {
        this(dataSource, new ThreadLocal<>(), true);
    }

    private StoreJdbc(DataSource dataSource, ThreadLocal<@Nullable String> unsent, boolean timed) {
        super(dataSource);
        this.unsent = unsent;
        this.timed = timed;
    }

    /** Returns a template for reads by key. They wait for no lock, and a timeout would make H2 parse every statement anew. */
    public StoreJdbc withoutTimeouts() {
        return new StoreJdbc(requireNonNull(getDataSource()), unsent, false);
    }

    /** Sends the first statement ahead of the others, or alone if there are no others. */
    public <T extends @Nullable Object> T withLeadingStatement(String first, Supplier<T> others) {
        unsent.set(first);
        try {
            return others.get();
        } finally {
            if (takeUnsent() != null) {
                execute(first);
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
            both.execute();
            both.getMoreResults();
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
        if (timed) {
            super.applyStatementSettings(statement);
        }
    }
}
