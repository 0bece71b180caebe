package io.github.xqrest.store.sql;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.store.Schema;
import io.github.xqrest.work.DatabaseException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.init.ScriptUtils;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Creates and migrates the store's tables, and checks their format version. */
public final class SchemaManager {

    private static final Logger log = LoggerFactory.getLogger(SchemaManager.class);
    private static final long CREATION_LOCK = 0x787172657374L;

    private final DataSource dataSource;
    private final Supplier<DataSource> unpooled;
    private final Schema.Initialization initialization;
    private volatile @Nullable Platform platform;
    private volatile boolean prepared;
    /** Whether the tables are missing, and are to be created when the store is first used. */
    private volatile boolean awaitsFirstUse;

    private volatile @Nullable H2File file;
    private volatile int defaultIsolation = Connection.TRANSACTION_READ_COMMITTED;

    /** @param unpooled reaches the same database, for a thread whose own connection is in a transaction */
    public SchemaManager(DataSource dataSource, Supplier<DataSource> unpooled, Schema.Initialization initialization) {
        this.unpooled = unpooled;
        this.dataSource = dataSource;
        this.initialization = initialization;
    }

    /** An application that never uses the store has to start, whatever its database is and whether or not it is up. */
    public void prepareAtStartUp() {
        try {
            prepare();
        } catch (DatabaseException down) {
            log.info("The document store is not ready: {}", down.getMessage());
        }
    }

    /**
     * Inspects the database the first time that it can be reached, and creates or migrates the tables if so configured. An embedded
     * database that has no store is left as it is.
     */
    public void prepare() {
        if (prepared) {
            return;
        }
        try (Connection connection = connect()) {
            defaultIsolation = connection.getTransactionIsolation();
            awaitsFirstUse = initialization == Schema.Initialization.EMBEDDED
                    && isEmbedded(connection)
                    && version(connection) == 0;
            platform = awaitsFirstUse ? null : inspect(connection, true);
        } catch (SQLException | QueryException unusable) {
            log.info("The document store is not ready: {}", unusable.getMessage());
        }
        prepared = true;
    }

    /** Whether the tables still await their first use. Asks the database, because another application may have created them. */
    public boolean isUnused(JdbcTemplate jdbc) {
        prepare();
        return awaitsFirstUse && Boolean.TRUE.equals(jdbc.execute((Connection connection) -> version(connection) == 0));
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
        prepare();
        Platform known = platform;
        if (known == null) {
            known = requireNonNull(jdbc.execute((Connection connection) ->
                    awaitsFirstUse ? createAtFirstUse(connection) : inspect(connection, false)));
            platform = known;
        }
        return known;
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

    private static boolean isEmbedded(Connection connection) throws SQLException {
        DatabaseMetaData database = connection.getMetaData();
        return database.getDatabaseProductName().equals("H2")
                && !database.getURL().matches("jdbc:h2:(tcp|ssl):.*");
    }

    private Platform inspect(Connection connection, boolean mayCreate) throws SQLException {
        DatabaseMetaData database = connection.getMetaData();
        Platform found = switch (database.getDatabaseProductName()) {
            case "H2" -> new H2Platform(database.getURL());
            case "PostgreSQL" -> new PostgresPlatform();
            default ->
                throw QueryException.of(
                        "xqrest:store",
                        "The document store needs H2 or PostgreSQL, but the DataSource is "
                                + database.getDatabaseProductName()
                                + ". Give the store one of its own, marked with @XqrestDataSource.");
        };

        if (version(connection) < Schema.FORMAT_VERSION
                && mayCreate
                && (initialization == Schema.Initialization.ALWAYS
                        || (initialization == Schema.Initialization.EMBEDDED && isEmbedded(connection)))) {
            create(connection, found);
        }
        int version = version(connection);
        if (version > Schema.FORMAT_VERSION) {
            throw new Schema.TooNewException(version);
        }
        if (version < Schema.FORMAT_VERSION) {
            throw QueryException.of(
                    "xqrest:store",
                    (version == 0
                                    ? "The store's tables are missing."
                                    : "The store has format version " + version + ", and needs a migration.")
                            + " Set xqrest.store.initialize-schema=always, or run " + found.script()
                            + " from the xqrest jar.");
        }
        if (found instanceof H2Platform && mayCreate && !database.getURL().contains(":mem:")) {
            // By default H2 acknowledges a commit up to half a second before it writes it.
            execute(connection, "SET WRITE_DELAY 0");
            maintain(connection);
        }
        return found;
    }

    /** Creates or migrates the tables. H2 commits each statement of the script, so each is idempotent, and the version comes last. */
    private static synchronized void create(Connection connection, Platform platform) throws SQLException {
        boolean autoCommit = connection.getAutoCommit();
        connection.setAutoCommit(false);
        try {
            if (platform instanceof PostgresPlatform) {
                // Instances that start together would otherwise collide.
                execute(connection, "SELECT pg_advisory_xact_lock(" + CREATION_LOCK + ")");
            }
            if (version(connection) < Schema.FORMAT_VERSION) {
                ScriptUtils.executeSqlScript(
                        connection, new ClassPathResource(platform.script(), SchemaManager.class.getClassLoader()));
            }
            connection.commit();
        } finally {
            connection.rollback();
            connection.setAutoCommit(autoCommit);
        }
    }

    private synchronized void maintain(Connection connection) {
        try {
            file = file != null ? file : H2File.maintain(connection);
        } catch (SQLException | ReflectiveOperationException | LinkageError otherH2) {
            log.warn(
                    "With this H2 or connection pool, the database file grows under many writes, and a kill can lose the last ones: {}",
                    otherH2.toString());
        }
    }

    public void afterCommit() {
        H2File maintained = file;
        if (maintained != null) {
            maintained.updateHeader();
        }
    }

    public void close() {
        H2File maintained = file;
        if (maintained != null) {
            maintained.close();
        }
    }

    private static int version(Connection connection) throws SQLException {
        String table = connection.getMetaData().storesUpperCaseIdentifiers() ? "XQREST_FORMAT" : "xqrest_format";
        try (ResultSet tables = connection.getMetaData().getTables(null, connection.getSchema(), table, null)) {
            if (!tables.next()) {
                return 0;
            }
        }
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT max(version) FROM xqrest_format")) {
            return row.next() ? row.getInt(1) : 0;
        }
    }

    private static void execute(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
