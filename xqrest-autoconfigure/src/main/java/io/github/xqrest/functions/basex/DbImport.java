package io.github.xqrest.functions.basex;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.Format;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Markup;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.Folders;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.CheckedDocument;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.SearchDefaults;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;
import org.springframework.util.StringUtils;

/**
 * One call of {@code db:create}, {@code db:add} or {@code db:put}. All inputs are checked before the first is stored, so a
 * call that fails has changed nothing. Inputs that are too large to keep in memory are read twice.
 */
final class DbImport {
    private static final Logger log = LoggerFactory.getLogger(DbImport.class);
    private static final long MAX_BUFFERED_BYTES = 4 << 20;
    private static final Duration PROGRESS_INTERVAL = Duration.ofSeconds(5);

    private final DocumentStore store;
    private final Call call;
    private final Xml xml;
    private final Resources resources;
    private final ImportOptions options;

    /** The options for a file, which a profile adds to. */
    private final ImportOptions whenParsing;

    private final String function;
    private final String database;
    private final String base;
    private final List<Consumer<Consumer<CheckedDocument>>> inputs = new ArrayList<>();
    private final Set<String> uris = new LinkedHashSet<>();
    private final Set<String> skipped = new HashSet<>(0);
    private final List<CheckedDocument> kept = new ArrayList<>();
    private long bytes;
    private int stored;
    private long reportedAt = System.nanoTime();
    private boolean reported;

    /** Reads the database from the call's first argument, and the options from its fourth. */
    DbImport(String function, Call call, DocumentStore store, Xml xml, Resources resources) {
        this.function = function;
        this.database = call.string(0);
        this.base = call.baseUri();
        this.options = new ImportOptions(function, call.entries(3));
        this.whenParsing = xml.has(Profile.Switch.BASEX_PARSING)
                ? ImportOptions.withDefaults(function, call.entries(3), call, xml)
                : options;
        this.store = store;
        this.call = call;
        this.xml = xml;
        this.resources = resources;
    }

    /** Adds an input. A string is the content itself, and never the name of a file. */
    DbImport value(Item input, String path) {
        inputs.add(action -> action.accept(checked(path, contentOf(input, path))));
        return this;
    }

    /** Bytes for an {@code .xml} path are read like a file, because no collection would show them as a binary. BaseX leaves them so. */
    private Content contentOf(Item input, String path) {
        byte[] given = Values.bytes(input);
        if (given != null && path.endsWith(".xml") && !xml.has(Profile.Switch.BASEX_DATABASES)) {
            try {
                Encodings.Encoding encoding = Encodings.detect(given, null, Markup.XML);
                NodeInfo document = xml.parser().parseToStore(given, encoding, size -> {});
                return options.changesTrees()
                        ? Content.of(converted(document), path, xml)
                        : Content.ofXml(given, encoding, document, MediaType.APPLICATION_XML_VALUE, xml);
            } catch (QueryException malformed) {
                log.warn(
                        "{} stores {} as a binary, because it is not XML: {}",
                        function,
                        Values.oneLine(path),
                        Values.oneLine(malformed.description()));
            }
        }
        return Content.of(converted(input), DbPaths.uri(database, path), xml);
    }

    DbImport content(Content content, String path) {
        inputs.add(action -> action.accept(checked(path, content)));
        return this;
    }

    /**
     * Adds an input. A string may name a file, folder or archive.
     *
     * @param path empty to use the names of the files
     * @param unnamed the path of an input that has no name
     */
    DbImport valueOrFiles(Item input, String path, String unnamed) {
        String own = path.isEmpty() ? unnamed : path;
        if (!mayBeName(input)) {
            return value(input, own);
        }
        String name = input.getStringValue();
        boolean mustNameFile = xml.has(Profile.Switch.BASEX_DATABASES)
                || own.endsWith(".xml")
                || own.endsWith("/")
                || !own.contains(".");
        // For a path such as note.txt the string is the content, unless it looks like the name of a file of that type.
        boolean mayNameFile = mustNameFile
                || (MediaTypeFactory.getMediaType(own)
                                .filter(type -> Format.of(type) != Format.XML)
                                .isEmpty()
                        && name.matches(
                                "[^\\n]*\\." + Pattern.quote(String.valueOf(StringUtils.getFilenameExtension(own)))));
        List<Folders.Member> files = mayNameFile && !name.isBlank() ? new Folders(resources).files(name, base) : null;
        if (files != null) {
            inputs.add(action -> new InputFiles(options, resources, file -> read(file, action)).forEach(files, path));
            return this;
        }
        Item document = mustNameFile ? resources.document(name, base) : input;
        if (document == null) {
            throw QueryException.of(
                    "err:FODC0002",
                    "The input is neither XML nor the name of a file that may be read: " + StringUtils.truncate(name));
        }
        return value(document, own);
    }

