package io.github.xqrest.benchmark;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;

/** Ten minutes of writes and reads on both databases, with faults at random. Nothing that was acknowledged may be lost. */
final class Faults {
    private static final Duration LENGTH = Duration.ofMinutes(10);
    private static final int CLIENTS_PER_INSTANCE = 12;
    private static final int SECONDS_TO_RECOVER = 60;

    private final Map<String, Integer> struck = new TreeMap<>();
    private final Random random = new Random();
    private volatile boolean running = true;

    private interface Fault {
        void strike() throws Exception;
    }

    /** An application that is started again when it has been killed. */
    private static final class Instance implements AutoCloseable {
        private final Ledger ledger;
        private final String url;
        private volatile Peer peer;

        Instance(Ledger ledger, String url) throws IOException, InterruptedException {
            this.ledger = ledger;
            this.url = url;
            start();
        }

        private void start() throws IOException, InterruptedException {
            peer = Peer.withActuator(
                    Ledger.MODULE,
                    "-Xmx256m",
                    "-XX:TieredStopAtLevel=1",
                    // A full disk stops the log too.
                    "-Dspring.web.error.include-message=always",
                    "-Dxqrest.store.initialize-schema=always",
                    "-Dspring.datasource.hikari.connection-timeout=5000",
                    "-Dspring.datasource.url=" + url);
        }

        void kill() throws IOException, InterruptedException {
            close();
            start();
        }

        /** A limit on the size of the process's files stands for a full disk. */
        void fillDisk() throws IOException, InterruptedException {
            for (String size : List.of("4096", "unlimited")) {
                Process limit = new ProcessBuilder(
                                "prlimit",
                                "--pid",
                                String.valueOf(peer.process().pid()),
                                "--fsize=" + size + ":unlimited")
                        .start();
                Benchmarks.check(limit.waitFor() == 0, "prlimit has failed.");
                TimeUnit.SECONDS.sleep(3);
            }
        }

        void awaitHealth() throws InterruptedException {
            for (int second = 0; peer.send("/actuator/health", null, null).statusCode() != 200; second++) {
                Benchmarks.check(second < SECONDS_TO_RECOVER, "An instance on " + url + " has not recovered.");
                TimeUnit.SECONDS.sleep(1);
            }
        }

        @Override
        public void close() {
            peer.close();
        }
    }

    private Faults() {}

    static void run() throws Exception {
        Path file = Peer.folder(Map.of()).resolve("store");
        Ledger ofPostgres = new Ledger();
        try (EmbeddedPostgres postgres = Peer.postgres();
                Relay relay = new Relay(postgres.getPort())) {
            JdbcTemplate admin = new JdbcTemplate(postgres.getPostgresDatabase());
            admin.execute("ALTER DATABASE postgres SET synchronous_commit = on");
            String url = "jdbc:postgresql://127.0.0.1:" + relay.port() + "/postgres?user=postgres";
            try (Instance h2 = new Instance(new Ledger(), "jdbc:h2:file:" + file);
                    Instance first = new Instance(ofPostgres, url);
                    Instance second = new Instance(ofPostgres, url)) {
                new Faults().soak(List.of(h2, first, second), relay, admin);
            }
        }
    }

    private void soak(List<Instance> instances, Relay relay, JdbcTemplate admin) throws Exception {
        Instance h2 = instances.get(0);
        instances.subList(0, 2).forEach(instance -> instance.peer.get("/prepare"));
        Callable<Instance> any = () -> instances.get(random.nextInt(instances.size()));
        Map<String, Fault> faults = Map.of(
                "killed instance", () -> any.call().kill(),
                "full disk", h2::fillDisk,
                "full heap", () -> send(any.call(), "/hog"),
                "dropped index", () -> send(any.call(), "/drop-index"),
                "cut connections", relay::cutAll,
                "lost answers", () -> relay.loseAnswers(5),
                "locked table",
                        () -> tolerating(
                                () -> admin.execute("BEGIN; LOCK TABLE xqrest_document; SELECT pg_sleep(3); COMMIT")),
                "crash of PostgreSQL",
                        () -> tolerating(() -> ProcessHandle.of(admin.queryForObject(
                                        "SELECT pid FROM pg_stat_activity WHERE backend_type = 'walwriter'",
                                        Long.class))
                                .ifPresent(ProcessHandle::destroyForcibly)));
        ExecutorService threads = Executors.newCachedThreadPool();
        List<Future<?>> clients = new ArrayList<>();
        for (int client = 0; client < CLIENTS_PER_INSTANCE * instances.size(); client++) {
            Instance instance = instances.get(client % instances.size());
            clients.add(threads.submit(() -> visit(instance)));
        }
        try {
            List<String> names = List.copyOf(faults.keySet());
            for (long end = System.nanoTime() + LENGTH.toNanos(); end - System.nanoTime() > 0; ) {
                TimeUnit.MILLISECONDS.sleep(1000 + random.nextInt(6000));
                String name = names.get(random.nextInt(names.size()));
                faults.get(name).strike();
                struck.merge(name, 1, Integer::sum);
            }
        } finally {
            running = false;
            threads.shutdown();
        }
        for (Future<?> client : clients) {
            client.get(SECONDS_TO_RECOVER, TimeUnit.SECONDS);
        }
        relay.loseAnswers(0);
        audit(instances);
    }

    private static void send(Instance instance, String path) {
        instance.ledger.send(instance.peer, path);
    }

    /** PostgreSQL may still be recovering from an earlier fault. */
    private static void tolerating(Runnable statement) {
        try {
            statement.run();
        } catch (DataAccessException down) {
            System.out.println(
                    "A fault has missed: " + down.getMostSpecificCause().getMessage());
        }
    }

    private Object visit(Instance instance) throws InterruptedException {
        Random own = new Random();
        while (running) {
            TimeUnit.MILLISECONDS.sleep(instance.ledger.visit(instance.peer, own) ? 50 : 300);
        }
        return instance;
    }

    private void audit(List<Instance> instances) throws InterruptedException {
        for (Instance instance : instances) {
            instance.awaitHealth();
        }
        System.out.println("Faults: " + struck);
        System.out.println(
                "\n| Database | Acknowledged | Lost | Refused but stored | Unknown or unanswered | Wrong answers | Statuses |\n|---|--:|--:|--:|--:|--:|---|");
        List<String> wrong = new ArrayList<>(instances.get(0).ledger.audit("H2", instances.get(0).peer));
        wrong.addAll(instances.get(1).ledger.audit("PostgreSQL", instances.get(2).peer));
        Benchmarks.check(wrong.isEmpty(), String.join("\n", wrong));
    }
}
