package io.github.xqrest.store.jdbc;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.IndexStatus;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.ScanCounts;
import io.github.xqrest.store.collections.CollectionVersions;
import io.github.xqrest.store.collections.ListingCache;
import io.github.xqrest.store.documents.IndexFeed;
import io.github.xqrest.store.documents.TreeCache;
import io.github.xqrest.store.fulltext.TextIndexes;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.store.index.IndexCatalog;
import io.github.xqrest.store.index.IndexRegistrar;
import io.github.xqrest.store.index.Indexes;
import io.github.xqrest.store.isolation.ConnectionPool;
import io.github.xqrest.store.isolation.LockManager;
import io.github.xqrest.store.isolation.LockPlan;
import io.github.xqrest.store.isolation.MaintenanceTransactions;
import io.github.xqrest.store.isolation.StoreDatabase;
import io.github.xqrest.store.isolation.StoreTransaction;
import io.github.xqrest.store.local.LocalFolder;
import io.github.xqrest.store.local.TreeFiles;
import io.github.xqrest.store.sql.BackgroundMaintenance;
import io.github.xqrest.store.sql.Platform;
import io.github.xqrest.store.sql.SchemaManager;
import io.github.xqrest.store.sql.StoreJdbc;
import io.github.xqrest.transaction.ConnectionPermit;
import io.github.xqrest.transaction.ManagedDataSource;
import io.github.xqrest.transaction.SqlErrors;
import io.github.xqrest.transaction.TransactionPolicy;
import io.github.xqrest.work.UnitOfWork;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionDefinition;

/** The document store on H2 or PostgreSQL. */
public final class JdbcDocumentStore implements DocumentStore, TransactionPolicy, AutoCloseable {
    private static final Set<Library.Kind> USES_OF_THE_STORE =
            Set.of(Library.Kind.READ, Library.Kind.SEARCH, Library.Kind.UPDATE);

    private final ManagedDataSource source;
    private final StoreJdbc jdbc;
    private final StoreJdbc lookups;
    private final SchemaManager schema;
    private final BackgroundMaintenance maintenance;
    private final StoreParts shared;
    private final Indexes indexes;
    private final ConnectionPool pool;
    private final LockManager locks;
    private final StoreHealth health;
    private final LocalFolder local;
    private volatile boolean resumed;

    /**
     * @param cacheBytes the memory for parsed documents
     * @param localFolder where the instance's own folder is made
     * @param localBytes the room on the disk for paged trees
     */
    public record Settings(long cacheBytes, Path localFolder, long localBytes, boolean useIndexes, TextSettings text) {}

    public JdbcDocumentStore(ManagedDataSource source, ConnectionPool pool, SchemaManager schema, Settings settings) {
        this.source = source;
        this.pool = pool;
        this.jdbc = new StoreJdbc(source.dataSource(), schema::knownPlatform);
        this.lookups = jdbc.forLookups();
        this.schema = schema;
        this.locks = new LockManager(lookups, pool);
        this.maintenance = new BackgroundMaintenance(schema::knownPlatform);
        MaintenanceTransactions steps = new MaintenanceTransactions(locks, source);
        this.local = new LocalFolder(
                settings.localFolder,
                () -> requireNonNull(schema.knownPlatform()).identity());
        // The versions and the words add their jobs first, so that those still run if a document makes the index build
        // fail.
        TreeCache trees = new TreeCache(settings.cacheBytes, new TreeFiles(local, settings.localBytes));
        CollectionVersions versions = new CollectionVersions(lookups, maintenance, steps);
        IndexFeed feed = new IndexFeed(lookups, trees);
        TextIndexes words = new TextIndexes(settings.text, local, feed, lookups, maintenance, steps);
        this.shared = new StoreParts(trees, new ListingCache(), versions, words, new ScanCounts());
        this.indexes = new Indexes(lookups, maintenance, steps, feed, words::want, settings.useIndexes);
        this.health = new StoreHealth(schema, source.dataSource());
        schema.prepareAtStartUp();
    }

    @Override
    public boolean isAvailable() {
        return true;
    }

    @Override
    public boolean isInMemory() {
        Platform platform = schema.knownPlatform();
        return platform != null && platform.identity() == null;
    }

    @Override
    public Documents documents(UnitOfWork work) {
        return documentsOf(work);
    }

    private JdbcDocuments documentsOf(UnitOfWork work) {
        List<JdbcDocuments> begun = work.participants(JdbcDocuments.class);
        if (!begun.isEmpty()) {
            return begun.get(0);
        }
        JdbcDocuments documents = work.enlist(() -> begin(work));
        work.retries().acrossAttempts(EarlyReads.class, EarlyReads::new).validate(documents);
        return documents;
    }

