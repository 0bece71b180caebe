package io.github.xqrest.transaction;

import io.github.xqrest.work.UnitOfWork;
import java.util.Map;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/** Runs the application's SQL and Java in the Spring transaction of a unit of work. This interface loads without JDBC. */
public interface Transactions {

    /** Returns a map for each row, keyed by column label. */
    GroundedValue query(UnitOfWork work, String sql, Map<String, GroundedValue> parameters);

    /** Returns how many rows the statement has changed. */
    int update(UnitOfWork work, String sql, Map<String, GroundedValue> parameters);

    /** Runs the application's Java, such as a bean method, in the transaction of the unit of work. */
    <T> T runJava(UnitOfWork work, Supplier<T> code);

    /**
     * Returns the unit of work that Java code on this thread is part of. Returns null if there is none, or if the code has begun
     * a transaction of its own.
     */
    @Nullable
    UnitOfWork workToJoin();

    /** Runs a new unit of work in the Spring transaction of the Java code that has started it, if that code has one. */
    <T> T inCallersTransaction(UnitOfWork work, Supplier<T> whole);

    /** Runs a step. If the step fails after it has written, the unit of work cannot commit, whoever catches the failure. */
    <T> T atomically(UnitOfWork work, Supplier<T> step);
}
