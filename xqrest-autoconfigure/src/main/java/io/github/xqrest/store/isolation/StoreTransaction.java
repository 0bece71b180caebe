package io.github.xqrest.store.isolation;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.Diagnostics;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.StoreJdbc;
import io.github.xqrest.transaction.SqlErrors;
import io.github.xqrest.work.DatabaseException;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.TransactionException;

/**
 * The store's transaction in a unit of work. Every statement on the store's tables must run within {@link #read}, {@link #write} or
 * {@link #execute}, and a write must follow {@link #lock}. At its first use the transaction becomes a snapshot where it can, and is upgraded
 * to a {@link LockingWriter} when the unit of work turns out to do more than read.
 */
public final class StoreTransaction {
    private final StoreDatabase database;
    private final UnitOfWork work;
    private final Thread thread = Thread.currentThread();
    private final List<Runnable> deferredWrites = new ArrayList<>(2);
    private @Nullable ConcurrencyControl control;
    private Runnable afterCompletion = () -> {};
    private boolean ended;
    private @Nullable RuntimeException rollbackCause;

    public StoreTransaction(StoreDatabase database, UnitOfWork work) {
        this.database = database;
        this.work = work;
    }

    /** Has a step run when a writer's transaction has ended, or the unit of work's part in the caller's transaction. */
    public void afterCompletion(Runnable step) {
        afterCompletion = step;
    }

    private ConcurrencyControl control() {
        if (thread != Thread.currentThread()) {
            throw outlived();
        }
        if (ended || (control != null && !control.isOpen())) {
            throw ended();
        }
        if (control == null
                && work.isInReadOnlyTransaction()
                && !database.source().isJta()) {
            control = CallersSnapshot.of(database);
        }
        if (control == null) {
            control =
                    SnapshotReader.suits(work, database.source()) ? new SnapshotReader(database, work) : beginLocking();
        }
        return control;
    }

    /** Whether the unit of work is being run again, and is to take the locks that it was refused before it does anything else. */
    public static boolean isRetry(UnitOfWork work) {
        return LockingWriter.isRetry(work);
    }

    /** Takes the locks that the previous attempt needed. */
    public void startRetry() {
        if (control() instanceof LockingWriter writer) {
            execute(() -> {
                writer.start();
                return writer;
            });
        }
    }

    private LockingWriter beginLocking() {
        return new LockingWriter(
                database,
                work,
                () -> {
                    checkCanCommit();
                    SqlErrors.translating(() -> {
                        deferredWrites.forEach(Runnable::run);
                        return this;
                    });
                },
                () -> afterCompletion.run());
    }

    /** Has statements run just before the commit, if the transaction is a writer by then. */
    public void beforeCommit(Runnable statements) {
        deferredWrites.add(statements);
    }

    public Platform platform() {
        return database.platform();
    }

    /** Returns the template for statements that may take long. */
    public StoreJdbc jdbc() {
        return database.jdbc();
    }

    /** Returns the template for quick statements, which are by key. */
    public JdbcTemplate lookups() {
        return database.lookups();
    }

    public Diagnostics diagnostics() {
        return work.diagnostics();
    }

    public Xml xml() {
        return work.engine().xml();
    }

    /** Runs statements that need no further lock. A failure may leave a write half done, so it prevents the commit. */
    public <T extends @Nullable Object> T execute(Supplier<T> statements) {
        ConcurrencyControl current = control();
        try {
            return current.execute(statements);
        } catch (DataAccessException | TransactionException | DatabaseException failure) {
            RuntimeException translated = SqlErrors.translate(failure);
            throw current.hasStarted() || !SqlErrors.isOutage(translated) ? fail(failure) : translated;
        } finally {
            if (control == current && !current.hasStarted()) {
                // Its plan may list locks that it has let go.
                control = null;
            }
        }
    }

    /** Runs a statement that reads within a scope, isolated by the snapshot or by locks on the scope. */
    public <T> T read(Query scope, Supplier<T> statement) {
        return read(scope, statement, result -> result);
    }

