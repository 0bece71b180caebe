package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.Library;
import io.github.xqrest.store.index.IndexCatalog;
import io.github.xqrest.store.index.Indexes;
import io.github.xqrest.store.locks.LockHolder;
import io.github.xqrest.store.sql.BackgroundMaintenance;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.StoreJdbc;
import io.github.xqrest.work.UnitOfWork;
import java.sql.Connection;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.ResourceTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The store's DataSource as XQuery uses it: documents, and the transaction that they share with SQL unless that has another. */
public final class Database implements AutoCloseable {
    private final JdbcTemplate applicationJdbc;
    private final StoreJdbc jdbc;
    private final StoreJdbc lookups;
    private final PlatformTransactionManager transactions;
    private final Schema schema;
    private final TreeCache trees;
    private final Cache<Listings.Key, Listings.Listing> listings = Caffeine.newBuilder()
            .maximumWeight(Runtime.getRuntime().maxMemory() / 32 / Long.BYTES)
            .executor(Runnable::run)
            .<Listings.Key, Listings.Listing>weigher((key, listing) ->
                    listing.ids().length + 64 * (int) key.place().flatten(true).count())
            .build();
    private final BackgroundMaintenance maintenance;
    private final Indexes indexes;
    private final CollectionVersions versions;

    private final LongAdder scanned = new LongAdder();
    private final ThreadLocal<@Nullable Transaction> running = new ThreadLocal<>();

    public Database(
            DataSource dataSource,
            PlatformTransactionManager transactions,
            Schema.Initialization initialization,
            long cacheBytes,
            boolean useIndexes) {
        this.applicationJdbc = new JdbcTemplate(dataSource);
        this.jdbc = new StoreJdbc(dataSource);
        this.lookups = jdbc.withoutTimeOuts();
        this.transactions = transactions;
        this.schema = new Schema(dataSource, initialization);
        this.trees = new TreeCache(cacheBytes);
        this.maintenance = new BackgroundMaintenance(lookups, transactions, schema::knownPlatform);
        // First, so that a document which stops the building does not stop this too.
        this.versions = new CollectionVersions(lookups, maintenance);
        this.indexes = new Indexes(lookups, maintenance, new ContentRows(lookups), useIndexes);

        schema.prepareAtStartUp();
    }

    /** Begins a Spring transaction on this thread, or joins the one that is running. */
    public Transaction begin(UnitOfWork work, Duration timeout) {
        schema.prepare();
        return new Transaction(this, work, timeout);
    }

    Level levelFor(UnitOfWork work) {
        if (work.expects(Library.Kind.UPDATE)) {
            return Level.READ_COMMITTED;
        }
        // JTA has no isolation levels.
        boolean snapshot = !work.expects(Library.Kind.SQL)
                && !work.expects(Library.Kind.JAVA)
                && schema.knownPlatform() != null
                && transactions instanceof ResourceTransactionManager;
        return snapshot ? Level.SNAPSHOT : Level.DEFAULT;
    }

    /** Whether a Spring transaction on this DataSource is running on this thread. JTA's spans every resource. */
    boolean isInTransaction() {
        return TransactionSynchronizationManager.isActualTransactionActive()
                && (SpringTransaction.boundConnection(requireNonNull(jdbc.getDataSource())) != null
                        || !(transactions instanceof ResourceTransactionManager));
    }

    /** What Spring binds a transaction's connection to. */
    public static DataSource keyOf(DataSource source) {
        return source instanceof TransactionAwareDataSourceProxy proxy
                ? requireNonNull(proxy.getTargetDataSource())
                : source;
    }

    /** Returns the one that was running on this thread before. */
    @Nullable
    Transaction noteRunning(Transaction transaction) {
        Transaction outer = running.get();
        running.set(transaction);
        return outer;
    }

    void noteEnded(Transaction transaction, @Nullable Transaction outer) {
        if (running.get() == transaction) {
            running.set(outer);
        }
    }

    /** The work that the current transaction of this thread is part of. */
    @Nullable
    UnitOfWork runningWork() {
        Transaction transaction = running.get();
        return transaction == null ? null : transaction.workIfCurrent();
    }

    /** Whether the store's tables are known to be there. */
    boolean isReady() {
        schema.prepare();
        return schema.knownPlatform() != null;
    }

    SpringTransaction open(Level level, Duration timeout, UnitOfWork work) {
        int isolation = switch (level) {
            case SNAPSHOT -> platform().snapshotLevel();
            case READ_COMMITTED ->
                hidesCommits()
                        ? TransactionDefinition.ISOLATION_READ_COMMITTED
                        : TransactionDefinition.ISOLATION_DEFAULT;
            case DEFAULT -> TransactionDefinition.ISOLATION_DEFAULT;
        };
        return new SpringTransaction(
                transactions,
                requireNonNull(jdbc.getDataSource()),
                timeout,
                isolation,
                level == Level.SNAPSHOT ? SpringTransaction.OpenSession.READ : SpringTransaction.OpenSession.of(work));
    }

    /** Runs the first statements of a snapshot. */
    <T extends @Nullable Object> T beginningSnapshot(Supplier<T> statements) {
        return platform().beginningSnapshot(lookups, statements);
    }

    void endSnapshot() {
        if (!hidesCommits()) {
            platform().endSnapshot(lookups);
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

    /** Has to be called before a commit is acknowledged. */
    void afterCommit() {
        schema.afterCommit();
        indexes.afterCommit();
    }

    boolean isH2() {
        return "H2"
                .equals(lookups.execute(
                        (Connection connection) -> connection.getMetaData().getDatabaseProductName()));
    }

    Platform platform() {
        return schema.platform(jdbc);
    }

    PlatformTransactionManager transactions() {
        return transactions;
    }

    /** For the application's own SQL, which is logged where Spring's users look for it. */
    JdbcTemplate applicationJdbc() {
        return applicationJdbc;
    }

    JdbcTemplate jdbc() {
        return jdbc;
    }

    /** For statements that are quick, or that have a time limit of their own. */
    JdbcTemplate lookups() {
        return lookups;
    }

    /** For metrics. */
    public Cache<String, ?> cache() {
        return trees.cache();
    }

    TreeCache trees() {
        return trees;
    }

    Cache<Listings.Key, Listings.Listing> listings() {
        return listings;
    }

    CollectionVersions versions() {
        return versions;
    }

    public Indexes indexes() {
        return indexes;
    }

    /** Empty while the tables are not known to be there. */
    public IndexCatalog knownIndexes() {
        try {
            return schema.knownPlatform() == null ? IndexCatalog.EMPTY : indexes.known();
        } catch (DataAccessException failure) {
            throw StoreException.translate(failure);
        }
    }

    public IndexCatalog currentIndexes() {
        return schema.knownPlatform() == null ? IndexCatalog.EMPTY : indexes.refresh();
    }

    /** Returns whether all that have been asked for are built. */
    public boolean awaitIndexes(Duration timeout) {
        maintenance.wake();
        return maintenance.awaitIdle(timeout)
                && knownIndexes().indexes().values().stream().allMatch(IndexCatalog.State::isReady);
    }

    void countScanned() {
        scanned.increment();
    }

    /** How many documents have been parsed because all of a collection had to be gone through. */
    public long scanned() {
        return scanned.sum();
    }

    @Override
    public void close() {
        maintenance.close();
        schema.close();
    }
}
