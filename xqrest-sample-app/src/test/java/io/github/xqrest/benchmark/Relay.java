package io.github.xqrest.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** Passes connections on to PostgreSQL on loopback, and breaks them on demand. */
final class Relay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Set<Socket> clients = ConcurrentHashMap.newKeySet();
    private final AtomicInteger answersToLose = new AtomicInteger();

    Relay(int target) throws IOException {
        threads.submit(() -> {
            while (true) {
                Socket client = listener.accept();
                clients.add(client);
                threads.submit(() -> serve(client, target));
            }
        });
    }

    private Object serve(Socket client, int target) throws IOException {
        try (client;
                Socket server = new Socket(InetAddress.getLoopbackAddress(), target)) {
            client.setTcpNoDelay(true);
            server.setTcpNoDelay(true);
            threads.submit(() -> {
                try (server) {
                    return client.getInputStream().transferTo(server.getOutputStream());
                }
            });
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = server.getInputStream().read(buffer)) >= 0; ) {
                if (new String(buffer, 0, count, ISO_8859_1).contains("COMMIT\0")
                        && answersToLose.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
                    break;
                }
                client.getOutputStream().write(buffer, 0, count);
            }
            return this;
        } finally {
            clients.remove(client);
        }
    }

    int port() {
        return listener.getLocalPort();
    }

    /** Closes a connection in place of passing on the answer to a COMMIT, so many times. */
    void loseAnswers(int count) {
        answersToLose.set(count);
    }

    void cutAll() throws IOException {
        for (Socket client : clients) {
            client.close();
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cutAll();
        threads.shutdownNow();
    }
}