    @Override
    public boolean skipIfUnused(UnitOfWork work, Query place) {
        if (schema.knownPlatform() != null || !SqlErrors.translating(() -> schema.isUnused(lookups))) {
            return false;
        }
        work.retries().acrossAttempts(EarlyReads.class, EarlyReads::new).add(place);
        return true;
    }

    private JdbcDocuments begin(UnitOfWork work) {
        Platform platform = SqlErrors.translating(() -> schema.open(jdbc));
        if (!resumed) {
            // Work may be left from before the start, and loading the code may have requested indexes.
            resumed = true;
            maintenance.wake();
        }
        StoreDatabase database =
                new StoreDatabase(source, this, platform, jdbc, lookups, locks, pool, schema.poolLevelDiffers());
        return new JdbcDocuments(work, new StoreTransaction(database, work), indexes, shared);
    }

    /** A retry takes its locks before it has a connection or holds a row of the application's. */
    @Override
    public void beforeTransaction(UnitOfWork work) {
        if (StoreTransaction.isRetry(work)) {
            documentsOf(work).transaction().startRetry();
        }
    }

    @Override
    public ConnectionPermit permitFor(UnitOfWork work) {
        return pool.permitFor(
                work,
                () -> schema.knownPlatform() != null
                        && USES_OF_THE_STORE.stream().anyMatch(work::expects));
    }

    @Override
    public int isolationFor(UnitOfWork work) {
        return work.expects(Library.Kind.UPDATE) ? isolationForWriting() : TransactionDefinition.ISOLATION_DEFAULT;
    }

    /** Asks for READ COMMITTED only if that is not the pool's default, because setting a level costs round trips. */
    @Override
    public int isolationForWriting() {
        schema.prepare();
        return schema.poolLevelDiffers()
                ? TransactionDefinition.ISOLATION_READ_COMMITTED
                : TransactionDefinition.ISOLATION_DEFAULT;
    }

    /** The pool may have closed and opened an H2 file since the unit of work began. */
    @Override
    public Runnable beforeCommit() {
        return schema.file().beforeCommit(lookups);
    }

    @Override
    public void afterCommit() {
        schema.file().afterCommit();
    }

    @Override
    public void lockForStartUp(UnitOfWork work) {
        schema.prepare();
        if (schema.knownPlatform() != null) {
            work.expect(Set.of(Library.Kind.UPDATE));
            documentsOf(work).transaction().lock(LockPlan::startUp);
        }
    }

    @Override
    public boolean isHoldingUp(Thread other) {
        Platform platform = schema.knownPlatform();
        return platform != null && locks.isHoldingUp(other, platform);
    }

    @Override
    public void requestIndexes(Collection<IndexDefinition> keys, Collection<String> values, boolean words) {
        List<Index> wanted = new ArrayList<>(words ? List.of(Index.WORDS) : List.of());
        keys.forEach(field -> wanted.add(new Index.OfKeys(field)));
        values.forEach(field -> wanted.add(new Index.OfValues(field)));
        indexes.request(wanted, IndexRegistrar.Need.AT_LOAD);
    }

    @Override
    public boolean awaitIndexes(Duration timeout) {
        maintenance.wake();
        return maintenance.awaitIdle(timeout) && indexes().stream().allMatch(IndexStatus::ready);
    }

    @Override
    public List<IndexStatus> indexes() {
        IndexCatalog catalog =
                schema.knownPlatform() == null ? IndexCatalog.EMPTY : SqlErrors.translating(indexes::current);
        List<IndexStatus> all = new ArrayList<>();
        catalog.indexes().forEach((index, state) -> {
            int percent = state.isReady() ? 100 : (int) (100 * (state.next() - 1) / state.last());
            all.addAll(
                    index.equals(Index.WORDS)
                            ? shared.words().status()
                            : List.of(new IndexStatus(index.toString(), state.isReady(), percent)));
        });
        return all;
    }

    @Override
    public boolean dropIndex(String name) {
        return schema.knownPlatform() != null && SqlErrors.translating(() -> indexes.drop(name));
    }

    @Override
    public @Nullable String problem() {
        return health.problem();
    }

    @Override
    public ScanCounts scanned() {
        return shared.scanned();
    }

    @Override
    public Cache<String, ?> cache() {
        return shared.trees().cache();
    }

    @Override
    public void close() {
        maintenance.close();
        shared.words().close();
        schema.file().close();
        local.close();
    }
}
