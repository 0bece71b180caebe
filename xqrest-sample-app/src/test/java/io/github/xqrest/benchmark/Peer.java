package io.github.xqrest.benchmark;

import static java.util.stream.Collectors.joining;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;

/** A server under test, in a process of its own on a loopback port. */
record Peer(Process process, int port, Path modules) implements AutoCloseable {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** What the sample has beyond the starter and JDBC. BaseX runs without a counterpart of these. */
    private static final String SAMPLE_ONLY = "(.*security|springdoc|swagger|.*validat|.*-test).*\\.jar";

    private static final String ACTUATOR = "(.*actuator|.*health|spring-boot.*micrometer).*\\.jar";

    private static final String RELOAD =
            "module namespace r = 'urn:reload'; declare %rest:path('/reload') function r:reload() { rest:init() };";

    static Path folder(Map<String, String> files) throws IOException {
        Path folder = Files.createTempDirectory(
                Files.createDirectories(Path.of("target", "benchmark").toAbsolutePath()), "run");
        for (Map.Entry<String, String> file : files.entrySet()) {
            Files.createDirectories(folder.resolve(file.getKey()).getParent());
            Files.writeString(folder.resolve(file.getKey()), file.getValue());
        }
        return folder;
    }

    /** @param options for the JVM, so Spring's properties are given with {@code -D} */
    static Peer xqrest(Map<String, String> files, String... options) throws IOException, InterruptedException {
        return otherBuild(null, files, options);
    }

    /** @param build the jar or classes of xqrest-autoconfigure to run; null for this build */
    static Peer otherBuild(String build, Map<String, String> files, String... options)
            throws IOException, InterruptedException {
        return without(SAMPLE_ONLY + "|" + ACTUATOR, build, files, options);
    }

    static Peer springAlone(String... options) throws IOException, InterruptedException {
        return without(SAMPLE_ONLY + "|" + ACTUATOR + "|xqrest.*\\.jar", null, Map.of(), options);
    }

    static Peer withActuator(Map<String, String> files, String... options) throws IOException, InterruptedException {
        return without(SAMPLE_ONLY, null, files, options);
    }

    private static Peer without(String jars, String build, Map<String, String> files, String... options)
            throws IOException, InterruptedException {
        Path modules = folder(files);
        Files.writeString(modules.resolve("reload.xqm"), RELOAD);
        Path ownClasses = Path.of("target", "classes").toAbsolutePath();
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(Path::of)
                .filter(entry -> !entry.equals(ownClasses)
                        && !entry.getFileName().toString().matches(jars))
                .map(Path::toString)
                .map(entry -> build != null && entry.contains("xqrest-autoconfigure") ? build : entry)
                .collect(joining(File.pathSeparator));
        int port = freePort();
        List<String> arguments = new ArrayList<>(List.of(
                "-Dspring.datasource.url=jdbc:h2:file:" + folder(Map.of()).resolve("store")));
        arguments.addAll(List.of(options));
        arguments.addAll(List.of(
                "-cp",
                classPath,
                BenchmarkApplication.class.getName(),
                "--server.address=127.0.0.1",
                "--server.port=" + port,
                "--xqrest.locations=" + modules.toUri()));
        return start(arguments, port, modules);
    }

    static EmbeddedPostgres postgres() throws IOException {
        LoggingSystem.get(Peer.class.getClassLoader()).setLogLevel("io.zonky", LogLevel.WARN);
        return EmbeddedPostgres.builder()
                .setServerConfig("listen_addresses", "127.0.0.1")
                .start();
    }