    /** @param digest reduces the result to what is needed to tell whether it has changed */
    public <T> T read(Query scope, Supplier<T> statement, Function<T, Object> digest) {
        return execute(() -> control().read(scope, statement, digest));
    }

    /** Acquires the locks for a change, after upgrading a snapshot. */
    public void lock(Consumer<LockPlan> changes) {
        LockingWriter writer = writer();
        execute(() -> {
            writer.lock(changes);
            return writer;
        });
    }

    /** Runs statements that must succeed together. Any failure among them prevents the commit. */
    public <T> T write(Supplier<T> statements) {
        writer().noteWrite();
        work.countWrite();
        boolean whole = false;
        try {
            T result = execute(statements);
            whole = true;
            return result;
        } finally {
            if (!whole && rollbackCause == null) {
                rollbackCause = new DatabaseException(
                        DatabaseException.Reason.ROLLBACK_ONLY,
                        "Nothing was stored: a write failed half-way, and its error was caught.",
                        null);
            }
        }
    }

    private LockingWriter writer() {
        work.expect(Set.of(Library.Kind.UPDATE));
        if (control() instanceof LockingWriter writer) {
            return writer;
        }
        throw ended();
    }

    private RuntimeException ended() {
        return requireNonNullElseGet(rollbackCause, StoreTransaction::outlived);
    }

    private static RuntimeException outlived() {
        return new IllegalStateException(
                "The transaction has ended in which these documents were asked for. Call collection() again, within the job or batch.");
    }

    /** Keeps the transaction from committing. Unwinds for a retry after a deadlock, and otherwise returns the failure to throw. */
    public RuntimeException fail(RuntimeException failure) {
        RuntimeException translated = SqlErrors.translate(failure);
        rollbackCause = requireNonNullElse(rollbackCause, translated);
        return SqlErrors.isDeadlockVictim(failure) ? work.retries().conflict(translated) : translated;
    }

    /** Reports a read that another transaction has invalidated. Unwinds for a retry if possible, and otherwise returns the failure. */
    public RuntimeException staleRead() {
        return fail(
                control instanceof LockingWriter writer
                        ? writer.staleRead()
                        : work.retries().conflict(DatabaseException.staleRead()));
    }

    /** Switches from the snapshot to locking if the unit of work may now do more than read, and validates the read set. */
    public void upgradeIfNeeded() {
        if (control instanceof SnapshotReader reader && !work.expectsOnlyReads()) {
            boolean valid = false;
            try {
                reader.commit();
                LockingWriter writer = beginLocking();
                control = writer;
                valid = writer.lockAndValidate(reader.reads());
                if (!valid) {
                    throw staleRead();
                }
            } catch (DataAccessException | TransactionException | DatabaseException failure) {
                throw fail(failure);
            } finally {
                if (!valid && rollbackCause == null) {
                    rollbackCause = DatabaseException.staleRead();
                }
            }
        }
    }

    public void savepoint(Object savepoint) {
        if (control instanceof LockingWriter writer && writer.hasStarted()) {
            writer.savepoint(savepoint);
        }
    }

    public void savepointRollback(Object savepoint) {
        if (control instanceof LockingWriter writer && writer.hasStarted()) {
            execute(() -> {
                writer.savepointRollback(savepoint);
                return writer;
            });
        }
    }

    /** Throws the failure that keeps the transaction from committing, if there is one. */
    public void checkCanCommit() {
        if (rollbackCause != null) {
            throw rollbackCause;
        }
    }

    /** Ends a snapshot. The {@link SqlTransaction} of a writer is a participant of the unit of work itself. */
    public void end(boolean succeeded) {
        ended = true;
        if (control instanceof SnapshotReader reader) {
            try {
                if (succeeded) {
                    reader.commit();
                }
            } catch (DataAccessException failure) {
                throw SqlErrors.translate(failure);
            } finally {
                reader.rollBack();
            }
        }
    }
}
