package io.github.xqrest.support;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.atomic.AtomicInteger;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.postgresql.PostgreSQLContainer;

/**
 * One real PostgreSQL for all tests. It runs from the installation that {@code postgres.home} names, or else in a container where Docker
 * is present, or else from embedded binaries.
 */
public final class Postgres {
    private static final String PASSWORD = "postgres";
    private static final int PORT = start();
    private static final AtomicInteger DATABASES = new AtomicInteger();

    private Postgres() {}

    private static int start() {
        String home = System.getProperty("postgres.home", "");
        if (home.isEmpty() && DockerClientFactory.instance().isDockerAvailable()) {
            PostgreSQLContainer container = new PostgreSQLContainer("postgres:17-alpine")
                    .withUsername("postgres")
                    .withPassword(PASSWORD)
                    .withCreateContainerCmdModifier(command -> command.getHostConfig()
                            .withPortBindings(com.github.dockerjava.api.model.PortBinding.parse("127.0.0.1::5432")));
            container.start();
            return container.getFirstMappedPort();
        }
        try {
            return home.isEmpty()
                    ? EmbeddedPostgres.builder()
                            .setServerConfig("listen_addresses", "127.0.0.1")
                            .start()
                            .getPort()
                    : InstalledPostgres.start(Path.of(home));
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    public static int port() {
        return PORT;
    }

    /** The JDBC URL of a new, empty database. */
    public static String newDatabase() {
        return newDatabase("");
    }

    /** @param options of {@code CREATE DATABASE} */
    public static String newDatabase(String options) {
        String name = "test" + DATABASES.incrementAndGet();
        try (Connection connection = DriverManager.getConnection(url("postgres"));
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE DATABASE " + name + " " + options);
        } catch (SQLException error) {
            throw new IllegalStateException(error);
        }
        return url(name);
    }

    private static String url(String database) {
        return "jdbc:postgresql://127.0.0.1:" + PORT + "/" + database + "?user=postgres&password=" + PASSWORD;
    }
}
