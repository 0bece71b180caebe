package io.github.xqrest.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.FileSystemUtils;

/**
 * A real application on a loopback port, whose XQuery each test replaces:
 *
 * <pre>{@code
 * server.functions("declare %rest:path('/hi') function t:hi() { 'hello' };").get("/hi").is("hello");
 * }</pre>
 */
public final class Server implements AutoCloseable {
    private static final Map<List<String>, Server> SHARED = new HashMap<>();
    private static final AtomicLong LAST_WRITE_MILLIS = new AtomicLong();

    /** These replace the default limits that a busy machine can reach. A test's own properties win. */
    static final Map<String, String> PATIENT = Map.of(
            "xqrest.limits.timeout", Patience.FOR_A_QUERY.toSeconds() + "s",
            "spring.datasource.hikari.connection-timeout", String.valueOf(Patience.FOR_A_CONDITION.toMillis()),
            "server.tomcat.connection-timeout", Patience.FOR_A_QUERY.toSeconds() + "s",
            "spring.lifecycle.timeout-per-shutdown-phase", Patience.FOR_A_CONDITION.toSeconds() + "s");

    static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Path root;
    private final ConfigurableApplicationContext context;

    private Server(Path root, List<String> properties, Class<?>... more) {
        this.root = root;
        Map<String, String> settings = new LinkedHashMap<>(Map.of(
                "server.address",
                "127.0.0.1",
                "server.port",
                "0",
                "spring.main.banner-mode",
                "off",
                "xqrest.locations",
                root.toUri().toString(),
                "server.shutdown",
                "immediate",
                "spring.datasource.hikari.maximum-pool-size",
                "10"));
        settings.putAll(PATIENT);
        properties.forEach(property -> settings.put(property.split("=", 2)[0], property.split("=", 2)[1]));
        this.context = new SpringApplicationBuilder(TestApplication.class)
                .sources(more)
                .run(settings.entrySet().stream().map(setting -> "--" + setting).toArray(String[]::new));
    }

    /** One server for all tests that ask for the same properties. */
    public static Server shared(String... properties) {
        return SHARED.computeIfAbsent(List.of(properties), key -> start(temporaryFolder(), properties));
    }

    /** A shared server with a short time limit. Any query may overrun that, so send only those that never end. */
    public static Server hurried() {
        return shared("xqrest.limits.timeout=300ms");
    }

    public static Server start(Path root, String... properties) {
        return new Server(root, List.of(properties));
    }

    /** With further beans beside those of {@link TestApplication}. */
    public static Server with(Class<?> configuration, String... properties) {
        return new Server(temporaryFolder(), List.of(properties), configuration);
    }

    public static Path temporaryFolder() {
        try {
            return Files.createTempDirectory(
                            Files.createDirectories(Path.of("target", "tmp").toAbsolutePath()), "xqrest")
                    .toRealPath();
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** Serves one library module, with the prefix {@code t}. */
    public Server functions(String declarations) {
        return files("test.xqm", "module namespace t = 'urn:test'; " + declarations);
    }

    /** Like {@link #functions}, in the MarkLogic dialect. */
    public Server markLogic(String declarations) {
        return files("test.xqy", "xquery version '1.0-ml'; module namespace t = 'urn:test'; " + declarations);
    }

    /** The answer of a route whose body is the expression. */
    public Answer evaluate(String expression) {
        return functions("declare %rest:path('/run') function t:run() { " + expression + " };")
                .get("/run");
    }

    /** The local name of the error that the expression raises, or that applying its updates does. */
    public String errorOf(String expression) {
        return functions(
                        "declare %rest:path('/run') function t:run() { " + expression + " }; "
                                + "declare %rest:error('*') %rest:error-param('code', '{$code}') function t:failed($code) { 'error ' || local-name-from-QName($code) };")
                .get("/run")
                .text()
                .replaceFirst("^(?!error )", "no error, but ")
                .replaceFirst("^error ", "");
    }

    public Answer evaluateMarkLogic(String expression) {
        return markLogic("declare %rest:path('/run') function run() { " + expression + " };")
                .get("/run");
    }

    /** Serves exactly these files, given as path and content in turn. */
    public Server files(String... pathsAndContents) {
        String problems = problems(pathsAndContents);
        assertThat(problems).as("load problems").isEmpty();
        return this;
    }

    /** Loads these files, and returns the report of their problems; empty if they have none. */
    public String problems(String... pathsAndContents) {
        try (Stream<Path> old = Files.list(root)) {
            for (Path path : old.toList()) {
                FileSystemUtils.deleteRecursively(path);
            }
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
        application().reload();
        for (int i = 0; i < pathsAndContents.length; i += 2) {
            write(pathsAndContents[i], pathsAndContents[i + 1].getBytes(UTF_8));
        }
        Application loaded =
                application().reload() ? application().current() : application().rejected();
        return loaded.problems().isEmpty() ? "" : loaded.report();
    }

    public String problemsOfFunctions(String declarations) {
        return problems("test.xqm", "module namespace t = 'urn:test';\n" + declarations);
    }

    /** Each write gets a later time than the last, so that it shows as a change however coarse the clock is. */
    public Server write(String path, byte[] content) {
        try {
            Files.createDirectories(root.resolve(path).getParent());
            Files.write(root.resolve(path), content);
            long millis = LAST_WRITE_MILLIS.updateAndGet(last -> Math.max(last + 1, System.currentTimeMillis()));
            Files.setLastModifiedTime(root.resolve(path), FileTime.fromMillis(millis));
            return this;
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    public Answer get(String target, String... headers) {
        return request("GET", target).headers(headers).send();
    }

    public Answer post(String target, String type, String body) {
        return request("POST", target).body(type, body).send();
    }

    public Answer put(String target, String type, String body) {
        return request("PUT", target).body(type, body).send();
    }

    public Answer send(String method, String target, String... headers) {
        return request(method, target).headers(headers).send();
    }

    public Request request(String method, String target) {
        return new Request(port(), method, target);
    }

    public int port() {
        return Integer.parseInt(context.getEnvironment().getProperty("local.server.port"));
    }

    public Path root() {
        return root;
    }

    public LiveApplication application() {
        return bean(LiveApplication.class);
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    @Override
    public void close() {
        context.close();
    }
}
