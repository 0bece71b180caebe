package io.github.xqrest.store.sql;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.store.Schema;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.init.ScriptUtils;
import org.springframework.util.CollectionUtils;

/** The store's tables, as one connection finds them. */
record StoreTables(Connection connection) {
    private static final Logger log = LoggerFactory.getLogger(StoreTables.class);
    private static final long CREATION_LOCK = 0x787172657374L;
    private static final String SCHEMAS_WITH_A_STORE = """
            SELECT n.nspname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
            WHERE c.relname = 'xqrest_format' AND (n.nspname = ANY(current_schemas(false))) = ?
            ORDER BY array_position(current_schemas(false), n.nspname), 1""";

    JdbcTemplate jdbc() {
        return new JdbcTemplate(new SingleConnectionDataSource(connection, true));
    }

    boolean isEmbedded() throws SQLException {
        DatabaseMetaData database = connection.getMetaData();
        return database.getDatabaseProductName().equals("H2")
                && !database.getURL().matches("jdbc:h2:(tcp|ssl):.*");
    }

    Platform platform() throws SQLException {
        DatabaseMetaData database = connection.getMetaData();
        return switch (database.getDatabaseProductName()) {
            case "H2" -> new H2Platform(database.getURL(), connection.getSchema());
            case "PostgreSQL" ->
                new PostgresPlatform(
                        database.getURL().replaceFirst("\\?.*", ""),
                        requireNonNullElse(
                                CollectionUtils.firstElement(schemasWithAStore(true)),
                                String.valueOf(connection.getSchema())));
            default ->
                throw QueryException.of(
                        "xqrest:store",
                        "The document store needs H2 or PostgreSQL, but the DataSource is "
                                + database.getDatabaseProductName()
                                + ". Give the store one of its own, marked with @XqrestDataSource.");
        };
    }

    /** @param onPath true for those in PostgreSQL's search path, in its order, and false for the others */
    private List<String> schemasWithAStore(boolean onPath) {
        return Sql.of(SCHEMAS_WITH_A_STORE, onPath).strings(jdbc());
    }

    /** Returns the format version, or 0 if there are no tables. */
    int version(Platform platform) throws SQLException {
        if (platform instanceof PostgresPlatform ? schemasWithAStore(true).isEmpty() : !existOnH2()) {
            return 0;
        }
        return (int) Sql.of("SELECT max(version) FROM xqrest_format").number(jdbc());
    }

    private boolean existOnH2() throws SQLException {
        String table = connection.getMetaData().storesUpperCaseIdentifiers() ? "XQREST_FORMAT" : "xqrest_format";
        try (ResultSet tables = connection.getMetaData().getTables(null, connection.getSchema(), table, null)) {
            return tables.next();
        }
    }

    boolean haveDocuments() {
        return Sql.of("SELECT 1 FROM xqrest_document").first(1).numbers(jdbc()).length > 0;
    }

    void warnOfHiddenStores(Platform platform) {
        List<String> schemas = platform instanceof PostgresPlatform ? schemasWithAStore(true) : List.of();
        if (schemas.size() > 1) {
            log.warn("The search_path has stores in the schemas {}. The first hides the others.", schemas);
        }
    }

    /** Returns advice for a database that has no tables of the present format. */
    String advice(Platform platform, int version) {
        List<String> elsewhere =
                version == 0 && platform instanceof PostgresPlatform ? schemasWithAStore(false) : List.of();
        return (version == 0
                        ? "The store's tables are missing."
                        : "The store has format version " + version + ", and needs a migration.")
                + (elsewhere.isEmpty()
                        ? ""
                        : " The schemas " + elsewhere
                                + " have a store, but are not in the search_path. To use one of them, set currentSchema. For a new store:")
                + " Set xqrest.store.initialize-schema=always, or run " + platform.script() + " from the xqrest jar.";
    }

    /** Creates or migrates the tables. H2 commits each statement of the script, so each is idempotent, and the version comes last. */
    void create() throws SQLException {
        synchronized (StoreTables.class) {
            boolean autoCommit = connection.getAutoCommit();
            connection.setAutoCommit(false);
            try {
                if (platform() instanceof PostgresPlatform) {
                    // Instances that start together would otherwise collide.
                    jdbc().execute("SELECT pg_advisory_xact_lock(" + CREATION_LOCK + ")");
                }
                Platform platform = platform();
                if (version(platform) < Schema.FORMAT_VERSION) {
                    if (platform instanceof PostgresPlatform postgres) {
                        // New tables would otherwise go to the first schema of the path, and hide those that are being
                        // migrated.
                        Sql.of("SELECT set_config('search_path', quote_ident(?), true)", postgres.schema())
                                .strings(jdbc());
                    }
                    for (String script : scriptsFrom(version(platform), platform)) {
                        ScriptUtils.executeSqlScript(
                                connection, new ClassPathResource(script, StoreTables.class.getClassLoader()));
                    }
                }
                connection.commit();
            } finally {
                connection.rollback();
                connection.setAutoCommit(autoCommit);
            }
        }
    }

    private static List<String> scriptsFrom(int version, Platform platform) {
        return version == 0
                ? List.of(platform.script())
                : IntStream.range(version, Schema.FORMAT_VERSION)
                        .mapToObj(platform::migration)
                        .toList();
    }
}
