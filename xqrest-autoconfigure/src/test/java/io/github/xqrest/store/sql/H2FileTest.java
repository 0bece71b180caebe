package io.github.xqrest.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.MVStore;
import org.junit.jupiter.api.Test;
import org.springframework.test.util.ReflectionTestUtils;

class H2FileTest {
    @Test
    void securingACommitDoesNotKeepTheFileFromClosing() throws Exception {
        Connection connection = DriverManager.getConnection(
                "jdbc:h2:file:" + Server.temporaryFolder().resolve("store") + ";WRITE_DELAY=0");
        H2File file = H2File.maintain(connection, () -> {});
        file.close();
        try (Statement statement = connection.createStatement()) {
            statement.execute("create table t (n int)");
        }
        MVStore store = storeOf(connection);
        ReentrantLock saving = (ReentrantLock) ReflectionTestUtils.getField(store.getFileStore(), "saveChunkLock");

        // The lock is fair, so the first gets it while the second is in the middle of closing.
        saving.lock();
        Future<?> securing = queuedAt(saving, Executors.callable(file::updateHeader));
        Future<?> closing = queuedAt(saving, Executors.callable(() -> store.close()));
        saving.unlock();

        assertThat(securing).succeedsWithin(Duration.ofSeconds(20));
        assertThat(closing).succeedsWithin(Duration.ofSeconds(20));
    }

    /** A full disk under load leaves H2 in this state now and then. */
    @Test
    void noStatementSpinsOnAFileThatHasFailed() throws Exception {
        Connection connection = DriverManager.getConnection(
                "jdbc:h2:file:" + Server.temporaryFolder().resolve("store"));
        H2File file = H2File.maintain(connection, () -> {});
        file.close();
        MVStore store = storeOf(connection);
        MVStore.TxCounter readers = store.registerVersionUsage();
        store.closeImmediately();
        IntStream.range(0, 5).forEach(time -> store.decrementVersionUsageCounter(readers));
        assertThat(CompletableFuture.supplyAsync(() -> {
                    file.letGo();
                    return store.registerVersionUsage();
                }))
                .succeedsWithin(Patience.FOR_A_CONDITION);
        assertThat(connection.isValid(1)).isFalse();
    }

    private static MVStore storeOf(Connection connection) {
        return ((SessionLocal) ((JdbcConnection) connection).getSession())
                .getDatabase()
                .getStore()
                .getMvStore();
    }

    private static Future<?> queuedAt(ReentrantLock lock, Callable<Object> step) throws InterruptedException {
        FutureTask<Object> task = new FutureTask<>(step);
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
        while (thread.isAlive() && thread.getState() != Thread.State.WAITING && !lock.hasQueuedThread(thread)) {
            Thread.sleep(5);
        }
        return task;
    }

    @Test
    @Slow
    void anIdleFileFreesTheSpaceOfWhatHasBeenReplaced() throws Exception {
        try (Connection connection = DriverManager.getConnection(
                        "jdbc:h2:file:" + Server.temporaryFolder().resolve("store"));
                H2File file = H2File.maintain(connection, () -> {});
                Statement statement = connection.createStatement()) {
            statement.execute("create table t (content blob)");
            statement.execute("insert into t select secure_rand(1000000) from system_range(1, 40)");
            statement.execute("update t set content = secure_rand(1000000)");
            MVStore store = storeOf(connection);
            Patience.await().until(() -> store.getFileStore().size() / 100 * store.getFillRate() < 70_000_000);
            assertThat(file.isOpen()).isTrue();
        }
    }

    @Test
    void aFileDoesNotKeepLargeChunksForTheFewRowsThatAreLeftInThem() throws Exception {
        try (Connection connection = DriverManager.getConnection(
                        "jdbc:h2:file:" + Server.temporaryFolder().resolve("store"));
                H2File file = H2File.maintain(connection, () -> {});
                Statement statement = connection.createStatement()) {
            statement.execute("create table t (id bigint primary key, content blob)");
            statement.execute("insert into t select x, secure_rand(1000000) from system_range(1, 90)");
            statement.execute("delete from t where id <= 40 and mod(id, 8) > 0");
            MVStore store = storeOf(connection);
            Patience.await().until(() -> store.getFileStore().size() / 100 * store.getFillRate() < 70_000_000);
            assertThat(file.isOpen()).isTrue();
        }
    }
}
