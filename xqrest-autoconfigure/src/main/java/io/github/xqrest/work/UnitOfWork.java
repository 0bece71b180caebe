package io.github.xqrest.work;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Diagnostics;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.resources.FileChanges;
import io.github.xqrest.engine.update.PendingUpdates;
import io.github.xqrest.engine.update.WorkContext;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * A unit of work: the XQuery of one request, job or call from Java, committed or rolled back as a whole. It holds the deadline, the
 * pending updates and the {@linkplain Participant participants}, such as a database transaction. It belongs to one thread at a time.
 */
public final class UnitOfWork implements WorkContext, Diagnostics.Holder {
    private final Engine engine;
    private final Deadline deadline;
    /** The latest participant comes first. They end in this order, because Spring's transactions on a thread are nested. */
    private final Deque<Participant> participants = new ArrayDeque<>(2);

    private PendingUpdates updates;
    private final FileChanges files;
    private final Set<Library.Kind> expected = EnumSet.noneOf(Library.Kind.class);
    private final Retries retries;
    private final Map<Class<?>, Object> attributes = new HashMap<>(0);
    private final Completion completion = new Completion();
    private final Diagnostics diagnostics = new Diagnostics();
    private Runnable beforeEnlisting = () -> {};
    private int writes;
    private int nesting;
    private boolean undidWrites;
    private boolean readOnly;
    private boolean inReadOnlyTransaction;
    private boolean apartFromCaller;
    private boolean inGuard;
    private boolean evaluated;
    private @Nullable Object client;
    private @Nullable Supplier<RuntimeException> writeRefusal;

    public UnitOfWork(Engine engine) {
        this.engine = engine;
        this.deadline = engine.newDeadline();
        this.updates = new PendingUpdates(engine.xml(), this::writeBack);
        this.retries = new Retries(deadline);
        this.files = new FileChanges(engine.resources().policy(), engine.xml(), retries::conflict);
    }

    /** Returns the unit of work that a function is called in. */
    public static UnitOfWork of(Call call) {
        return present(call.find(UnitOfWork.class));
    }

    /** Returns the unit of work whose XQuery is running on this thread. It is for code that has no {@link Call}. */
    public static UnitOfWork current() {
        return present(currentIfAny());
    }

    private static UnitOfWork present(@Nullable UnitOfWork work) {
        if (work == null) {
            throw QueryException.of("xqrest:no-request", "It cannot be used while the application is being loaded.");
        }
        return work;
    }

    public static @Nullable UnitOfWork currentIfAny() {
        Deadline deadline = Deadline.current();
        return deadline != null && deadline.owner() instanceof UnitOfWork work ? work : null;
    }

    /** Binds this unit of work to the thread, on behalf of a client that functions can ask for, such as an HTTP exchange. */
    public Deadline.Binding bind(Object onBehalfOf) {
        Object outer = client;
        client = onBehalfOf;
        Deadline.Binding bound = deadline.bind(this);
        return () -> {
            bound.close();
            client = outer;
        };
    }

    /** Like {@link #bind}, for a caller that catches {@link Restart} and then retries. */
    public Deadline.Binding beginAttempt(Object onBehalfOf) {
        boolean wasCaught = retries.setRestartCaught(true);
        Deadline.Binding bound = bind(onBehalfOf);
        return () -> {
            bound.close();
            retries.setRestartCaught(wasCaught);
        };
    }

    /** Gives a step its own list of pending updates, and applies the list when the step ends. */
    public <T> T withOwnUpdates(Supplier<T> step) {
        PendingUpdates outer = updates;
        updates = new PendingUpdates(engine.xml(), this::writeBack);
        nesting++;
        try {
            T result = step.get();
            updates.apply();
            return result;
        } finally {
            updates = outer;
            nesting--;
        }
    }

    boolean isNested() {
        return nesting > 0;
    }

    public Completion completion() {
        return completion;
    }

    public void countWrite() {
        writes++;
    }

    /** Returns a count of the writes to databases, by which a caller can tell whether a step has written. */
    public int writes() {
        return writes;
    }

    public @Nullable Object client() {
        return client;
    }

    /** Returns the one object of a type that this attempt has, and makes it on first use. */
    public <T> T attribute(Class<T> type, Supplier<T> first) {
        return type.cast(attributes.computeIfAbsent(type, key -> first.get()));
    }

    @Override
    public Diagnostics diagnostics() {
        return diagnostics;
    }

    public Engine engine() {
        return engine;
    }

    @Override
    public Deadline deadline() {
        return deadline;
    }

    @Override
    public PendingUpdates updates() {
        return updates;
    }

    @Override
    public FileChanges files() {
        return files;
    }

    public Retries retries() {
        return retries;
    }

    @Override
    public void markNotRetryable() {

        retries.markNotRetryable();
    }

    @Override
    public void expect(Set<Library.Kind> kinds) {
        if (expected.addAll(kinds)) {
            // A participant may start another in response.
            List.copyOf(participants).forEach(Participant::onNewExpectations);
        }
    }

    public boolean expects(Library.Kind kind) {
        return expected.contains(kind);
    }

    /** Whether a retry is possible now, and the code is not expected to have a side effect that would prevent it. */
    public boolean isLikelyRetryable() {
        return retries.isRetryable() && expected.stream().noneMatch(Library.Kind::preventsRetry);
    }

    /** Sets a slow step to run before a participant starts, so that no connection or lock is held during the step. */
    public void beforeEnlisting(Runnable step) {
        this.beforeEnlisting = step;
    }

