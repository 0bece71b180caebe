package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.index.IndexCatalog;
import io.github.xqrest.store.locks.LockHolder;
import io.github.xqrest.store.locks.LockPlan;
import io.github.xqrest.work.UnitOfWork;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * One unit of work on the database. Work that only reads the store has a snapshot and takes no lock. Any other runs at
 * READ COMMITTED, and locks what it reads and writes until it ends.
 */
public final class Transaction implements UnitOfWork.Participant, SqlTransaction {

    private final Database database;
    private final JdbcTemplate jdbc;
    private final UnitOfWork work;
    private final Duration timeout;

    /** From before the transaction began, so that its snapshot has all that is ready in them. */
    private final IndexCatalog indexes;

    private final ReadSet reads = new ReadSet();

    private final Savepoints savepoints;
    private final SqlUpdates updates;
    private @Nullable SpringTransaction spring;
    private final @Nullable Transaction outer;

    private Level level;
    private @Nullable Locking locking;
    private @Nullable LockHolder ownLocks;
    private @Nullable Documents documents;
    private @Nullable RuntimeException rollbackCause;

    /** A snapshot begins with its first read. Until then it has no connection, so no other code can come before that read. */
    private boolean unread;

    private boolean wroteStore;
    private boolean ranForeignCode;
    private boolean ranJava;

    Transaction(Database database, UnitOfWork work, Duration timeout) {
        this.database = database;
        this.jdbc = database.jdbc();
        this.work = work;
        this.timeout = timeout;

        this.savepoints = new Savepoints(this, work);
        this.updates = new SqlUpdates(database, this, work);
        this.indexes = database.knownIndexes();
        if (database.isInTransaction()) {
            // What others have done in it is not ours to undo.
            work.markNotRetryable();
            this.level = Level.DEFAULT;
        } else {
            this.level = database.levelFor(work);
        }
        this.unread = level == Level.SNAPSHOT;
        if (!unread) {
            open();
        }
        this.outer = database.noteRunning(this);
    }

    private void open() {
        spring = database.open(level, timeout, work);
        unread = false;
        if (level != Level.SNAPSHOT) {
            Savepoints.listen(database);
        }
    }

    private boolean isOpen() {
        return spring != null && spring.isOpen();
    }

    private SpringTransaction spring() {
        return requireNonNull(spring);
    }

    /** For when other code is about to use the connection, or to begin a transaction that has to end first. */
    void beginNow() {
        if (unread) {
            guarded(() -> this);
        }
    }

    /** Null if it has ended, or if a transaction that has been begun since has put it aside. */
    @Nullable
    UnitOfWork workIfCurrent() {
        if (unread) {
            return database.isInTransaction() ? null : work;
        }
        return spring != null && spring.isCurrent() ? work : null;
    }

    /** Waits until no other start-up function is running, on any instance. */
    public void takeTurnAtStart() {
        lock(LockPlan::startUp);
    }

    public Documents documents() {
        if (documents == null) {
            documents = unread ? new Documents(this, database) : guarded(() -> new Documents(this, database));
        }
        return documents;
    }

    @Override
    public int update(String sql, Map<String, GroundedValue> parameters) {
        int rows = updates.run(new SqlText(sql), parameters);
        work.countWrite();
        return rows;
    }

    boolean hasWrittenStore() {
        return wroteStore;
    }

    boolean hasRunJava() {
        return ranJava;
    }

    /** False if it is part of a transaction that other code has begun. */
    boolean isNew() {
        return spring().isNew();
    }

    Savepoints savepoints() {
        return savepoints;
    }

    @Nullable
    Documents documentsIfUsed() {
        return documents;
    }

    @Nullable
    Locking lockingIfUsed() {
        return locking;
    }

    @Override
    public Statements statements() {
        expectForeignCode();
        return new Statements(database.applicationJdbc(), xml(), this::fail);
    }

    JdbcTemplate jdbc() {
        return jdbc;
    }

    IndexCatalog indexes() {
        return indexes;
    }

    Xml xml() {
        return work.engine().xml();
    }

    /** Runs the store's statements. If one fails, a write may be half done, so nothing may commit, whoever catches it. */
    <T extends @Nullable Object> T guarded(Supplier<T> statements) {
        if (unread) {
            open();
            return guarded(level == Level.SNAPSHOT ? () -> database.beginningSnapshot(statements) : statements);
        }
        if (!isOpen()) {
            throw requireNonNullElseGet(rollbackCause, () -> new IllegalStateException("The transaction has ended."));
        }
        try {
            return statements.get();
        } catch (DataAccessException | TransactionException | StoreException failure) {
            throw fail(failure);
        }
    }

    /** Like {@link #guarded}, for statements that only make sense together: any failure among them dooms the transaction. */
    <T> T changing(Supplier<T> statements) {
        wroteStore = true;
        work.countWrite();
        boolean whole = false;
        try {
            T result = guarded(statements);
            whole = true;
            return result;
        } finally {
            if (!whole && rollbackCause == null) {
                rollbackCause = new StoreException(
                        500, "Nothing was stored: a write failed half-way, and its error was caught.", null);
            }
        }
    }

