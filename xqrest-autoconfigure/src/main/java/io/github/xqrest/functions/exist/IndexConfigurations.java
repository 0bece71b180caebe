package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.fulltext.exist.IndexConfiguration;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.work.UnitOfWork;
import java.net.URI;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The stored {@code collection.xconf} files as one request sees them, and the values of their fields and facets. */
final class IndexConfigurations {
    /** By revision. Reading a configuration makes its analyzers. */
    private static final Cache<String, IndexConfiguration> READ =
            Caffeine.newBuilder().maximumSize(100).executor(Runnable::run).build();

    private static final Logger log = LoggerFactory.getLogger(IndexConfigurations.class);
    private static final AtomicBoolean warned = new AtomicBoolean();

    private final DocumentStore store;
    private final UnitOfWork work;
    private final Map<IndexConfiguration.Value, FunctionItem> compiled = new IdentityHashMap<>();
    private final Map<String, Entry> byFolder = new HashMap<>();
    private int writes = -1;

    private IndexConfigurations(DocumentStore store, UnitOfWork work) {
        this.store = store;
        this.work = work;
    }

    static IndexConfigurations of(DocumentStore store, Call call) {
        UnitOfWork work = UnitOfWork.of(call);
        return work.attribute(IndexConfigurations.class, () -> new IndexConfigurations(store, work));
    }

    private Map<String, Entry> files() {
        if (writes != work.writes() && store.isAvailable()) {
            writes = work.writes();
            byFolder.clear();
            store
                    .documents(work)
                    .search()
                    .entries(Query.and(new Query.InDirectory(IndexConfiguration.FOLDER), new Query.IsXml()))
                    .stream()
                    .filter(entry -> entry.uri().endsWith(".xconf"))
                    .forEach(entry -> byFolder.putIfAbsent(IndexConfiguration.folderOf(entry.uri()), entry));
        }
        return byFolder;
    }

    private IndexConfiguration read(Entry file) {
        IndexConfiguration known = READ.getIfPresent(file.revision());
        if (known == null) {
            known = new IndexConfiguration(
                    file.uri(),
                    (NodeInfo) requireNonNull(store.documents(work).get(file.uri())),
                    work.engine().xml());
            READ.put(file.revision(), known);
        }
        return known;
    }

    List<IndexConfiguration> all() {
        return Values.each(files().values(), this::read);
    }

    /** Returns the configuration of the nearest folder around a stored node, or null. */
    @Nullable
    IndexConfiguration around(NodeInfo node) {
        String uri = DocumentHome.of(node) instanceof DocumentHome.Stored home ? home.uri() : "";
        for (int end = uri.lastIndexOf('/'); end >= 0; end = uri.lastIndexOf('/', end - 1)) {
            Entry file = files().get(uri.substring(0, end + 1));
            if (file != null) {
                return read(file);
            }
        }
        return null;
    }

    /** A search finds nothing there, as in eXist, which is easily mistaken for a right answer. */
    void warnOfNone(NodeInfo node) {
        if (DocumentHome.of(node) instanceof DocumentHome.Stored home && !warned.getAndSet(true)) {
            log.warn(
                    "ft:query finds nothing in {}, because no collection.xconf is stored for its folder under {}. Other such documents are not logged.",
                    Values.oneLine(home.uri()),
                    IndexConfiguration.FOLDER);
        }
    }

    /** Returns the items that a field or facet has for a node. */
    List<Item> evaluate(IndexConfiguration.Value value, IndexConfiguration configuration, NodeInfo node, Call call) {
        FunctionItem function = compiled.get(value);
        if (function == null) {
            function = compile(value, configuration, call);
            compiled.put(value, function);
        }
        return Values.items(call.apply(function, List.of(node)));
    }

    private static FunctionItem compile(IndexConfiguration.Value value, IndexConfiguration configuration, Call call) {
        StringBuilder query = new StringBuilder();
        Map<String, String> namespaces = new TreeMap<>(value.namespaces());
        for (IndexConfiguration.Import module : configuration.modules()) {
            namespaces.remove(module.prefix());
            query.append("import module namespace " + module.prefix() + " = " + ModuleSource.literal(module.namespace())
                    + (module.location() == null
                            ? ""
                            : " at " + ModuleSource.literal(locationOf(module.location(), configuration)))
                    + "; ");
        }
        namespaces.forEach((prefix, namespace) ->
                query.append("declare namespace " + prefix + " = " + ModuleSource.literal(namespace) + "; "));
        query.append("function($node) { $node[boolean((" + requireNonNullElse(value.condition(), "true()") + "))] ! ("
                + requireNonNullElse(value.expression(), ".") + ") }");
        URI base = URI.create(call.baseUri());
        CompiledModule module = CompileException.raising(() -> Codebase.of(call).query(query.toString(), base));
        if (!module.onlyReads()) {
            throw DatabaseTree.failure(
                    "An expression in the configuration of " + configuration.folder() + " does more than read.");
        }
        return (FunctionItem) requireNonNull(module.run(Map.of()).head());
    }

    /** A relative location starts at the configured collection. */
    private static String locationOf(String written, IndexConfiguration configuration) {
        return written.contains(":") ? written : "xmldb:exist://" + StoreUris.resolve(written, configuration.folder());
    }
}
