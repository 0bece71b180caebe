package io.github.xqrest.store.sql;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.store.Schema;
import io.github.xqrest.work.DatabaseException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.init.ScriptException;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Creates and migrates the store's tables, and checks their format version. */
public final class SchemaManager {

    private static final Logger log = LoggerFactory.getLogger(SchemaManager.class);

    private final DataSource dataSource;
    private final Supplier<DataSource> unpooled;
    private final Schema.Initialization initialization;
    private final EmbeddedH2 file;
    private volatile @Nullable Platform platform;
    private volatile boolean prepared;
    /** Whether the tables are missing, and are to be created when the store is first used. */
    private volatile boolean awaitsFirstUse;

    /** Whether code has asked for the store. */
    private volatile boolean wanted;

    private volatile boolean needsMigration;

    private volatile int defaultIsolation = Connection.TRANSACTION_READ_COMMITTED;

    /** @param unpooled reaches the same database, for a thread whose own connection is in a transaction */
    public SchemaManager(
            DataSource dataSource,
            Supplier<DataSource> unpooled,
            Schema.Initialization initialization,
            EmbeddedH2 file) {
        this.file = file;
        this.unpooled = unpooled;
        this.dataSource = dataSource;
        this.initialization = initialization;
    }

    /** An application that never uses the store has to start, whatever its database is and whether or not it is up. */
    public void prepareAtStartUp() {
        try {
            prepare(true);
        } catch (DatabaseException down) {
            log.info("The document store is not ready: {}", down.getMessage());
        }
    }

    /**
     * Inspects the database the first time that it can be reached, and creates or migrates the tables if so configured. An embedded
     * database that has no store is left as it is.
     */
    public void prepare() {
        prepare(false);
    }

    private void prepare(boolean atStartUp) {
        if (prepared) {
            return;
        }
        try (Connection connection = connect()) {
            defaultIsolation = connection.getTransactionIsolation();
            StoreTables tables = new StoreTables(connection);
            awaitsFirstUse = initialization == Schema.Initialization.EMBEDDED
                    && tables.isEmbedded()
                    && tables.version(tables.platform()) == 0;
            String problem = awaitsFirstUse ? DatabaseSettings.problemOf(tables.platform(), tables.jdbc()) : null;
            if (problem != null) {
                log.warn("The document store cannot be used. {}", problem);
            }
            platform = awaitsFirstUse ? null : inspect(connection, true);
        } catch (SQLException | DataAccessException | QueryException unusable) {
            if (unusable instanceof ScriptException broken) {
                throw broken;
            }
            log.info("The document store is not ready: {}", unusable.getMessage());
        } catch (Schema.UnsuitableDatabaseException refused) {
            if (atStartUp) {
                throw refused;
            }
            log.warn("The document store cannot be used. {}", refused.getMessage());
        }
        prepared = true;
    }

    /** Whether the tables still await their first use. Asks the database, because another application may have created them. */
    public boolean isUnused(JdbcTemplate jdbc) {
        prepare();
        return awaitsFirstUse
                && Boolean.TRUE.equals(jdbc.execute((Connection connection) -> {
                    StoreTables tables = new StoreTables(connection);
                    return tables.version(tables.platform()) == 0;
                }));
    }

    private Connection connect() {
        try {
            return dataSource.getConnection();
        } catch (SQLException | RuntimeException down) {
            throw DatabaseException.unavailable(down);
        }
    }

    @Nullable
    public Platform knownPlatform() {
        return platform;
    }

    /** Whether the pool's default level is not READ COMMITTED. A transaction could then miss commits while it waits for a lock. */
    public boolean poolLevelDiffers() {
        return defaultIsolation != Connection.TRANSACTION_READ_COMMITTED;
    }

    /** Makes the store ready for use, and returns its platform. While the tables are not right, every call looks again and throws. */
    public Platform open(JdbcTemplate jdbc) {
        wanted = true;
        prepare();
        Platform known = platform;
        if (known == null) {
            known = requireNonNull(jdbc.execute((Connection connection) ->
                    awaitsFirstUse ? createAtFirstUse(connection) : inspect(connection, false)));
            platform = known;
        }
        file.reopenIfClosed(jdbc);
        return known;
    }

    public EmbeddedH2 file() {
        return file;
    }

    /**
     * Whether the application is known to have a store, or has asked for it while the database could not be reached. A stray call on a
     * database that has no store does not count, because any client could so take the application out of service.
     */
    public boolean isInUse() {
        return platform != null
                || needsMigration
                || initialization == Schema.Initialization.ALWAYS
                || (wanted && !prepared);
    }

    /** Uses an unpooled connection within a transaction, which H2 would commit for the DDL. The pool may have no connection left. */
    private synchronized Platform createAtFirstUse(Connection own) throws SQLException {
        Platform known = platform;
        if (known != null) {
            return known;
        }
        if (TransactionSynchronizationManager.isActualTransactionActive()) {
            try (Connection other = unpooled.get().getConnection()) {
                other.setSchema(own.getSchema());
                known = inspect(other, true);
            }
        } else {
            known = inspect(own, true);
        }
        platform = known;
        awaitsFirstUse = false;
        return known;
    }

    /** @param first whether this is the first look at the database, or the first use of an embedded one */
    private Platform inspect(Connection connection, boolean first) throws SQLException {
        StoreTables tables = new StoreTables(connection);
        Platform found = tables.platform();
        int version = tables.version(found);
        if (version > Schema.FORMAT_VERSION) {
            throw new Schema.TooNewException(version);
        }
        checkSettings(tables, found, version, first);
        if (version < Schema.FORMAT_VERSION
                && first
                && (initialization == Schema.Initialization.ALWAYS
                        || (initialization == Schema.Initialization.EMBEDDED && tables.isEmbedded()))) {
            tables.create();
            found = tables.platform();
            version = tables.version(found);
        }
        if (version != Schema.FORMAT_VERSION) {
            needsMigration = version > 0;
            throw QueryException.of("xqrest:store", tables.advice(found, version));
        }
        tables.warnOfHiddenStores(found);
        if (found instanceof H2Platform && !connection.getMetaData().getURL().contains(":mem:")) {
            file.adopt(connection, first);
        }
        return found;
    }

    /** Refuses a new store on an unsuitable database. A store that has documents must still open. */
    private void checkSettings(StoreTables tables, Platform found, int version, boolean first) {
        String problem = DatabaseSettings.problemOf(found, tables.jdbc());
        if (problem == null) {
            return;
        }
        if (version > 0 && tables.haveDocuments()) {
            log.warn("Export the documents of this store, and load them into a new one. {}", problem);
            return;
        }
        // An embedded H2 may have tables that the application has never asked for.
        boolean isExpected =
                initialization == Schema.Initialization.ALWAYS || (version > 0 && found instanceof PostgresPlatform);
        throw first && isExpected
                ? new Schema.UnsuitableDatabaseException(problem)
                : QueryException.of("xqrest:store", problem);
    }
}
