package io.github.xqrest.support;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;

/** An application in a process of its own, for tests that kill it or that change its class path. */
public final class ServerProcess implements AutoCloseable {
    private final Process process;
    private final int port;
    private final Path log;

    /**
     * @param keepsJar whether an entry of the class path, by its file name, is to stay
     * @param properties Spring's, and options of the JVM that start with {@code -}
     */
    public ServerProcess(Class<?> application, Predicate<String> keepsJar, Path root, String... properties)
            throws IOException, InterruptedException {
        Path folder = Server.temporaryFolder();
        log = folder.resolve("log");
        Path portFile = folder.resolve("port");
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> keepsJar.test(new File(entry).getName()))
                .collect(joining(File.pathSeparator));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                Child.class.getName(),
                application.getName(),
                portFile.toString(),
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--xqrest.locations=" + root.toUri()));
        // Arguments win over system properties.
        Server.PATIENT.forEach((name, value) -> command.add(1, "-D" + name + "=" + value));
        for (String property : properties) {
            if (property.startsWith("-")) {
                command.add(command.indexOf(Child.class.getName()), property);
            } else {
                command.add("--" + property);
            }
        }
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().put("CLASSPATH", classPath);
        process = builder.start();
        Patience.await().until(() -> !process.isAlive() || Files.exists(portFile));
        assertThat(portFile).as("%s", Files.readString(log)).exists();
        port = Integer.parseInt(Files.readString(portFile));
    }

    static final class Child {
        private Child() {}

        public static void main(String[] arguments) throws IOException, ClassNotFoundException {
            String port = SpringApplication.run(Class.forName(arguments[0]), arguments)
                    .getEnvironment()
                    .getProperty("local.server.port");
            Files.move(Files.writeString(Path.of(arguments[1] + ".part"), port), Path.of(arguments[1]));
            // Ends with the test that started it, whatever becomes of that.
            System.in.readAllBytes();
            System.exit(0);
        }
    }

    public Request request(String method, String target) {
        return new Request(port, method, target);
    }

    public String log() throws IOException {
        return Files.readString(log);
    }

    /** SIGTERM, which starts a graceful stop. */
    public void terminate() {
        process.toHandle().destroy();
    }

    /** SIGKILL: no shutdown hook runs. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }
}
