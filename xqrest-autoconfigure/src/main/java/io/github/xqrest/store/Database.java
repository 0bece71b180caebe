package io.github.xqrest.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.locks.LockHolder;
import io.github.xqrest.work.Work;
import java.sql.Connection;
import java.sql.Statement;
import java.time.Duration;
import javax.sql.DataSource;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.ResourceTransactionManager;

/** The application's DataSource as XQuery uses it: the document store, SQL, and the transaction that they share. */
public final class Database {
    /** A parsed tree takes about this many times the room of its text. */
    private static final int TREE_FACTOR = 4;

    private final JdbcTemplate jdbc;
    private final JdbcTemplate lookups;
    private final PlatformTransactionManager transactions;
    private final Schema schema;
    private final Cache<String, Parsed> cache;
    private volatile @Nullable Xml cachedFor;

    /** An entry is used only when the database still has the same revision, so it is never stale. */
    record Parsed(Entry entry, GroundedValue value, int size, Xml xml) {
        Parsed {
            if (value instanceof NodeInfo document) {
                Nodes.rank(document, entry.id());
                new DocumentHome.Stored(entry.uri(), entry.revision()).adopt(document);
            }
        }
    }

    public Database(
            DataSource dataSource,
            PlatformTransactionManager transactions,
            Schema.Initialization initialization,
            long cacheBytes) {
        this.jdbc = new JdbcTemplate(dataSource);
        this.lookups = new JdbcTemplate(dataSource) {
            @Override
            protected void applyStatementSettings(Statement statement) {
                // A read by key waits for no lock, and a time-out would make H2 parse every statement anew.
            }
        };
        this.transactions = transactions;
        this.schema = new Schema(dataSource, initialization);
        this.cache = Caffeine.newBuilder()
                .maximumWeight(cacheBytes)
                .recordStats()
                .executor(Runnable::run)
                .<String, Parsed>weigher(
                        (uri, parsed) -> (int) Math.min(Integer.MAX_VALUE, 1024 + (long) TREE_FACTOR * parsed.size))
                .build();
        schema.prepareAtStartUp();
    }

    /** Begins a Spring transaction on this thread, or joins the one that is running. */
    public Transaction begin(Work work, Duration timeout) {
        schema.prepare();
        return new Transaction(this, work, timeout);
    }

    Transaction.Level levelFor(Work work) {
        if (work.expects(Library.Kind.UPDATE)) {
            return Transaction.Level.READ_COMMITTED;
        }
        // JTA has no isolation levels.
        boolean snapshot = !work.expects(Library.Kind.SQL)
                && !work.expects(Library.Kind.JAVA)
                && schema.knownPlatform() != null
                && transactions instanceof ResourceTransactionManager;
        return snapshot ? Transaction.Level.SNAPSHOT : Transaction.Level.DEFAULT;
    }

    TransactionStatus open(Transaction.Level level, Duration timeout) {
        DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
        definition.setName("xqrest");
        definition.setTimeout((int) Math.min(Integer.MAX_VALUE / 1000, Math.max(0, timeout.toSeconds()) + 1));
        try {
            if (level == Transaction.Level.SNAPSHOT) {
                return platform().beginSnapshot(transactions, definition, lookups);
            }
            if (level == Transaction.Level.READ_COMMITTED && hidesCommits()) {
                definition.setIsolationLevel(TransactionDefinition.ISOLATION_READ_COMMITTED);
            }
            return transactions.getTransaction(definition);
        } catch (TransactionException | DataAccessException failure) {
            throw StoreException.translate(failure);
        }
    }

    /** Whether a transaction at the pool's own level would miss what was committed while it waited for a lock. */
    boolean hidesCommits() {
        return schema.defaultIsolation() != Connection.TRANSACTION_READ_COMMITTED;
    }

    /** True for a database that cannot be asked. */
    boolean hasUncommittedChanges() {
        Platform platform = schema.knownPlatform();
        return platform == null
                || Boolean.TRUE.equals(
                        lookups.queryForObject("SELECT " + platform.transactionId() + " IS NOT NULL", Boolean.class));
    }

    LockHolder newLockHolder() {
        return platform().newLockHolder(lookups);
    }

    Platform platform() {
        return schema.platform(jdbc);
    }

    PlatformTransactionManager transactions() {
        return transactions;
    }

    JdbcTemplate jdbc() {
        return jdbc;
    }

    /** For statements that are quick, or that have a time limit of their own. */
    JdbcTemplate lookups() {
        return lookups;
    }

    /** The document of that revision, if it has been parsed by this engine. */
    @Nullable
    Parsed cached(Entry entry, Xml xml) {
        Parsed known = cache.getIfPresent(entry.uri());
        return known != null && known.entry.revision().equals(entry.revision()) && known.xml == xml ? known : null;
    }

    void keep(Parsed parsed) {
        if (cachedFor != parsed.xml) {
            // Trees of an engine that has been renewed would keep all its names in memory.
            cache.invalidateAll();
            cachedFor = parsed.xml;
        }
        cache.put(parsed.entry.uri(), parsed);
    }

    /** For metrics. */
    public Cache<String, ?> cache() {
        return cache;
    }
}
