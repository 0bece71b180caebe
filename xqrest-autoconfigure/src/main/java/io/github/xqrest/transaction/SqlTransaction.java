package io.github.xqrest.transaction;

import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.work.DatabaseException;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The transaction of a unit of work on one DataSource. The application's SQL and beans run in it, and so do the store's locking reads and
 * writes if the store is on that DataSource. The first of these to call {@link #of} begins it.
 */
public final class SqlTransaction implements TransactionParticipant {

    private static final Logger log = LoggerFactory.getLogger(SqlTransaction.class);

    private final UnitOfWork work;
    private final ManagedDataSource source;
    private final TransactionPolicy policy;
    private final int isolation;
    private final ConnectionPermit permit;
    private final SpringTransaction spring;
    private final JdbcTemplate jdbc;
    private final Set<Use> uses = EnumSet.noneOf(Use.class);
    private final Set<Object> savepointsWhileRollbackOnly = Collections.newSetFromMap(new IdentityHashMap<>(0));
    private final List<Runnable> beforeCommit = new ArrayList<>(1);
    private final List<Runnable> afterCompletion = new ArrayList<>(1);
    private @Nullable RuntimeException rollbackCause;
    private @Nullable DatabaseProduct product;
    private boolean rollbackOnly;
    private boolean completed;
    private boolean committed;

    /** Whether the caller had written before the first statement of this unit of work. */
    private boolean changedBefore;

    enum Use {
        /** A statement whose text shows no way to write. */
        SELECT,
        /** Any other statement of the application. */
        QUERY,
        UPDATE,
        JAVA,
        DOCUMENTS
    }

    /** Passes savepoints on to the unit of work that is running. All instances are equal, so Spring keeps one. */
    private record SavepointListener() implements TransactionSynchronization {
        @Override
        public void savepoint(Object savepoint) {
            participants().forEach(participant -> participant.savepoint(savepoint));
        }

        @Override
        public void savepointRollback(Object savepoint) {
            participants().forEach(participant -> participant.savepointRollback(savepoint));
        }

        private static List<TransactionParticipant> participants() {
            UnitOfWork running = SpringTransaction.runningWork(any -> true);
            return running == null ? List.of() : running.participants(TransactionParticipant.class);
        }
    }

    /** Runs before the application's listeners, which may need the locks that it releases. */
    private final class Completion implements TransactionSynchronization {
        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE + 1;
        }

        @Override
        public void afterCommit() {
            complete(true);
        }

        @Override
        public void afterCompletion(int outcome) {
            complete(false);
        }
    }

    /** Tells later units of work in a caller's transaction that documents have been written in it. */
    private record WrittenDocuments(ManagedDataSource source) implements TransactionSynchronization {}

    private SqlTransaction(
            UnitOfWork work, ManagedDataSource source, TransactionPolicy policy, SpringTransaction.Purpose purpose) {
        this.work = work;
        this.source = source;
        this.policy = policy;
        this.jdbc = new JdbcTemplate(source.dataSource());
        this.isolation = source.isInTransaction() ? TransactionDefinition.ISOLATION_DEFAULT : policy.isolationFor(work);
        this.permit = source.isInTransaction() ? ConnectionPermit.NOT_NEEDED : policy.permitFor(work);
        this.spring = new SpringTransaction(source, work, isolation, purpose, permit);
        if (!spring.isNew()) {
            // A retry could not undo what other code has done in the transaction.
            work.markNotRetryable();
        }
        if (TransactionSynchronizationManager.isSynchronizationActive()) {
            TransactionSynchronizationManager.registerSynchronization(new SavepointListener());
            if (spring.isNew()) {
                TransactionSynchronizationManager.registerSynchronization(new Completion());
            }
        }
    }

    /** Returns the transaction of the unit of work on a DataSource, which is begun or joined at the first call. */
    public static SqlTransaction of(
            UnitOfWork work, ManagedDataSource source, TransactionPolicy policy, SpringTransaction.Purpose purpose) {
        for (SqlTransaction begun : work.participants(SqlTransaction.class)) {
            if (begun.source.equals(source)) {
                return begun;
            }
        }
        return work.enlist(() -> new SqlTransaction(work, source, policy, purpose));
    }

    /** Returns false if other code has begun the transaction, and so will end it. */
    public boolean isNew() {
        return spring.isNew();
    }

    public boolean isOpen() {
        return spring.isOpen();
    }

    public boolean hasDefaultIsolation() {
        return isolation == TransactionDefinition.ISOLATION_DEFAULT;
    }

    /** Whether the unit of work has a transaction on another DataSource too. */
    public boolean isOneOfSeveral() {
        return work.participants(SqlTransaction.class).size() > 1;
    }

    /** Has a step run just before this transaction commits, which may be after the commit on another DataSource. */
    public void beforeCommit(Runnable step) {
        beforeCommit.add(step);
    }

    /** Has a step run when the transaction has ended, in either way. In the caller's transaction, it runs when the unit of work ends. */
    public void afterCompletion(Runnable step) {
        afterCompletion.add(step);
    }

    /** Returns false while the transaction has only a lazy connection, on which nothing has run. */
    public boolean hasUsedConnection() {
        return spring.hasUsedConnection();
    }

    /** Makes a lazy connection real. */
    public void connect() {
        if (!hasUsedConnection()) {
            permit.acquire();
            try {
                SqlErrors.translating(this::product);
            } finally {
                permit.connected();
            }
        }
    }

    /** From now on, no statement of the application may commit the transaction ahead of the unit of work. */
    public void noteDocumentsWritten() {
        if (uses.add(Use.DOCUMENTS) && !isNew()) {
            TransactionSynchronizationManager.registerSynchronization(new WrittenDocuments(source));
        }
    }

    boolean hasWrittenDocuments() {
        return uses.contains(Use.DOCUMENTS)
                || (!isNew()
                        && TransactionSynchronizationManager.getSynchronizations()
                                .contains(new WrittenDocuments(source)));
    }

    /** Returns the template for the application's statements. */
    JdbcTemplate jdbc() {
        return new TimedJdbcTemplate(source.dataSource(), () -> product() == DatabaseProduct.H2, true);
    }

    void note(Use use) {
        if (use == Use.SELECT && uses.isEmpty() && !isNew()) {
            changedBefore = SqlErrors.translating(this::hasUncommittedChanges);
        }
        uses.add(use);
    }

    /** Whether the application may have changed rows of its own. */
    boolean mayHaveChangedRows() {
        return uses.contains(Use.UPDATE) || uses.contains(Use.JAVA);
    }

    /** Called before a statement of the application that commits the transaction. */
    void noteCommittedByStatement() {
        uses.remove(Use.UPDATE);
        work.markNotRetryable();
    }

    /** Keeps the transaction from committing. Unwinds for a retry if one is possible, and otherwise returns the failure to throw. */
    RuntimeException failAsDeadlockVictim(RuntimeException failure) {
        rollbackCause = SqlErrors.translate(failure);
        return work.retries().conflict(rollbackCause);
    }

    <T> T runJava(Supplier<T> code) {
        uses.add(Use.JAVA);
        return SqlErrors.translatingJava(code);
    }

    /** Keeps the transaction from committing, unless the application rolls back to an earlier savepoint. */
    void markRollbackOnly() {
        rollbackOnly = true;
    }

    @Override
    public void savepoint(Object savepoint) {
        if (rollbackOnly) {
            savepointsWhileRollbackOnly.add(savepoint);
        }
    }

    @Override
    public void savepointRollback(Object savepoint) {
        rollbackOnly = savepointsWhileRollbackOnly.contains(savepoint);
    }

    @Override
    public boolean hasWritten() {
        if (uses.contains(Use.DOCUMENTS) || uses.isEmpty() || !isOpen()) {
            return uses.contains(Use.DOCUMENTS);
        }
        if (changedBefore && uses.equals(Set.of(Use.SELECT))) {
            // The database would only tell of the caller's changes.
            return false;
        }
        try {
            if (isNew() || uses.contains(Use.JAVA)) {
                spring.flush();
            }
            return spring.hasUsedConnection() && hasUncommittedChanges();
        } catch (RuntimeException unknown) {
            return true;
        }
    }

    boolean hasUncommittedChanges() {
        return product().hasUncommittedChanges(jdbc, mayHaveChangedRows());
    }

    DatabaseProduct product() {
        product = requireNonNullElseGet(product, () -> DatabaseProduct.of(jdbc));
        return product;
    }

    @Override
    public void prepare() {
        try {
            checkNotRollbackOnly(rollbackCause == null && (spring.isRollbackOnly() || hasBeanCaughtAnAbort()));
            if (isOneOfSeveral()) {
                // JPA's writes may fail, and the other transaction must not have committed by then.
                spring.flush();
            }
        } catch (RuntimeException failure) {
            throw SqlErrors.translate(failure);
        }
    }

    private boolean hasBeanCaughtAnAbort() {
        return uses.contains(Use.JAVA)
                && spring.hasUsedConnection()
                && product().isAborted(jdbc);
    }

    private void checkNotRollbackOnly(boolean markedElsewhere) {
        if (rollbackCause == null && (rollbackOnly || markedElsewhere)) {
            rollbackCause = new DatabaseException(
                    DatabaseException.Reason.ROLLBACK_ONLY,
                    "Nothing was stored: the transaction was marked rollback-only by an exception that was then caught.",
                    null);
        }
        if (rollbackCause != null) {
            throw rollbackCause;
        }
    }

    @Override
    public void commit() {
        try {
            beforeCommit.forEach(Runnable::run);
            checkNotRollbackOnly(false);
            if (isNew() && hasUsedConnection() && !uses.isEmpty()) {
                commitChanges();
            } else {
                spring.commit();
            }
            complete(true);
        } finally {
            rollBack();
        }
    }

    /** Reports an outage during the commit as a failure only if the transaction is known not to have committed. */
    private void commitChanges() {
        CommitReceipt receipt;
        Runnable checkDurable;
        try {
            if (uses.contains(Use.JAVA)) {
                spring.flush();
            }
            checkDurable = policy.beforeCommit();
            receipt = product() == DatabaseProduct.POSTGRESQL ? CommitReceipt.of(jdbc) : null;
        } catch (RuntimeException failure) {
            throw SqlErrors.translate(failure);
        }
        try {
            spring.commit();
        } catch (DatabaseException failure) {
            // A listener of the application's may write after the receipt, or fail after the commit.
            boolean wroteNothing = product == DatabaseProduct.POSTGRESQL && receipt == null && !uses.contains(Use.JAVA);
            if (committed || wroteNothing || !SqlErrors.leavesOutcomeOpen(failure)) {
                throw failure;
            }
            switch (receipt == null ? CommitReceipt.Outcome.UNKNOWN : receipt.outcome(source.target())) {
                case COMMITTED ->
                    log.warn("The connection to the database broke during a commit, which has succeeded.");
                case ROLLED_BACK -> throw failure;
                case UNKNOWN -> throw DatabaseException.unknownOutcome(failure);
            }
        }
        checkDurable.run();
    }

    /** Only the first call counts. Spring makes it where it synchronizes, and otherwise the unit of work does. */
    private void complete(boolean succeeded) {
        if (completed) {
            return;
        }
        completed = true;
        try {
            if (succeeded && !uses.isEmpty()) {
                policy.afterCommit();
            }
            committed = succeeded;
        } finally {
            afterCompletion.forEach(Runnable::run);
        }
    }

    @Override
    public void rollBack() {
        try {
            spring.rollBack();
        } finally {
            complete(false);
        }
    }

    /** On a database that cannot be asked, a query may have written after all. Only a caller or a bean could tell the difference. */
    @Override
    public void endWithoutWrites() {
        if (isNew() && !uses.contains(Use.JAVA)) {
            rollBack();
        } else {
            commit();
        }
    }
}
