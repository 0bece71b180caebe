package io.github.xqrest.autoconfigure;

import static java.util.Objects.requireNonNullElse;

import com.zaxxer.hikari.HikariConfigMXBean;
import com.zaxxer.hikari.HikariDataSource;
import io.github.xqrest.store.isolation.ConnectionPool;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.jdbc.DataSourceUnwrapper;
import org.springframework.boot.jdbc.metadata.CompositeDataSourcePoolMetadataProvider;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadata;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadataProvider;
import org.springframework.util.ClassUtils;

/** What the store needs from a connection pool beyond the DataSource interface. Spring Boot's JDBC module and HikariCP may be absent. */
final class Pools {
    private static final boolean HAS_BOOT_JDBC = isPresent("org.springframework.boot.jdbc.DataSourceUnwrapper");
    private static final boolean HAS_HIKARI = HAS_BOOT_JDBC && isPresent("com.zaxxer.hikari.HikariDataSource");

    private Pools() {}

    private static boolean isPresent(String type) {
        return ClassUtils.isPresent(type, Pools.class.getClassLoader());
    }

    static Supplier<ConnectionPool.@Nullable Usage> usageOf(DataSource source, BeanFactory beans) {
        return HAS_BOOT_JDBC ? Metadata.usageOf(source, beans) : () -> null;
    }

    /** Other pools test a connection whenever they lend it. HikariCP tests only one that has been idle for a while. */
    static void evictConnections(DataSource source) {
        if (HAS_HIKARI) {
            Hikari.evict(source);
        }
    }

    private static final class Metadata {
        static Supplier<ConnectionPool.@Nullable Usage> usageOf(DataSource source, BeanFactory beans) {
            DataSourcePoolMetadata pool = new CompositeDataSourcePoolMetadataProvider(
                            beans.getBeanProvider(DataSourcePoolMetadataProvider.class)
                                    .orderedStream()
                                    .toList())
                    .getDataSourcePoolMetadata(source);
            return () -> pool == null
                    ? null
                    : new ConnectionPool.Usage(
                            requireNonNullElse(pool.getMax(), 0), requireNonNullElse(pool.getActive(), 0));
        }
    }

    private static final class Hikari {
        static void evict(DataSource source) {
            HikariDataSource pool =
                    DataSourceUnwrapper.unwrap(source, HikariConfigMXBean.class, HikariDataSource.class);
            if (pool != null && pool.getHikariPoolMXBean() != null) {
                pool.getHikariPoolMXBean().softEvictConnections();
            }
        }
    }
}
