package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.StoredDocument;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the documents of a database to an allowed folder, one at a time. As with {@code file:write}, a rollback leaves the files. */
final class DbExport {
    private static final Logger log = LoggerFactory.getLogger(DbExport.class);
    private static final int PROGRESS_INTERVAL = 10_000;

    private final Documents documents;
    private final Resources resources;
    private final String database;
    private final String prefix;
    private final Path folder;

    /** The files that have been written under another name than their own. */
    private final Set<Path> aliased = new HashSet<>(0);

    private @Nullable Path realFolder;
    private int written;

    DbExport(Documents documents, Resources resources, String database, String folder) {
        this.documents = documents;
        this.resources = resources;
        this.database = database;
        this.prefix = DbPaths.uri(database, "");
        this.folder = named(() -> resources.forWritingNow(ResourcePolicy.toPath(folder)));
    }

    private static Path named(Supplier<Path> path) {
        try {
            return path.get();
        } catch (InvalidPathException invalid) {
            throw QueryException.of("db:path", "This cannot be the name of a file: " + invalid.getInput());
        }
    }

    /**
     * Checks all names before it writes the first file.
     *
     * @param serializer null to write XML as it was put
     */
    void write(@Nullable Function<StoredDocument, byte[]> serializer) {
        List<Entry> entries = documents.search().entries(new Query.InDirectory(prefix));
        entries.forEach(this::fileOf);
        documents.forEachStored(entries, stored -> {
            boolean serialized = serializer != null && stored.content().kind() == Content.Kind.XML;
            write(
                    stored.entry(),
                    serialized
                            ? requireNonNull(serializer).apply(stored)
                            : stored.content().asFile());
            if (++written % PROGRESS_INTERVAL == 0) {
                log.info(
                        "db:export of {} has written {} of {} documents.",
                        Values.oneLine(database),
                        written,
                        entries.size());
            }
        });
    }

    private Path fileOf(Entry entry) {
        Watchdog.unwindIfStopped();
        Path file = named(() -> folder.resolve(entry.uri().substring(prefix.length())));
        if (!file.equals(file.normalize()) || !file.startsWith(folder) || file.equals(folder)) {
            throw QueryException.of("db:path", "The URI " + entry.uri() + " names no file within the folder.");
        }
        return resources.forWritingNow(file);
    }

    private void write(Entry entry, byte[] bytes) {
        Path file = fileOf(entry);
        try {
            Files.createDirectories(file.getParent());
            if (Files.exists(file) && belongsToAnother(entry, file.toRealPath())) {
                throw new FileAlreadyExistsException(entry.uri());
            }
            Files.write(file, bytes);
            Path real = file.toRealPath();
            if (!uriOf(real).equals(entry.uri())) {
                aliased.add(real);
            }
        } catch (IOException failure) {
            throw QueryException.of(
                    "file:io-error",
                    entry.uri() + " cannot be written: " + failure.getClass().getSimpleName());
        }
    }

    /** On a case-insensitive file system, two URIs can name the same file. */
    private boolean belongsToAnother(Entry entry, Path real) throws IOException {
        String owner = uriOf(real);
        return aliased.contains(real) || (!owner.equals(entry.uri()) && documents.entry(owner) != null);
    }

    private String uriOf(Path real) throws IOException {
        Path root = realFolder != null ? realFolder : folder.toRealPath();
        realFolder = root;
        return real.startsWith(root) ? prefix + root.relativize(real).toString().replace(File.separatorChar, '/') : "";
    }
}
