package io.github.xqrest.store;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.index.Field;
import io.github.xqrest.engine.index.IndexedStore;
import io.github.xqrest.engine.resources.DeployedFiles;
import io.github.xqrest.engine.resources.DocumentSource;
import io.github.xqrest.store.index.Index;
import io.github.xqrest.work.UnitOfWork;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Gives XQuery the transaction of its unit of work, begun at first use, and lets {@code doc} and {@code collection} reach the store. */
public final class StoreAccess implements DocumentSource, IndexedStore {
    private static final Pattern SLASHES = Pattern.compile("//+");

    private final @Nullable Database database;
    private final @Nullable CallersTransaction callers;

    private final SeparateTransaction.@Nullable Source separate;

    /**
     * @param database null if the application has no DataSource, or several and has chosen none
     * @param separate where SQL and beans run, if that is not the store's DataSource
     */
    public StoreAccess(@Nullable Database database, SeparateTransaction.@Nullable Source separate) {
        this.database = database;
        this.separate = separate;
        this.callers = database == null ? null : new CallersTransaction(database, separate);
    }

    public @Nullable Database database() {
        return database;
    }

    public Transaction transaction() {
        if (database == null) {
            throw QueryException.of("xqrest:store", "The store has no DataSource. " + HOW_TO_HAVE_ONE);
        }
        UnitOfWork work = UnitOfWork.current();
        return work.participant(
                Transaction.class, () -> database.begin(work, work.execution().timeLeft()));
    }

    public SqlTransaction sql() {
        UnitOfWork work = UnitOfWork.current();
        if (separate == null) {
            return transaction();
        }
        return work.participant(SeparateTransaction.class, () -> {
            Optional.ofNullable(work.begun(Transaction.class)).ifPresent(Transaction::beginNow);
            SeparateTransaction begun = new SeparateTransaction(separate, work);
            Savepoints.listen(requireNonNull(database));
            return begun;
        });
    }

    /**
     * Runs the application's Java in the transaction of the current work.
     *
     * @param mayNeedIt if not, no transaction is begun for it
     */
    public <T> T runJava(boolean mayNeedIt, Supplier<T> code) {
        UnitOfWork work = UnitOfWork.currentIfAny();
        Transaction begun = work == null ? null : work.begun(Transaction.class);
        if (database == null || work == null || !(mayNeedIt || begun != null)) {
            return code.get();
        }
        // Run later, they might take their locks under a savepoint that the code rolls back to.
        Optional.ofNullable(begun).map(Transaction::documentsIfUsed).ifPresent(Documents::runSearches);
        return sql().runJava(code);
    }

    /** The work that Java code on this thread is part of. Null if there is none, or the code has begun a transaction of its own. */
    public @Nullable UnitOfWork workToJoin() {
        UnitOfWork owner = database == null ? null : database.runningWork();
        UnitOfWork calling = UnitOfWork.currentIfAny();
        if (owner != null || calling == null) {
            return owner;
        }
        SeparateTransaction apart = separate == null ? null : calling.begun(SeparateTransaction.class);
        return calling.begun(Transaction.class) != null
                        || (apart != null && !apart.isCurrent())
                        || (database != null && database.isInTransaction())
                ? null
                : calling;
    }

    /** Runs new work in the Spring transaction of the Java code that has started it, if there is one. */
    public <T> T inCallersTransaction(UnitOfWork work, Supplier<T> whole) {
        return callers == null ? whole.get() : callers.around(work, whole);
    }

    /** If the step fails after it has written, the work cannot commit, whoever catches the failure. */
    public <T> T wholeOrNotAtAll(UnitOfWork work, Supplier<T> step) {
        int before = work.writes();
        try {
            return step.get();
        } catch (RuntimeException failure) {
            if (work.writes() != before) {
                transaction().savepoints().markRollbackOnly();
            }
            throw failure;
        }
    }

    /** Keeps the start-up functions of other instances waiting, until the current work has ended. */
    public void takeTurnAtStart() {
        if (database != null && database.isReady()) {
            UnitOfWork.current().expect(Set.of(Library.Kind.UPDATE));
            transaction().takeTurnAtStart();
        }
    }

    public Documents documents() {
        return transaction().documents();
    }

    public Documents documentsForWriting() {
        UnitOfWork.current().checkWritable();
        UnitOfWork.current().expect(Set.of(Library.Kind.UPDATE));
        return documents();
    }

    /** BaseX writes {@code notes/a.xml} for the document that MarkLogic calls {@code /notes/a.xml}. */
    private static List<String> spellings(String reference) {
        return reference.startsWith("/") || reference.contains(":")
                ? List.of(reference)
                : List.of(reference, "/" + reference);
    }

    private Optional<Content> content(String reference) {
        return UnitOfWork.currentIfAny() == null
                ? Optional.empty()
                : spellings(reference).stream()
                        .map(documents()::stored)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .map(Documents.Stored::content);
    }