    static Peer basex(Map<String, String> files, String... options) throws IOException, InterruptedException {
        int port = freePort();
        Path modules = folder(files);
        Path web = folder(Map.of("WEB-INF/web.xml", """
                <web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="5.0">
                  <servlet><servlet-name>r</servlet-name><servlet-class>org.basex.http.restxq.RestXqServlet</servlet-class>
                    <init-param><param-name>org.basex.user</param-name><param-value>admin</param-value></init-param></servlet>
                  <servlet-mapping><servlet-name>r</servlet-name><url-pattern>/*</url-pattern></servlet-mapping>
                </web-app>""", "WEB-INF/jetty.xml", """
                <!DOCTYPE Configure PUBLIC "-//Jetty//Configure//EN" "https://www.eclipse.org/jetty/configure_10_0.dtd">
                <Configure id="Server" class="org.eclipse.jetty.server.Server"><Call name="addConnector"><Arg>
                  <New class="org.eclipse.jetty.server.ServerConnector"><Arg name="server"><Ref refid="Server"/></Arg>
                    <Set name="host">127.0.0.1</Set><Set name="port">%d</Set></New>
                </Arg></Call></Configure>""".formatted(port)));
        List<String> arguments = Stream.concat(
                        Stream.of(
                                        "path=" + folder(Map.of()),
                                        "WEBPATH=" + web,
                                        "RESTXQPATH=" + modules,
                                        "LOG=false",
                                        "PARSERESTXQ=-1",
                                        "PARALLEL=64",
                                        "STOPPORT=0")
                                .map(option -> "-Dorg.basex." + option),
                        Stream.of(
                                "-cp",
                                Path.of("target", "basex").toAbsolutePath() + File.separator + "*",
                                "org.basex.BaseXHTTP",
                                "-l",
                                "-h" + port))
                .toList();
        return start(Stream.concat(Stream.of(options), arguments.stream()).toList(), port, modules);
    }

    private static Peer start(List<String> arguments, int port, Path modules) throws IOException, InterruptedException {
        Path log = folder(Map.of()).resolve("log");
        Process process = new ProcessBuilder(Stream.concat(
                                Stream.of(Path.of(System.getProperty("java.home"), "bin", "java")
                                        .toString()),
                                arguments.stream())
                        .toList())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        while (!listens(port)) {
            Benchmarks.check(process.isAlive(), "The server did not start; see " + log);
            Thread.sleep(20);
        }
        return new Peer(process, port, modules);
    }

    private static boolean listens(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }

    /** A GET or, with a body, a POST. */
    HttpResponse<String> send(String path, String type, String body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url(path)));
        if (body != null) {
            request.header("Content-Type", type).POST(HttpRequest.BodyPublishers.ofString(body));
        }
        try {
            return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (IOException | InterruptedException failure) {
            throw new IllegalStateException(path, failure);
        }
    }

    String answer(String path, String type, String body) {
        HttpResponse<String> response = send(path, type, body);
        Benchmarks.check(
                response.statusCode() / 100 == 2,
                url(path) + " answered " + response.statusCode() + " " + response.body());
        return response.body();
    }

    String get(String path) {
        return answer(path, null, null);
    }

    /** Opens an answer that may be too large to hold. */
    InputStream open(String path) {
        try {
            HttpResponse<InputStream> response = CLIENT.send(
                    HttpRequest.newBuilder(URI.create(url(path))).build(), HttpResponse.BodyHandlers.ofInputStream());
            Benchmarks.check(response.statusCode() == 200, url(path) + " answered " + response.statusCode());
            return response.body();
        } catch (IOException | InterruptedException failure) {
            throw new IllegalStateException(path, failure);
        }
    }

    /** Reads an answer to its end, and keeps nothing. */
    void discard(String path) {
        try (InputStream answer = open(path)) {
            answer.transferTo(OutputStream.nullOutputStream());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Serves this module beside the others, in place of the last one given. */
    void vary(String declarations) throws IOException {
        Path file = modules.resolve("varied.xqm");
        String module = "module namespace v = 'urn:varied';\n" + declarations;
        if (!Files.exists(file) || !Files.readString(file).equals(module)) {
            Files.writeString(file, module);
            get("/reload");
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
