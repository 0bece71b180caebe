package io.github.xqrest.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.xml.Xml;
import java.sql.Statement;
import java.time.Duration;
import javax.sql.DataSource;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionException;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/** The application's DataSource as XQuery uses it: the document store, SQL, and the transaction that they share. */
public final class Database {
    /** A parsed tree takes about this many times the room of its text. */
    private static final int TREE_FACTOR = 4;

    private final JdbcTemplate jdbc;
    private final JdbcTemplate lookups;
    private final PlatformTransactionManager transactions;
    private final Schema schema;
    private final Cache<String, Parsed> cache;

    /** An entry is used only when the database still has the same revision, so it is never stale. */
    record Parsed(Entry entry, GroundedValue value, int size) {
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
    public Transaction begin(Xml xml, Duration timeout) {
        schema.prepare();
        DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
        definition.setName("xqrest");
        definition.setTimeout((int) Math.min(Integer.MAX_VALUE / 1000, Math.max(0, timeout.toSeconds()) + 1));
        try {
            return new Transaction(
                    transactions,
                    transactions.getTransaction(definition),
                    jdbc,
                    xml,
                    transaction -> new Documents(transaction, lookups, schema.platform(jdbc), cache));
        } catch (TransactionException failure) {
            throw StoreException.translate(failure);
        }
    }

    /** For metrics. */
    public Cache<String, ?> cache() {
        return cache;
    }
}