    @Override
    public @Nullable Item document(String reference) {
        if (UnitOfWork.currentIfAny() == null) {
            return null;
        }
        GroundedValue value = documents().getFirst(spellings(reference));
        if (value == null && reference.matches("[^/:.]+")) {
            // In BaseX, a database that has one document stands for it.
            List<Entry> inside =
                    documents().search().page(new Query.InDirectory("/" + reference + "/"), List.of(), 0, 2);
            value = inside.size() == 1 ? documents().get(inside.get(0).uri()) : null;
        }
        return value == null ? null : value.head();
    }

    @Override
    public byte @Nullable [] bytes(String reference) {
        return content(reference).map(Content::marked).orElse(null);
    }

    @Override
    public byte @Nullable [] bytesAsPut(String reference) {
        return content(reference).map(content -> content.asPut().bytes()).orElse(null);
    }

    @Override
    public GroundedValue collection(List<String> names) {
        return documents().find(Query.and(inCollections(names), new Query.IsXml()));
    }

    @Override
    public List<String> uris(List<String> collections) {
        return documents().search().entries(documents().listings().pruned(inCollections(collections))).stream()
                .map(Entry::uri)
                .toList();
    }

    /**
     * Stores a document, or a deployed file, under another URI too, with what eXist's statements have changed so far. One that
     * moves takes its collections and its pending updates along. The caller removes it from where it was.
     *
     * @param collections of a copy; null to keep those of the document that it replaces
     */
    public void transfer(String from, String to, Content content, boolean moving, @Nullable List<String> collections) {
        Documents documents = documentsForWriting();
        Entry entry = documents.entry(from);
        DocumentHome.Stored home =
                new DocumentHome.Stored(from, entry == null ? DeployedFiles.REVISION : entry.revision());
        UnitOfWork work = UnitOfWork.current();
        NodeInfo draft = work.updates().draftOf(home);
        if (draft != null) {
            Nodes.rootElement(draft, from);
        }
        String revision = documents.put(
                to,
                draft == null
                        ? content
                        : Content.ofXml(
                                draft, content.mediaType(), work.engine().xml()),
                moving ? documents.collectionsOf(from) : collections);
        if (moving) {
            documents.relocations().add(home, new DocumentHome.Stored(to, revision), draft);
        }
    }

    @Override
    public void replace(DocumentHome.Stored read, @Nullable NodeInfo document) {
        Documents documents = documents();
        DocumentHome.Stored home = documents.relocations().destination(read, document);
        if (home == null) {
            return;
        }
        String removal = DeployedFiles.removalOf(home.uri());
        if (!home.revision().equals(DeployedFiles.REVISION) || documents.entry(home.uri()) != null) {
            documents.replace(home, document);
        } else if (document == null) {
            documents.put(removal, Content.NOTE, null);
        } else if (documents.entry(removal) == null) {
            documents.put(
                    home.uri(),
                    Content.of(
                            document, home.uri(), UnitOfWork.current().engine().xml()),
                    null);
        }
    }

    /** A name stands for MarkLogic's collection and for BaseX's database, or a folder or document in that. */
    private Query inCollections(List<String> names) {
        List<Query> places = Values.each(names, name -> {
            // If nothing has that very name, it may be a link to a folder or document, as resolve-uri gives one.
            String plain =
                    name.contains("%") || name.contains("./") ? StoreUris.resolve(StoreUris.unescaped(name), "") : name;
            return plain.equals(name) || plain.isEmpty() || documents().search().exists(named(name))
                    ? named(name)
                    : Query.or(new Query.InDirectory(folderOf(plain)), new Query.HasUri(pathOf(plain)));
        });
        return places.isEmpty() ? Query.ALL : places.size() == 1 ? places.get(0) : new Query.Or(places);
    }

    private static String pathOf(String name) {
        return SLASHES.matcher("/" + name).replaceAll("/");
    }

    private static String folderOf(String name) {
        return pathOf(name + "/");
    }

    private static Query named(String name) {
        String path = pathOf(name);
        Query place = Query.or(new Query.InCollection(name), new Query.InDirectory(folderOf(name)));
        return path.endsWith("/") || (path.lastIndexOf('/') == 0 && !path.contains("."))
                ? place
                : Query.or(place, new Query.HasUri(path));
    }

    @Override
    public void prepare(Set<Field> fields, boolean words) {
        want(Stream.concat(
                        fields.stream().<Index>map(Index.OfKeys::new), words ? Stream.of(Index.WORDS) : Stream.empty())
                .toList());
    }

    /** Has indexes built in the background. */
    public void want(List<Index> indexes) {
        if (database != null) {
            database.indexes().want(indexes);
        }
    }

    /** Not in a transaction that has begun: the building may be waiting for its locks. */
    public void awaitIndexes() {
        UnitOfWork work = UnitOfWork.current();
        if (database != null && !work.hasBegun()) {
            database.awaitIndexes(work.execution().timeLeft().multipliedBy(4).dividedBy(5));
        }
    }
}