    static boolean mayBeName(Item input) {
        return input instanceof StringValue
                && !input.getStringValue().stripLeading().startsWith("<");
    }

    private void read(InputFiles.Input file, Consumer<CheckedDocument> action) {
        if (skipped.contains(file.path())) {
            return;
        }
        Content content;
        try {
            byte[] read = file.bytes().get();
            content = file.isXml() ? parsed(read, file) : Content.of(Values.binary(read), file.path(), xml);
        } catch (QueryException fault) {
            if (!options.skipsCorrupt() || !fault.code().hasURI(NamespaceUri.ERR)) {
                throw new QueryException(fault.code(), file.path() + ": " + fault.description(), Values.EMPTY);
            }
            log.warn("{} skips {}: {}", function, Values.oneLine(file.path()), Values.oneLine(fault.description()));
            skipped.add(file.path());
            return;
        }
        action.accept(checked(file.path(), content));
    }

    private Content parsed(byte[] read, InputFiles.Input file) {
        NodeInfo document =
                xml.parser().parseFileToStore(read, file.uri(), options.readsDtds() ? file.neighbours() : null);
        Item converted = whenParsing.changesTrees() ? whenParsing.applyTo(document, base, resources, xml) : document;
        return converted.equals(document)
                ? Content.ofXml(
                        read, Encodings.detect(read, null, Markup.XML), document, MediaType.APPLICATION_XML_VALUE, xml)
                : Content.of(converted, ".xml", xml);
    }

    private Item converted(Item input) {
        if (xml.has(Profile.Switch.BASEX_DATABASES) && input instanceof StringValue && !mayBeName(input)) {
            // A text may come from a client, so it includes no files unless the options ask for that.
            NodeInfo parsed = xml.parser().parse(input.getStringValue());
            return whenParsing.stripped(options.expanded(parsed, base, resources, xml), xml);
        }
        if (!options.changesTrees()) {
            return input;
        }
        Item item = input instanceof StringValue && input.getStringValue().startsWith("<")
                ? xml.parser().parse(input.getStringValue())
                : ValueDocument.content(input);
        return item instanceof NodeInfo node ? options.applyTo(node, base, resources, xml) : input;
    }

    private CheckedDocument checked(String path, Content content) {
        String uri = DbPaths.uri(database, path);
        if (uri.endsWith("/")) {
            throw QueryException.of("db:path", "The path '" + path + "' names no document.");
        }
        return store.documentsForWriting(call).check(uri, content, null);
    }

    /** Raises an error if any input is invalid, and returns the URIs that will be written. */
    Set<String> check() {
        forEach(document -> {
            if (!uris.add(document.uri())) {
                throw QueryException.of(
                        "db:conflict", function + " has two inputs for the path " + document.uri() + ".");
            }
            bytes += document.content().parsable().size();
            if (fitsInMemory()) {
                kept.add(document);
            } else {
                kept.clear();
            }
            report("has checked " + uris.size() + " documents");
        });
        return uris;
    }

    private boolean fitsInMemory() {
        return bytes <= MAX_BUFFERED_BYTES || uris.size() == 1;
    }

    /** Stores the inputs. Call {@link #check} first. */
    void write() {
        write(null);
    }

    /**
     * Stores the inputs as the database's only documents. Those that it has already are overwritten and not deleted first, because H2
     * never reuses some of the space of a mass deletion.
     */
    void replaceDatabase() {
        store.documentsForWriting(call).deleteExcept(DbPaths.folder(database, ""), uris);
        write(List.of());
        store.documents(call)
                .databases()
                .setSearchDefaults(database, FtOptions.ofDatabase(call.entries(3), SearchDefaults.USUAL));
    }

    private void write(@Nullable List<String> collections) {
        Documents documents = store.documentsForWriting(call);
        Consumer<CheckedDocument> put = document -> {
            documents.put(new CheckedDocument(document.uri(), document.content(), document.value(), collections));
            report("has stored " + ++stored + " of " + uris.size() + " documents");
        };
        if (fitsInMemory()) {
            kept.forEach(put);
        } else {
            // A file may have changed since it was checked.
            documents.atomically(() -> forEach(put));
        }
        // This comes last, because storing the documents has taken the locks that it needs.
        documents.databases().add(database);
        if (reported) {
            log.info(
                    "{} of {} has stored {} documents, {} MB.",
                    function,
                    Values.oneLine(database),
                    stored,
                    bytes >> 20);
        }
    }

    private void forEach(Consumer<CheckedDocument> action) {
        inputs.forEach(input -> input.accept(action));
    }

    private void report(String progress) {
        if (System.nanoTime() - reportedAt > PROGRESS_INTERVAL.toNanos()) {
            reportedAt = System.nanoTime();
            reported = true;
            log.info("{} of {} {}.", function, Values.oneLine(database), progress);
        }
    }
}
