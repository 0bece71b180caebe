package io.github.xqrest.transaction;

import io.github.xqrest.engine.Library;
import io.github.xqrest.work.UnitOfWork;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** The transactions of an application that has a DataSource, and perhaps a second one for the document store. */
public final class SpringTransactions implements Transactions {
    private final ManagedDataSource application;
    private final ManagedDataSource store;
    private final TransactionPolicy applicationPolicy;
    private final TransactionPolicy storePolicy;
    private final CallersTransaction callers;
    private final ParameterTypes parameterTypes = new ParameterTypes();

    /** @param store equal to {@code application} unless the store has a DataSource of its own */
    public SpringTransactions(ManagedDataSource application, ManagedDataSource store, TransactionPolicy storePolicy) {
        this.application = application;
        this.store = store;
        this.storePolicy = storePolicy;
        this.applicationPolicy = application.equals(store) ? storePolicy : TransactionPolicy.DEFAULT;
        this.callers = new CallersTransaction(application, store, storePolicy);
    }

    /** Expecting SQL ends the store's snapshot, so the application's statements get the isolation that they would without xqrest. */
    private SqlTransaction transactionOf(UnitOfWork work, SpringTransaction.Purpose purpose) {
        work.expect(Set.of(Library.Kind.SQL));
        if (work.participants(SqlTransaction.class).isEmpty()) {
            storePolicy.beforeTransaction(work);
        }
        return SqlTransaction.of(work, application, applicationPolicy, purpose);
    }

    private ApplicationSql sqlOf(UnitOfWork work) {
        return new ApplicationSql(
                work, application, transactionOf(work, SpringTransaction.Purpose.STATEMENTS), parameterTypes);
    }

    @Override
    public GroundedValue query(UnitOfWork work, String sql, Map<String, GroundedValue> parameters) {
        return sqlOf(work).query(new SqlText(sql), parameters);
    }

    @Override
    public int update(UnitOfWork work, String sql, Map<String, GroundedValue> parameters) {
        int rows = sqlOf(work).update(new SqlText(sql), parameters);
        work.countWrite();
        return rows;
    }

    @Override
    public <T> T runJava(UnitOfWork work, Supplier<T> code) {
        work.participants(TransactionParticipant.class).forEach(TransactionParticipant::beforeJava);
        return transactionOf(work, SpringTransaction.Purpose.JAVA).runJava(code);
    }

    @Override
    public @Nullable UnitOfWork workToJoin() {
        UnitOfWork owner = SpringTransaction.runningWork(store::equals);
        UnitOfWork calling = UnitOfWork.currentIfAny();
        if (owner != null || calling == null) {
            return owner;
        }
        return SpringTransaction.hasSuspended(calling) || store.isInTransaction() ? null : calling;
    }

    @Override
    public <T> T inCallersTransaction(UnitOfWork work, Supplier<T> whole) {
        return callers.around(work, whole);
    }

    @Override
    public <T> T atomically(UnitOfWork work, Supplier<T> step) {
        int before = work.writes();
        try {
            return step.get();
        } catch (RuntimeException failure) {
            if (work.writes() != before) {
                work.participants(SqlTransaction.class).forEach(SqlTransaction::markRollbackOnly);
            }
            throw failure;
        }
    }
}
