package io.github.xqrest.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;

/** A loopback relay to PostgreSQL that can drop its connections and refuse new ones. It starts unplugged. */
public final class Cable implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
    private final AtomicReference<Fault> fault = new AtomicReference<>();
    private volatile boolean plugged;

    /** What happens to the next COMMIT. */
    public enum Fault {
        /** The server never gets it, and does not notice that the client has gone. */
        COMMIT_LOST,
        ANSWER_LOST,
        ANSWER_LOST_AND_UNPLUGGED
    }

    public Cable() throws IOException {
        threads.submit(() -> {
            while (true) {
                relay(listener.accept());
            }
        });
    }

    /** It is synchronized so that no connection that is being made outlasts the unplugging. */
    private synchronized void relay(Socket client) throws IOException {
        if (plugged) {
            Socket database = new Socket(InetAddress.getLoopbackAddress(), Postgres.port());
            sockets.addAll(List.of(client, database));
            threads.submit(() -> pump(client, database, false));
            threads.submit(() -> pump(database, client, true));
        } else {
            client.close();
        }
    }

    private Object pump(Socket from, Socket to, boolean answers) throws IOException {
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = from.getInputStream().read(buffer)) >= 0; ) {
            Fault planned = fault.get();
            if (planned != null
                    && answers == (planned != Fault.COMMIT_LOST)
                    && new String(buffer, 0, count, ISO_8859_1).contains("COMMIT\0")
                    && fault.compareAndSet(planned, null)) {
                if (planned == Fault.ANSWER_LOST_AND_UNPLUGGED) {
                    unplug();
                }
                (answers ? to : from).close();
                break;
            }
            to.getOutputStream().write(buffer, 0, count);
        }
        return this;
    }

    /** Returns the URL of a database by way of this cable. Statements are sent as text each time, so that a COMMIT can be seen. */
    public String to(String url) {
        return url.replace(":" + Postgres.port(), ":" + listener.getLocalPort())
                + "&prepareThreshold=0&sslmode=disable";
    }

    public void plan(Fault next) {
        fault.set(next);
    }

    public boolean hasFaultLeft() {
        return fault.get() != null;
    }

    public synchronized void unplug() throws IOException {
        plugged = false;
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    public void plugIn() {
        plugged = true;
    }

    @Override
    public void close() throws IOException {
        unplug();
        listener.close();
        threads.shutdownNow();
    }
}
