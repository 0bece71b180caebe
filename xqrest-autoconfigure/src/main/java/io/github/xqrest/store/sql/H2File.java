package io.github.xqrest.store.sql;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.FileStore;
import org.h2.mvstore.MVStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.util.ReflectionUtils;

/**
 * Keeps the file of an embedded H2 small, and its commits recoverable after a kill. With {@code WRITE_DELAY 0} H2 appends for every commit,
 * waits 45 seconds before it reuses space, and never compacts. SQL has no commands for this, so H2's internals are used.
 */
final class H2File implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(H2File.class);
    private static final int DEFAULT_RETENTION_MILLIS = 45_000;

    /** H2 keeps old data for as long as the system may take to flush new data. The file is synced twice in this time. */
    private static final int RETENTION_MILLIS = 1000;

    /**
     * After a kill, H2 finds its last commit by following up to 21 earlier commits. By default it may overwrite those, and then opens at an
     * earlier state.
     */
    private static final int VERSIONS_KEPT = 24;

    private static final int TARGET_FILL_PERCENT = 60;
    private static final int BYTES_MOVED_AT_ONCE = 8 << 20;

    private final MVStore store;
    private final ScheduledExecutorService timer;
    private final Lock saving;
    private final Method writeHeader;

    /** Unlike {@code isClosed}, this method does not wait for a close in progress, which needs {@link #saving}. */
    private final Method isOpen;

    private long syncedVersion;
    private volatile long versionInHeader;

    private H2File(MVStore store) throws ReflectiveOperationException {
        this.store = store;
        Field lock = FileStore.class.getDeclaredField("saveChunkLock");
        lock.setAccessible(true);
        this.saving = (Lock) lock.get(store.getFileStore());
        this.writeHeader = Class.forName("org.h2.mvstore.RandomAccessStore").getDeclaredMethod("writeStoreHeader");
        writeHeader.setAccessible(true);
        this.isOpen = MVStore.class.getDeclaredMethod("isOpen");
        isOpen.setAccessible(true);
        CustomizableThreadFactory threads = new CustomizableThreadFactory("xqrest-h2-");
        threads.setDaemon(true);
        this.timer = Executors.newSingleThreadScheduledExecutor(threads);
    }

    /**
     * Starts to maintain the file. Returns null if the database is remote, in memory or read-only. A retention time that the application
     * has set stays, and the shorter default lasts only until the file is closed.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    static @Nullable H2File maintain(Connection connection) throws SQLException, ReflectiveOperationException {
        if (!(connection.unwrap(JdbcConnection.class).getSession() instanceof SessionLocal session)) {
            return null;
        }
        MVStore store = session.getDatabase().getStore().getMvStore();
        if (store.getFileStore() == null || store.isReadOnly()) {
            return null;
        }
        H2File file = new H2File(store);
        if (store.getRetentionTime() == DEFAULT_RETENTION_MILLIS) {
            store.setRetentionTime(RETENTION_MILLIS);
        }
        store.setVersionsToKeep(VERSIONS_KEPT);
        // H2's own shutdown hook would close the file under the requests that a graceful stop lets finish. The pool
        // closes it after them.
        Method leaveOpen = Class.forName("org.h2.engine.OnExitDatabaseCloser")
                .getDeclaredMethod("unregister", session.getDatabase().getClass());
        leaveOpen.setAccessible(true);
        leaveOpen.invoke(null, session.getDatabase());
        file.timer.scheduleWithFixedDelay(file::syncAndCompact, 0, RETENTION_MILLIS / 2, TimeUnit.MILLISECONDS);
        return file;
    }

    /**
     * Points the file's header to the last commit. When H2 writes a commit into reused space, it points the header to the commit before.
     * After a kill it then misses that commit and up to twenty more (seen in 2.5).
     */
    void updateHeader() {
        if (store.getFileStore().lastChunkVersion() != versionInHeader) {
            saving.lock();
            try {
                // Closing writes the header itself.
                if (Boolean.TRUE.equals(ReflectionUtils.invokeMethod(isOpen, store))) {
                    ReflectionUtils.invokeMethod(writeHeader, store.getFileStore());
                    versionInHeader = store.getFileStore().lastChunkVersion();
                }
            } finally {
                saving.unlock();
            }
        }
    }

    private void syncAndCompact() {
        try {
            long version = store.getCurrentVersion();
            if (store.isClosed()) {
                timer.shutdown();
            } else if (version != syncedVersion) {
                syncedVersion = version;
                updateHeader();
                store.sync();
                store.compact(TARGET_FILL_PERCENT, BYTES_MOVED_AT_ONCE);
            }
        } catch (RuntimeException failure) {
            if (!store.isClosed()) {
                log.warn("The H2 file could not be tidied: {}", failure.getMessage());
            }
        }
    }

    /** Does not interrupt the thread, because H2 would then close its file. */
    @Override
    public void close() {
        timer.shutdown();
    }
}
