package io.github.xqrest.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.io.StringReader;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.util.UriUtils;
import org.xml.sax.InputSource;
import org.xmlresolver.CatalogManager;
import org.xmlresolver.ResolverFeature;
import org.xmlresolver.XMLResolverConfiguration;
import org.xmlresolver.catalog.entry.EntryCatalog;
import org.xmlresolver.loaders.XmlLoader;
import org.xmlresolver.utils.URIUtils;

/** OASIS catalogs, which map the identifiers of DTDs, schemas and stylesheets to local files. Nothing is fetched for them. */
public final class Catalogs {
    public static final String NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

    private static final Logger log = LoggerFactory.getLogger(Catalogs.class);

    private static final Pattern PARENT_SEGMENT = Pattern.compile("(?i)(\\.|%2e){2}");

    private final Function<URI, @Nullable Entity> files;
    private final Supplier<CatalogManager> manager;
    private final Map<URI, EntryCatalog> loaded = new ConcurrentHashMap<>();
    private final List<URI> catalogs;

    /** @param files finds a local file, wherever it lies */
    public Catalogs(List<URI> catalogs, Function<URI, @Nullable Entity> files) {
        this.catalogs = catalogs;
        this.files = files;
        this.manager = SingletonSupplier.of(this::newManager);
    }

    private CatalogManager newManager() {
        XMLResolverConfiguration settings = new XMLResolverConfiguration(List.of(), List.of());
        settings.setFeature(ResolverFeature.CATALOG_FILES, Values.each(catalogs, URI::toString));
        settings.setFeature(ResolverFeature.CATALOG_ADDITIONS, List.of());
        settings.setFeature(ResolverFeature.CLASSPATH_CATALOGS, false);
        settings.setFeature(ResolverFeature.ARCHIVED_CATALOGS, false);
        CatalogManager created = settings.getFeature(ResolverFeature.CATALOG_MANAGER);
        XmlLoader loader = new XmlLoader(settings) {
            @Override
            public EntryCatalog loadCatalog(URI uri) {
                return loaded.computeIfAbsent(uri, key -> {
                    Entity file = files.apply(uri);
                    if (file == null) {
                        log.warn("A catalog refers to the catalog {}, which is no local file.", uri);
                        return new EntryCatalog(settings, uri, null, false);
                    }
                    InputSource source = new InputSource(new StringReader(file.text()));
                    source.setSystemId(uri.toString());
                    return loadCatalog(uri, source);
                });
            }
        };
        loader.setEntityResolver((publicId, systemId) -> new InputSource(new StringReader("")));
        created.setCatalogLoader(loader);
        return created;
    }

    /** Returns the file for an external identifier, or null if no catalog maps it. Fails if the mapped file does not exist locally. */
    public @Nullable Entity entity(@Nullable String publicId, String systemId) {
        if (catalogs.isEmpty()) {
            return null;
        }
        URI mapped = safely(systemId, () -> manager.get().lookupPublic(systemId, publicId));
        return file(
                mapped != null || publicId == null ? mapped : manager.get().lookupPublic(null, publicId),
                requireNonNullElse(publicId, systemId));
    }

    /** Returns the document, stylesheet or schema that a catalog has for a URI or a namespace, or null. */
    public @Nullable Entity resource(String uri) {
        if (catalogs.isEmpty()) {
            return null;
        }
        URI mapped = safely(uri, () -> manager.get().lookupURI(uri));
        return file(mapped != null ? mapped : safely(uri, () -> manager.get().lookupSystem(uri)), uri);
    }

    /** Guards a lookup. A rewrite entry appends the rest of the identifier to a folder, which must give a valid URI in that folder. */
    private static @Nullable URI safely(String identifier, Supplier<@Nullable URI> lookup) {
        try {
            new URI("file:/" + URIUtils.normalizeURI(identifier));
        } catch (URISyntaxException noUri) {
            return null;
        }
        URI mapped = lookup.get();
        return mapped != null
                        && PARENT_SEGMENT.matcher(identifier).find()
                        && PARENT_SEGMENT.matcher(mapped.toString()).find()
                ? null
                : mapped;
    }

    private @Nullable Entity file(@Nullable URI mapped, String identifier) {
        Entity file = mapped == null ? null : files.apply(mapped);
        if (file == null && mapped != null) {
            throw QueryException.of(
                    "err:FODC0002", "A catalog maps " + identifier + " to something that is no local file.");
        }
        return file;
    }

    /** Resolves a reference against a mapped file. Returns null unless the reference is relative and the file exists. */
    public @Nullable Entity beside(String reference, URI mapped) {
        try {
            if (reference.matches("(?s)[/\\\\].*|[^/]*:.*")) {
                return null;
            }
            String path = UriUtils.encodePath(UriUtils.decode(reference, UTF_8), UTF_8);
            return files.apply(reference.isEmpty() ? mapped : URIUtils.resolve(mapped, path));
        } catch (IllegalArgumentException invalid) {
            return null;
        }
    }

    /** Whether a file lies below the folder of a catalog. */
    public boolean covers(URI file) {
        return !PARENT_SEGMENT.matcher(file.toString()).find()
                && loaded.keySet().stream()
                        .anyMatch(catalog -> plain(file).startsWith(ModuleUris.folderOf(plain(catalog))));
    }

    private static String plain(URI uri) {
        return uri.toString().replaceFirst("^file:/+", "file:/");
    }
}
