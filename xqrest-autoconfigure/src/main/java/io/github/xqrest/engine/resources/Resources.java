package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.XmlParser;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.web.util.UriUtils;

/** Finds what a URI in XQuery or XSLT names: in the module roots, then where the policy allows, then in the store. */
public final class Resources {
    private static final long CACHED_BYTES = 16 << 20;
    private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][\\w+.-]+:.*");
    private static final int FETCH_TIMEOUT_MILLIS = 10_000;

    private final ModuleRoots roots;
    private final ResourcePolicy policy;
    private final XmlParser parser;
    private final @Nullable DocumentSource store;
    private final Cache<URI, Parsed> parsed = Caffeine.newBuilder()
            .maximumWeight(CACHED_BYTES)
            .<URI, Parsed>weigher((uri, entry) -> entry.size)
            .executor(Runnable::run)
            .build();

    private record Parsed(Object stamp, int size, NodeInfo document) {}

    public Resources(ModuleRoots roots, ResourcePolicy policy, XmlParser parser, @Nullable DocumentSource store) {
        this.roots = roots;
        this.policy = policy;
        this.parser = parser;
        this.store = store;
    }

    public ModuleRoots roots() {
        return roots;
    }

    public ResourcePolicy policy() {
        return policy;
    }

    @Nullable
    public DocumentSource store() {
        return store;
    }

    /** The document that a reference names, or null if there is none. */
    public @Nullable Item document(String reference, String base) {
        URI uri = resolve(reference, base);
        ModuleRoots.Entry entry = roots.find(uri);
        if (entry != null) {
            return document(entry);
        }
        Item stored = store == null || isAllowedOutside(uri) ? null : store.document(reference);
        if (stored != null) {
            return stored;
        }
        Path file = outsideFile(uri);
        if (file != null) {
            return Files.isRegularFile(file) ? cached(file.toUri(), new FileSystemResource(file)) : null;
        }
        byte[] fetched = fetch(uri);
        return fetched == null ? null : parser.parseFile(fetched, uri.toString(), related -> null);
    }

    public NodeInfo document(ModuleRoots.Entry entry) {
        return cached(entry.uri(), entry.resource());
    }

    private NodeInfo cached(URI uri, Resource resource) {
        try {
            Object stamp = resource.isFile()
                    ? List.of(Files.getLastModifiedTime(resource.getFile().toPath()), resource.contentLength())
                    : uri;
            Parsed known = parsed.getIfPresent(uri);
            if (known == null || !known.stamp.equals(stamp)) {
                byte[] bytes = resource.getContentAsByteArray();
                known = new Parsed(
                        stamp, bytes.length, parser.parseFile(bytes, uri.toString(), related -> inRoots(related, uri)));
                parsed.put(uri, known);
            }
            return known.document;
        } catch (IOException error) {
            throw QueryException.of("err:FODC0002", "The document cannot be read.");
        }
    }

    private byte @Nullable [] inRoots(String reference, URI base) {
        ModuleRoots.Entry entry = roots.find(resolve(reference, base.toString()));
        return entry == null ? null : entry.bytes();
    }

    /** The bytes that a reference names, or null if there are none. */
    public byte @Nullable [] bytes(String reference, String base) {
        URI uri = resolve(reference, base);
        ModuleRoots.Entry entry = roots.find(uri);
        if (entry != null) {
            return entry.bytes();
        }
        byte[] stored = store == null || isAllowedOutside(uri) ? null : store.bytes(reference);
        if (stored != null) {
            return stored;
        }
        Path file = outsideFile(uri);
        try {
            return file == null ? fetch(uri) : Files.isRegularFile(file) ? Files.readAllBytes(file) : null;
        } catch (IOException error) {
            throw QueryException.of("err:FOUT1170", "The resource cannot be read.");
        }
    }

    /** The URIs of the XML files below a folder of the roots or an allowed one. Empty if it names no such folder. */
    List<String> folder(String reference, String base) {
        URI uri = resolve(reference, base);
        Path outside = outsideFile(uri);
        if (outside == null) {
            String prefix = requireNonNullElse(uri.getPath(), "").replaceFirst("/?$", "/");
            Path onDisk = roots.onDisk(uri);
            boolean absent = !ModuleUris.SCHEME.equals(uri.getScheme())
                    || (onDisk != null && roots.folders().size() == 1 && !Files.isDirectory(onDisk));
            return absent
                    ? List.of()
                    : roots.list().stream()
                            .filter(entry -> entry.path().startsWith(prefix)
                                    && entry.path().endsWith(".xml"))
                            .map(entry -> entry.uri().toString())
                            .toList();
        }
        try (Stream<Path> files = Files.walk(outside)) {
            return files.filter(file -> file.toString().endsWith(".xml") && policy.mayRead(file))
                    .sorted()
                    .map(file -> file.toUri().toString())
                    .toList();
        } catch (IOException noFolder) {
            return List.of();
        }
    }

    /** Such a resource is read without asking the store, which the application may not have set up. */
    private boolean isAllowedOutside(URI uri) {
        if (!"file".equals(uri.getScheme()) && !ModuleUris.SCHEME.equals(uri.getScheme())) {
            return policy.mayFetch(uri);
        }
        try {
            Path file = uri.isOpaque() || "file".equals(uri.getScheme())
                    ? ResourcePolicy.toPath(uri.toString())
                    : Path.of(uri.getPath());
            return policy.allowsFiles() && Files.isRegularFile(file) && policy.mayRead(file);
        } catch (IllegalArgumentException noPath) {
            return false;
        }
    }

    /** The allowed file that a URI names outside the roots; null if it names none; an error if it is not allowed. */
    private @Nullable Path outsideFile(URI uri) {
        try {
            if ("file".equals(uri.getScheme())) {
                return policy.forReading(ResourcePolicy.toPath(uri.toString()));
            }
            if (!ModuleUris.SCHEME.equals(uri.getScheme()) || uri.getPath() == null) {
                return null;
            }
            if ((uri.getPath() + "/").contains("/../")) {
                Path climbed = roots.onDisk(uri);
                if (climbed == null) {
                    throw ResourcePolicy.refusal("read", uri);
                }
                return policy.forReading(climbed);
            }
            Path absolute = Path.of(uri.getPath());
            return policy.mayRead(absolute) ? absolute : null;
        } catch (IllegalArgumentException noPath) {
            return null;
        }
    }

    private byte @Nullable [] fetch(URI uri) {
        String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
        if (!Set.of("http", "https", "ftp", "jar").contains(scheme)) {
            return null;
        }
        if (!policy.mayFetch(uri)) {
            throw ResourcePolicy.refusal("read", uri);
        }
        try {
            HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection();
            // A redirect could lead anywhere.
            connection.setInstanceFollowRedirects(false);
            connection.setConnectTimeout(FETCH_TIMEOUT_MILLIS);
            connection.setReadTimeout(FETCH_TIMEOUT_MILLIS);
            try (InputStream in = connection.getInputStream()) {
                return connection.getResponseCode() == HttpURLConnection.HTTP_OK ? in.readAllBytes() : null;
            }
        } catch (IOException unreachable) {
            return null;
        }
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
