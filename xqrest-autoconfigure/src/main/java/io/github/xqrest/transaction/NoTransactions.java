package io.github.xqrest.transaction;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.work.UnitOfWork;
import java.util.Map;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** Serves an application that has no DataSource, or several and no primary one. Java runs as it is, and SQL is an error. */
public final class NoTransactions implements Transactions {
    @Override
    public GroundedValue query(UnitOfWork work, String sql, Map<String, GroundedValue> parameters) {
        throw noDataSource();
    }

    @Override
    public int update(UnitOfWork work, String sql, Map<String, GroundedValue> parameters) {
        throw noDataSource();
    }

    private static QueryException noDataSource() {
        return QueryException.of(
                "xqrest:store",
                "SQL has no DataSource. Add spring-boot-starter-jdbc and a driver. If there are several DataSources, mark one with @Primary.");
    }

    @Override
    public <T> T runJava(UnitOfWork work, Supplier<T> code) {
        return code.get();
    }

    @Override
    public @Nullable UnitOfWork workToJoin() {
        return UnitOfWork.currentIfAny();
    }

    @Override
    public <T> T inCallersTransaction(UnitOfWork work, Supplier<T> whole) {
        return whole.get();
    }

    @Override
    public <T> T atomically(UnitOfWork work, Supplier<T> step) {
        return step.get();
    }
}
