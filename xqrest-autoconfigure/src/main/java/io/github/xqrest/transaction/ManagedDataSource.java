package io.github.xqrest.transaction;

import static java.util.Objects.requireNonNull;

import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.ResourceTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** A DataSource with the transaction manager that is responsible for it. */
public record ManagedDataSource(DataSource dataSource, PlatformTransactionManager manager) {
    /** Returns the object under which Spring binds the connection of a transaction. */
    public static DataSource targetOf(DataSource source) {
        return source instanceof TransactionAwareDataSourceProxy proxy
                ? requireNonNull(proxy.getTargetDataSource())
                : source;
    }

    DataSource target() {
        return targetOf(dataSource);
    }

    /** Returns Spring's holder of the connection that is bound to this thread, or null. */
    @Nullable
    Object boundConnection() {
        return TransactionSynchronizationManager.getResource(target());
    }

    /** A JTA transaction spans every resource, and has no isolation levels. */
    public boolean isJta() {
        return !(manager instanceof ResourceTransactionManager);
    }

    /** Whether a Spring transaction on this DataSource is running on this thread. */
    public boolean isInTransaction() {
        return TransactionSynchronizationManager.isActualTransactionActive() && (isJta() || boundConnection() != null);
    }
}