    RuntimeException fail(RuntimeException failure) {
        RuntimeException translated = StoreException.translate(failure);
        if (rollbackCause == null) {
            rollbackCause = translated;
        }
        return StoreException.isTransient(failure) ? work.retries().conflict(translated) : translated;
    }

    /** Reads what lies within a scope, so that it is still true when this transaction commits. */
    <T> T read(Query scope, Supplier<T> statement) {
        return read(scope, statement, result -> result);
    }

    /** @param essence what of the result has to be kept to tell whether it has changed */
    <T> T read(Query scope, Supplier<T> statement, Function<T, Object> essence) {
        return guarded(() -> {
            if (level != Level.SNAPSHOT) {
                locking().read(scope);
                return statement.get();
            }
            return reads.note(scope, statement.get(), statement, essence);
        });
    }

    /** Takes the locks for a change. */
    void lock(Consumer<LockPlan> changes) {
        work.expect(Set.of(Library.Kind.UPDATE));
        guarded(() -> {
            if (level == Level.DEFAULT && spring().isNew() && database.hidesCommits()) {
                throw changedByAnother();
            }
            if (!isNew()) {
                HeldLocks.ofRunningTransaction(database).prepareToWrite();
            }
            locking().write(changes);
            return this;
        });
    }

    RuntimeException changedByAnother() {
        locking().learnAll();
        return work.retries().conflict(StoreException.changed());
    }

    @Override
    public void expectationsGrew() {
        if (level != Level.SNAPSHOT || database.levelFor(work) == Level.SNAPSHOT) {
            return;
        }
        if (unread) {
            level = database.levelFor(work);
            beginNow();
        } else {
            guarded(this::leaveSnapshot);
        }
    }

    /** Goes on in a transaction with locks, if all that has been read so far is still true. */
    private Transaction leaveSnapshot() {
        spring().commit();
        level = database.levelFor(work);
        open();
        checkReads();
        return this;
    }

    /** What has been read in the snapshot has to be true under locks. */
    private void checkReads() {
        if (reads.count() == 0) {
            return;
        }
        reads.scopes().forEach(locking()::planReading);
        locking().takeMissing();
        if (!reads.areStillTrue()) {
            rollbackCause = StoreException.changed();
            throw changedByAnother();
        }
    }

    private Locking locking() {
        if (locking == null) {
            locking = new Locking(
                    work,
                    spring().isNew()
                            ? newLocks()
                            : HeldLocks.ofRunningTransaction(database).holder());
            locking.takeLearnt();
        }
        return locking;
    }

    private LockHolder newLocks() {
        ownLocks = database.newLockHolder();
        return ownLocks;
    }

    /** A bean may have registered a listener. */
    private void releaseLocksBeforeListeners() {
        if (ranJava && ownLocks != null && TransactionSynchronizationManager.isSynchronizationActive()) {
            TransactionSynchronizationManager.registerSynchronization(new HeldLocks(database, ownLocks));
        }
    }

    /** The application's SQL never runs in our snapshot, so that it has the isolation that it would have without us. */
    private void expectForeignCode() {
        work.expect(Set.of(Library.Kind.SQL));
        beginNow();
        if (!isOpen()) {
            throw requireNonNull(rollbackCause);
        }
        ranForeignCode = true;
    }

    @Override
    public <T> T runJava(Supplier<T> code) {
        expectForeignCode();
        ranJava = true;
        return StoreException.translatingJava(code);
    }

    @Override
    public boolean hasWritten() {
        if (wroteStore || !ranForeignCode || !isOpen()) {
            return wroteStore;
        }
        try {
            spring().flush();
            return database.hasUncommittedChanges();
        } catch (RuntimeException unknown) {
            return true;
        }
    }

    @Override
    public void prepare() {
        if (rollbackCause == null
                && (savepoints.isRollbackOnly()
                        || (!unread && (spring().isRollbackOnly() || (ranJava && StoreException.isAborted(jdbc)))))) {
            rollbackCause = StoreException.rollbackOnly();
        }
        if (rollbackCause != null) {
            throw rollbackCause;
        }
    }

    @Override
    public void commit() {
        try {
            prepare();
            if (unread) {
                return;
            }
            if (documents != null) {
                documents.beforeCommit();
            }
            if (level == Level.SNAPSHOT) {
                database.endSnapshot();
            }
            releaseLocksBeforeListeners();
            spring().commit();
            if (wroteStore || ranForeignCode) {
                database.afterCommit();
            }
        } catch (DataAccessException | TransactionException failure) {
            throw StoreException.translate(failure);
        } finally {
            rollBack();
        }
    }

    @Override
    public void rollBack() {
        unread = false;
        try {
            if (isOpen()) {
                releaseLocksBeforeListeners();
                spring().rollBack();
            }
        } finally {
            database.noteEnded(this, outer);
            if (ownLocks != null) {
                ownLocks.release();
            }
            if (documents != null) {
                documents.close();
            }
        }
    }
}
