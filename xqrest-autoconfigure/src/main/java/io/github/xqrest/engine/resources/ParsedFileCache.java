package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Entity;
import io.github.xqrest.engine.xml.XmlParser;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.function.BinaryOperator;
import java.util.function.BooleanSupplier;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.FileSystemResource;
import org.springframework.web.util.UriUtils;

/** Caches parsed files until they change. While anyone holds a node of a file, reading that file gives the same tree. */
final class ParsedFileCache {
    private static final long CACHED_BYTES = 16 << 20;
    private static final String VERSION = ParsedFileCache.class.getName();
    private static final String PARTS = VERSION + ".parts";

    private final XmlParser parser;
    private final Entity.Resolver related;
    private final Cache<URI, TreeInfo> inUse =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();
    private final Cache<URI, TreeInfo> recent = Caffeine.newBuilder()
            .maximumWeight(CACHED_BYTES)
            .<URI, TreeInfo>weigher((uri, tree) -> (int) versionOf(tree).size)
            .executor(Runnable::run)
            .build();

    /** The version of a file. An update gives the file a new {@code key}, so a change shows even if timestamps are coarse. */
    private record Version(
            @Nullable FileTime modified,
            long size,
            @Nullable Object key) {}

    ParsedFileCache(XmlParser parser, Entity.Resolver related) {
        this.parser = parser;
        this.related = related;
    }

    NodeInfo inRoots(ModuleRoots.Entry entry) {
        if (entry.resource() instanceof FileSystemResource file) {
            Path path = file.getFile().toPath();
            return onDisk(entry.uri(), path, path);
        }
        TreeInfo known = find(entry.uri());
        if (known != null) {
            return known.getRootNode();
        }
        byte[] bytes = entry.bytes();
        DocumentHome home = new DocumentHome.ReadOnly(entry.uri().toString());
        return parse(entry.uri(), bytes, new Version(null, bytes.length, null), home, () -> true);
    }

    /** Parses a file that stands in for the stored document at a path. An update to the tree is stored at that path. */
    NodeInfo deployed(ModuleRoots.Entry file, String path, String revision) {
        try {
            URI key = URI.create("xmldb:" + UriUtils.encodePath(path, UTF_8));
            Version version = new Version(
                    FileTime.fromMillis(file.resource().lastModified()),
                    file.resource().contentLength(),
                    file.uri());
            TreeInfo known = find(key);
            if (known != null && versionOf(known).equals(version)) {
                return known.getRootNode();
            }
            Entity.Resolver beside = (reference, base) ->
                    related.find(reference, base.equals(path) ? file.uri().toString() : base);
            XmlParser.ParsedFile parsed = parser.parseFile(file.bytes(), path, beside);
            return keep(key, parsed, version, new DocumentHome.Stored(path, revision), () -> true);
        } catch (IOException error) {
            throw QueryException.of("err:FODC0002", "The document cannot be read.");
        }
    }

    /** Parses a file that a catalog has mapped. The document is read-only. */
    NodeInfo mapped(Entity file) {
        TreeInfo known = find(file.uri());
        if (known != null && DocumentHome.of(known.getRootNode()) instanceof DocumentHome.ReadOnly) {
            return known.getRootNode();
        }
        byte[] bytes = file.bytes().get();
        DocumentHome home = new DocumentHome.ReadOnly(file.uri().toString());
        return parse(file.uri(), bytes, new Version(null, bytes.length, new Object()), home, file.isCurrent());
    }

    /** @param content the file itself, or the staged file that is to replace it */
    NodeInfo onDisk(URI uri, Path file, Path content) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(content, BasicFileAttributes.class);
            Version version = new Version(attributes.lastModifiedTime(), attributes.size(), attributes.fileKey());
            TreeInfo known = find(uri);
            if (known != null && versionOf(known).equals(version)) {
                return known.getRootNode();
            }
            byte[] bytes = Files.readAllBytes(content);
            DocumentHome home = new DocumentHome.OnDisk(uri.toString(), file, FileChanges.checksum(bytes));
            return parse(uri, bytes, version, home, () -> true);
        } catch (IOException error) {
            throw QueryException.of("err:FODC0002", "The document cannot be read.");
        }
    }

    private @Nullable TreeInfo find(URI uri) {
        TreeInfo tree = recent.getIfPresent(uri);
        tree = tree != null ? tree : inUse.getIfPresent(uri);
        return tree != null && hasCurrentParts(tree) ? tree : null;
    }

    private static boolean hasCurrentParts(TreeInfo tree) {
        return ((BooleanSupplier) tree.getUserData(PARTS)).getAsBoolean();
    }

    private NodeInfo parse(URI uri, byte[] bytes, Version version, DocumentHome home, BooleanSupplier isCurrent) {
        return keep(uri, parser.parseFile(bytes, uri.toString(), related), version, home, isCurrent);
    }

    private NodeInfo keep(
            URI uri, XmlParser.ParsedFile file, Version version, DocumentHome home, BooleanSupplier isCurrent) {
        TreeInfo parsed = home.adopt(file.document()).getTreeInfo();
        parsed.setUserData(PARTS, (BooleanSupplier)
                () -> isCurrent.getAsBoolean() && file.isCurrent().getAsBoolean());
        parsed.setUserData(VERSION, version);
        // If another thread has just parsed the same, its tree may be in use already.
        BinaryOperator<TreeInfo> preferFirst =
                (first, second) -> versionOf(first).equals(version) && hasCurrentParts(first) ? first : second;
        TreeInfo tree = requireNonNull(inUse.asMap().merge(uri, parsed, preferFirst));
        recent.put(uri, tree);
        return tree.getRootNode();
    }

    private static Version versionOf(TreeInfo tree) {
        return (Version) tree.getUserData(VERSION);
    }
}
