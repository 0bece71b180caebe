package io.github.xqrest.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.springframework.util.FileSystemUtils;

/** A server with default settings, from an installation of PostgreSQL. It runs in a temporary folder, until the JVM ends. */
record InstalledPostgres(Path home, Path folder) {
    /** Returns its port on loopback. */
    static int start(Path home) throws IOException {
        InstalledPostgres server = new InstalledPostgres(home, Files.createTempDirectory("xqrest-postgres"));
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        if (isRoot()) {
            Files.setOwner(
                    server.folder,
                    server.folder
                            .getFileSystem()
                            .getUserPrincipalLookupService()
                            .lookupPrincipalByName("nobody"));
        }
        server.run("initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync");
        server.run("pg_ctl", "-D", "data", "-l", "log", "-w", "-o", "-F -h 127.0.0.1 -k '' -p " + port, "start");
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            server.run("pg_ctl", "-D", "data", "-m", "immediate", "stop");
            FileSystemUtils.deleteRecursively(server.folder.toFile());
        }));
        return port;
    }

    /** PostgreSQL refuses to run as root. */
    private static boolean isRoot() {
        return System.getProperty("user.name").equals("root");
    }

    private void run(String program, String... arguments) {
        List<String> command = new ArrayList<>(isRoot() ? List.of("setpriv", "--reuid=nobody") : List.of());
        command.add(home.resolve("bin").resolve(program).toString());
        command.addAll(List.of(arguments));
        try {
            Process process = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.onExit().join().exitValue()).as(output).isZero();
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }
}
