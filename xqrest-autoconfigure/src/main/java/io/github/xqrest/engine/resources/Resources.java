package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.xml.Entity;
import io.github.xqrest.engine.xml.XmlParser;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/** Resolves the URIs in XQuery and XSLT: in the module roots, through a catalog, where the policy allows, or in the store. */
public final class Resources {

    private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][\\w+.-]+:.*");

    private final ModuleRoots roots;
    private final ResourcePolicy policy;
    private final XmlParser parser;
    private final @Nullable DocumentSource store;
    private final ExternalResources external;
    private final ParsedFileCache parsed;
    private final CatalogResolver mapped;
    private final DeployedFiles deployed;

    public Resources(
            ModuleRoots roots,
            ResourcePolicy policy,
            XmlParser parser,
            @Nullable DocumentSource store,
            Supplier<ExternalResources.@Nullable Context> context) {
        this.roots = roots;
        this.policy = policy;
        this.parser = parser;
        this.store = store;
        this.external = new ExternalResources(roots, policy, context);
        this.parsed = new ParsedFileCache(parser, this::neighbour);
        this.deployed = new DeployedFiles(store, parsed);
        this.mapped = new CatalogResolver(roots, parser, parsed);
    }

    public ModuleRoots roots() {
        return roots;
    }

    /** Sets the HTTP client. No URL can be read without a client. */
    public void fetchWith(ExternalResources.Fetcher client) {
        external.fetchWith(client);
    }

    public DeployedFiles deployed() {
        return deployed;
    }

    ExternalResources external() {
        return external;
    }

    public ResourcePolicy policy() {
        return policy;
    }

    /** Checks a write outside the transaction. It fails if the policy forbids the write, or if the commit would overwrite it. */
    public Path forWritingNow(Path path) {
        Path allowed = policy.forWriting(path);
        external.changes().ifPresent(own -> own.refuseIfStaged(allowed, false));
        return allowed;
    }

    /** Checks that a file or folder has no staged updates, which an immediate copy, move or deletion would miss. */
    public Path requireNotStaged(Path path) {
        external.changes().ifPresent(own -> own.refuseIfStaged(path, true));
        return path;
    }

    public void noteMoved(Path from, Path to) {
        external.changes().ifPresent(own -> own.moved(from, to));
    }

    @Nullable
    public DocumentSource store() {
        return store;
    }

    /** Returns the document that a reference names, or null if there is none. */
    public @Nullable Item document(String reference, String base) {
        String inDatabase = DeployedFiles.pathOf(reference);
        Item found = findDocument(requireNonNullElse(inDatabase, reference), base);
        return found != null || inDatabase == null ? found : deployed.document(inDatabase);
    }

    private @Nullable Item findDocument(String reference, String base) {
        String path = StoreUris.within(reference, base);
        if (path != null) {
            return fromStore(path, reference, DocumentSource::document, this::document);
        }
        URI uri = resolve(reference, base);
        ModuleRoots.Entry entry = roots.find(uri);
        if (entry != null) {
            return document(entry);
        }
        Entity catalogued = mapped.find(uri, reference, base);
        if (catalogued != null) {
            return mapped.document(catalogued);
        }
        Item stored = external.isAllowed(uri) ? null : stored(reference, uri, DocumentSource::document);
        if (stored != null) {
            return stored;
        }
        Entity standard = String.valueOf(uri.getScheme()).startsWith("http") && !policy.mayFetch(uri)
                ? parser.dtds().standard().resource(uri.toString())
                : null;
        if (standard != null) {
            return mapped.document(standard);
        }
        Path file = external.file(uri);
        if (file != null) {
            Path content = external.contentOf(file);
            return content == null ? null : parsed.onDisk(file.toUri(), file, content);
        }
        byte[] fetched = external.fetch(uri);
        return fetched == null
                ? null
                : new DocumentHome.ReadOnly(uri.toString())
                        .adopt(parser.parseFile(fetched, uri.toString(), (part, from) -> null)
                                .document());
    }

    /** Returns the document for an argument that is either XML text or a reference. */
    public NodeInfo xml(String textOrReference, String base) {
        String text = Encodings.withoutBom(textOrReference);
        if (text.stripLeading().startsWith("<")) {
            return parser.parse(text);
        }
        if (document(text, base) instanceof NodeInfo document) {
            return document;
        }
        throw QueryException.of("err:FODC0002", "There is no document " + StringUtils.truncate(text, 300) + ".");
    }

    public NodeInfo document(ModuleRoots.Entry entry) {
        return parsed.inRoots(entry);
    }

    /** Returns the schema that a catalog has for a namespace, or null. */
    public @Nullable NodeInfo schemaOf(String namespace) {
        return mapped.schemaOf(namespace);
    }

    /** Resolves a link in a stored document. Tries the resolved path in the store, then as a file, then the reference as a store URI. */
    private <T> @Nullable T fromStore(
            String path, String reference, Reading<T> read, BiFunction<String, String, @Nullable T> anywhere) {
        T found = stored(path, null, read);
        found = found != null ? found : anywhere.apply(path, ModuleUris.uri("/").toString());
        return found != null || store == null ? found : read.from(store, reference);
    }

    private interface Reading<T> {
        @Nullable
        T from(DocumentSource store, String reference);
    }

    private <T> @Nullable T stored(String reference, @Nullable URI resolved, Reading<T> read) {
        if (store == null) {
            return null;
        }
        T found = read.from(store, reference);
        boolean ofServer =
                resolved != null && String.valueOf(resolved.getScheme()).startsWith("http");
        String link = found != null ? reference : StoreUris.unescaped(ofServer ? String.valueOf(resolved) : reference);
        return link.equals(reference) ? found : read.from(store, link);
    }

    /** Resolves a DTD or entity of a file. A file outside the roots may be a client's upload, so it gets only DTDs from the roots. */
    public @Nullable Entity neighbour(String reference, String base) {
        try {
            return reference.isEmpty() ? null : neighbour(resolve(reference, base), reference, base);
        } catch (QueryException forbiddenOrNoUri) {
            return null;
        }
    }

    private @Nullable Entity neighbour(URI uri, String reference, String base) {
        boolean mayEnterRoots = base.startsWith(ModuleUris.SCHEME + ":") || reference.matches(".*\\.(dtd|ent|mod)");
        ModuleRoots.Entry entry = roots.find(uri);
        if (entry != null) {
            return mayEnterRoots ? CatalogFiles.entity(entry) : null;
        }
        Entity beside = mapped.find(uri, reference, base);
        if (beside != null) {
            return beside;
        }
        Path file = external.file(uri);
        return file == null || (!mayEnterRoots && policy.isInRoots(file))
                ? null
                : CatalogFiles.onDisk(file.toUri(), file);
    }

    /** Returns the bytes that a reference names, for reading as text, or null if there are none. */
    public byte @Nullable [] bytes(String reference, String base) {
        return bytes(reference, base, DocumentSource::bytes);
    }

    /** Works like {@link #bytes(String, String)}, but for a stored document returns exactly the bytes that were put. */
    public byte @Nullable [] bytesAsPut(String reference, String base) {
        return bytes(reference, base, DocumentSource::bytesAsPut);
    }

    private byte @Nullable [] bytes(String reference, String base, Reading<byte[]> read) {
        String inDatabase = DeployedFiles.pathOf(reference);
        byte[] found = findBytes(requireNonNullElse(inDatabase, reference), base, read);
        ModuleRoots.Entry file = found != null || inDatabase == null ? null : deployed.file(inDatabase);
        return file == null ? found : file.bytes();
    }

    private byte @Nullable [] findBytes(String reference, String base, Reading<byte[]> read) {
        String path = StoreUris.within(reference, base);
        if (path != null) {
            return fromStore(path, reference, read, (other, root) -> bytes(other, root, read));
        }
        URI uri = resolve(reference, base);
        ModuleRoots.Entry entry = roots.find(uri);
        if (entry != null) {
            return entry.bytes();
        }
        Entity catalogued = ModuleUris.SCHEME.equals(uri.getScheme())
                ? null
                : parser.dtds().own().resource(uri.toString());
        if (catalogued != null) {
            return catalogued.bytes().get();
        }
        byte[] stored = external.isAllowed(uri) ? null : stored(reference, uri, read);
        if (stored != null) {
            return stored;
        }
        Path file = external.file(uri);
        Path content = file == null ? null : external.contentOf(file);
        try {
            return file == null ? external.fetch(uri) : content == null ? null : Files.readAllBytes(content);
        } catch (IOException error) {
            throw QueryException.of("err:FOUT1170", "The resource cannot be read.");
        }
    }

    /** Returns the text that a reference names, or null if there is none. */
    @Nullable
    String text(String reference, String base, @Nullable String encoding) {
        byte[] bytes = bytes(reference, base);
        try {
            return bytes == null
                    ? null
                    : Encodings.file(bytes, StringUtils.hasLength(encoding) ? Encodings.named(encoding) : null);
        } catch (QueryException error) {
            throw QueryException.of(
                    "err:FOUT1190", "The resource " + reference + " cannot be read as text. " + error.description());
        }
    }

    /** Tells whether {@code doc-available} may turn a failure into false. An outage or an exceeded limit says nothing about what exists. */
    static boolean meansUnavailable(RuntimeException failure) {
        return failure instanceof QueryException error
                && (error.code().hasURI(NamespaceUri.ERR)
                        || error.code().getLocalPart().equals("forbidden"));
    }

    /** Returns the file that a reference names for writing, or null if it names a stored document. The caller checks write access. */
    public @Nullable Path fileToWrite(String reference, String base) {
        URI uri = resolve(reference, base);
        if (roots.find(uri) != null || !Set.of("file", ModuleUris.SCHEME).contains(String.valueOf(uri.getScheme()))) {
            throw ResourcePolicy.refusal("write", reference);
        }
        Path file = external.file(uri);
        if (file == null && store == null) {
            throw ResourcePolicy.refusal("write", reference);
        }
        return file;
    }

    /** Resolves a reference, which may hold blanks and other characters that a URI would escape. */
    public static URI resolve(String reference, String base) {
        try {
            return reference.isEmpty() ? URI.create(base) : URI.create(base).resolve(reference);
        } catch (IllegalArgumentException unescaped) {
            String escaped = UriUtils.encodePath(reference, UTF_8);
            boolean relative = !SCHEME.matcher(reference).matches() && !reference.startsWith("/");
            try {
                return URI.create(base).resolve(relative ? "./" + escaped : escaped);
            } catch (IllegalArgumentException invalid) {
                throw QueryException.of("err:FODC0005", "This is not a valid URI: " + reference);
            }
        }
    }
}