    private void writeBack(DocumentHome home, @Nullable NodeInfo document) {
        checkWritable();
        if (home instanceof DocumentHome.Stored stored) {
            requireNonNull(engine.resources().store()).writeBack(stored, document);
        } else if (home instanceof DocumentHome.OnDisk file) {
            files.replace(file, document);
        } else {
            throw QueryException.of(
                    "xqrest:forbidden",
                    "Only XML in the store or in an allowed folder can be updated. To change a copy, use copy and modify.");
        }
    }

    /** Sets whether a write to the store is an error, as it is in MarkLogic's query transactions. */
    public void setReadOnly(boolean onlyReads) {
        this.readOnly = onlyReads;
    }

    public boolean isReadOnly() {
        return readOnly || inReadOnlyTransaction;
    }

    /** Notes that Java code has started this unit of work in a read-only transaction. */
    public void setInReadOnlyTransaction() {
        inReadOnlyTransaction = true;
    }

    public boolean isInReadOnlyTransaction() {
        return inReadOnlyTransaction;
    }

    /** Notes that Java code has started this unit of work outside a transaction. That code's unsaved JPA changes stay out of it. */
    public void setApartFromCaller() {
        apartFromCaller = true;
    }

    public boolean isApartFromCaller() {
        return apartFromCaller;
    }

    @Override
    public void noteEvaluatedCode() {
        evaluated = true;
    }

    public boolean hasRunEvaluatedCode() {
        return evaluated;
    }

    public void setInGuard(boolean guarding) {
        this.inGuard = guarding;
    }

    @Override
    public boolean isInGuard() {
        return inGuard;
    }

    /** From now on, a write to a document fails with the given exception. Null allows writes again. */
    public void refuseWrites(@Nullable Supplier<RuntimeException> refusal) {
        this.writeRefusal = refusal;
    }

    public @Nullable Supplier<RuntimeException> writeRefusal() {
        return writeRefusal;
    }

    public void checkWritable() {
        if (writeRefusal != null) {
            throw writeRefusal.get();
        }
        if (isReadOnly()) {
            throw QueryException.of(
                    "xqrest:read-only",
                    "This request or transaction may only read. Send updates with POST, PUT or DELETE, or in a transaction that is not read-only.");
        }
    }

    /** Starts a participant, which then ends with this unit of work. */
    public <T extends Participant> T enlist(Supplier<T> start) {
        beforeEnlisting.run();
        retries.startClock();
        T participant = start.get();
        participants.push(participant);
        return participant;
    }

    /** Returns the participants of a type that have started, the latest first. */
    public <T extends Participant> List<T> participants(Class<T> type) {
        List<T> found = new ArrayList<>(2);
        for (Participant participant : participants) {
            if (type.isInstance(participant)) {
                found.add(type.cast(participant));
            }
        }
        return found;
    }

    /** Whether there is anything to commit or to undo. */
    public boolean hasBegun() {
        return !participants.isEmpty() || updates.wantsToWrite();
    }

    public boolean hasWritten() {
        return updates.wantsToWrite() || participants.stream().anyMatch(Participant::hasWritten);
    }

    /** Whether the unit of work has not written, and has no code that could. */
    public boolean onlyReads() {
        return expectsOnlyReads() && !hasWritten();
    }

    /** Whether the code that has run so far shows no way to change a database. */
    public boolean expectsOnlyReads() {
        return !expects(Library.Kind.UPDATE) && !expects(Library.Kind.SQL) && !expects(Library.Kind.JAVA);
    }

    /** Commits if the unit of work only reads, so that the Java code that follows does not run in its snapshot. */
    public void endIfOnlyReading() {
        if (onlyReads()) {
            commit();
        }
    }

    /** Rolls back after a failure that a handler may still answer. If writes are lost, the answer must not look like a success. */
    public void abandon() {
        undidWrites |= hasWritten();
        rollBack();
    }

    public boolean undidWrites() {
        return undidWrites;
    }

    /** Runs the whole unit of work and commits it. Retries after a conflict, as long as {@link Retries} allows. */
    public <T extends @Nullable Object> T runWithRetries(Object onBehalfOf, Supplier<T> whole) {
        try {
            while (true) {
                try {
                    T result;
                    Deadline.Binding attempt = beginAttempt(onBehalfOf);
                    try (attempt) {
                        result = whole.get();
                    }
                    commit();
                    return result;
                } catch (Restart conflict) {
                    prepareNextAttempt();
                }
            }
        } catch (RuntimeException failure) {
            endIfNothingWritten(failure);
            throw failure;
        } finally {
            rollBack();
        }
    }

    /** Avoids a needless rollback, which would mark the caller's transaction as rollback-only. */
    private void endIfNothingWritten(RuntimeException failure) {
        updates.reset();
        files.rollBack();
        try {
            if (!hasWritten()) {
                participants.forEach(Participant::prepare);
                finish(Participant::endWithoutWrites);
            }
        } catch (RuntimeException secondary) {
            if (secondary != failure) {
                failure.addSuppressed(secondary);
            }
        }
    }

    /** Rolls back an attempt that has met a conflict, and locks the files that the attempt had claimed. */
    public void prepareNextAttempt() {

        Set<Path> contested = files.lockedFiles();
        rollBack();
        undidWrites = false;
        readOnly = false;
        files.lockAhead(contested);
    }

    /** Commits the participants and then the files. Renaming a file hardly ever fails, whereas a database's commit may. */
    public void commit() {
        try {
            participants.forEach(Participant::prepare);

            finish(Participant::commit);
            files.commit();
            completion.complete(true);
        } finally {
            rollBack();
        }
    }

    public void rollBack() {
        attributes.clear();
        updates.reset();
        files.rollBack();
        try {
            finish(Participant::rollBack);
        } finally {
            completion.complete(false);
        }
    }

    private void finish(Consumer<Participant> ending) {
        while (!participants.isEmpty()) {
            ending.accept(participants.pop());
        }
    }
}
