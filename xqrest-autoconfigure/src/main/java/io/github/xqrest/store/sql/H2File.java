package io.github.xqrest.store.sql;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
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

    /** Empty commits follow the last write for this many turns of the timer, which is longer than the retention time. */
    private static final int IDLE_TURNS = 6;

    private static final int SMALL_FILE = 16 << 20;
    private static final int TARGET_FILL_PERCENT = 60;
    private static final int LARGE_TARGET_FILL_PERCENT = 85;
    private static final int SPARSE_CHUNK_PERCENT = 50;
    private static final int BYTES_MOVED_AT_ONCE = 12 << 20;

    private final Database database;
    private final MVStore store;
    private final Runnable afterFailure;
    private volatile boolean forgotten;
    private final ScheduledExecutorService timer;
    private final Lock saving;
    private final Method writeHeader;
    private final Method rewriteChunks;
    private final Method underStoreLock;

    /** Unlike {@code isClosed}, this method does not wait for a close in progress, which needs {@link #saving}. */
    private final Method isOpen;

    private final Field versionUsers;
    private final Field count;
    private long syncedVersion;
    private int idleTurnsLeft;
    private volatile long versionInHeader;

    private H2File(Database database, MVStore store, Runnable afterFailure) throws ReflectiveOperationException {
        this.database = database;
        this.store = store;
        this.afterFailure = afterFailure;
        Field lock = FileStore.class.getDeclaredField("saveChunkLock");
        lock.setAccessible(true);
        this.saving = (Lock) lock.get(store.getFileStore());
        this.writeHeader = Class.forName("org.h2.mvstore.RandomAccessStore").getDeclaredMethod("writeStoreHeader");
        writeHeader.setAccessible(true);
        this.rewriteChunks = FileStore.class.getDeclaredMethod("rewriteChunks", int.class, int.class);
        rewriteChunks.setAccessible(true);
        this.underStoreLock = MVStore.class.getDeclaredMethod("tryExecuteUnderStoreLock", Callable.class);
        underStoreLock.setAccessible(true);
        this.isOpen = MVStore.class.getDeclaredMethod("isOpen");
        isOpen.setAccessible(true);
        this.versionUsers = MVStore.class.getDeclaredField("currentTxCounter");
        versionUsers.setAccessible(true);
        this.count = MVStore.TxCounter.class.getDeclaredField("counter");
        count.setAccessible(true);
        CustomizableThreadFactory threads = new CustomizableThreadFactory("xqrest-h2-");
        threads.setDaemon(true);
        this.timer = Executors.newSingleThreadScheduledExecutor(threads);
    }

    /**
     * Starts to maintain the file. Returns null if the database is remote, in memory, read-only or closed. A retention time that the application
     * has set stays, and the shorter default lasts only until the file is closed.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    static @Nullable H2File maintain(Connection connection, Runnable afterFailure)
            throws SQLException, ReflectiveOperationException {
        if (!(connection.unwrap(JdbcConnection.class).getSession() instanceof SessionLocal session)) {
            return null;
        }
        Database database;
        try {
            database = session.getDatabase();
        } catch (DbException closed) {
            throw closed.getSQLException();
        }
        if (database == null) {
            return null;
        }
        MVStore store = database.getStore().getMvStore();
        if (store.getFileStore() == null || store.isReadOnly()) {
            return null;
        }
        H2File file = new H2File(database, store, afterFailure);
        if (!file.isOpen()) {
            file.letGo();
            return null;
        }
        database.setWriteDelay(0);
        if (store.getRetentionTime() == DEFAULT_RETENTION_MILLIS) {
            store.setRetentionTime(RETENTION_MILLIS);
        }
        store.setVersionsToKeep(VERSIONS_KEPT);
        // H2's own shutdown hook would close the file under the requests that a graceful stop lets finish. The pool
        // closes it after them.
        Method leaveOpen =
                Class.forName("org.h2.engine.OnExitDatabaseCloser").getDeclaredMethod("unregister", Database.class);
        leaveOpen.setAccessible(true);
        leaveOpen.invoke(null, database);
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
                if (isOpen()) {
                    ReflectionUtils.invokeMethod(writeHeader, store.getFileStore());
                    versionInHeader = store.getFileStore().lastChunkVersion();
                }
            } finally {
                saving.unlock();
            }
        }
    }

    boolean isOpen() {
        return store.getPanicException() == null && Boolean.TRUE.equals(ReflectionUtils.invokeMethod(isOpen, store));
    }

    /** Whether the file was closed by a failure. H2 closes it in good order only after the last session. */
    boolean hasFailed() {
        return forgotten || store.getPanicException() != null || (!isOpen() && database.getSessionCount() > 0);
    }

    /**
     * Called when the file is no longer open. After a failed write, H2 keeps the database registered and its sessions valid, so that not
     * even a new connection would open the file again.
     */
    synchronized void letGo() {
        timer.shutdown();
        if (forgotten || !hasFailed()) {
            return;
        }
        forgotten = true;
        log.warn(
                "H2 has closed its file after a failure, and the file will be opened again: {}",
                store.getPanicException() == null
                        ? "no cause is known"
                        : store.getPanicException().getMessage());
        // A failure can leave H2's count of readers negative. Each statement on the old file would then spin for ever,
        // and keep its locks.
        ReflectionUtils.setField(count, ReflectionUtils.getField(versionUsers, store), Integer.MAX_VALUE / 2);
        // In some versions, a session that is closed after the shutdown would unregister the database that has been
        // opened next.
        closeSessions();
        database.shutdownImmediately();
        closeSessions();
        afterFailure.run();
    }

    private void closeSessions() {
        for (SessionLocal session : database.getSessions(false)) {
            session.lock();
            try {
                session.close();
            } catch (RuntimeException expected) {
                log.trace("A session of the failed database could not roll back", expected);
            } finally {
                session.unlock();
            }
        }
    }

    /** It must not throw, because that would end the schedule. */
    private void syncAndCompact() {
        try {
            long version = store.getCurrentVersion();
            if (!isOpen()) {
                letGo();
            } else if (version != syncedVersion) {
                syncedVersion = version;
                updateHeader();
                store.sync();
                compact();
                idleTurnsLeft = store.getFileStore().size() > SMALL_FILE ? IDLE_TURNS : 0;
            } else if (idleTurnsLeft > 0) {
                idleTurnsLeft = compact() ? IDLE_TURNS : idleTurnsLeft - 1;
                retireOldVersions();
            }
        } catch (RuntimeException | OutOfMemoryError failure) {
            if (isOpen()) {
                log.warn("The H2 file could not be tidied: {}", failure.getMessage());
            }
        }
    }

    /**
     * Copies the live pages out of sparse chunks, and returns whether there were any. In a large file, H2's own {@code compact} would
     * copy full chunks too, and so make the file grow.
     */
    private boolean compact() {
        FileStore<?> file = store.getFileStore();
        if (file.size() <= SMALL_FILE) {
            return store.compact(TARGET_FILL_PERCENT, BYTES_MOVED_AT_ONCE);
        }
        Callable<?> copy = () -> rewriteChunks.invoke(file, BYTES_MOVED_AT_ONCE, SPARSE_CHUNK_PERCENT);
        return file.getChunksFillRate() < LARGE_TARGET_FILL_PERCENT
                && Boolean.TRUE.equals(ReflectionUtils.invokeMethod(underStoreLock, store, copy));
    }

    /**
     * Makes empty commits. H2 frees the space of replaced documents only as later versions go by, so without these, each load of a corpus
     * would add its whole size to the file.
     */
    private void retireOldVersions() {
        for (int i = 0; i < VERSIONS_KEPT / 3; i++) {
            store.setStoreVersion(store.getStoreVersion());
            store.commit();
            updateHeader();
        }
        syncedVersion = store.getCurrentVersion();
        updateHeader();
        store.sync();
    }

    /** Does not interrupt the thread, because H2 would then close its file. */
    @Override
    public void close() {
        timer.shutdown();
    }
}
