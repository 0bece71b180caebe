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
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes the documents of a database to an allowed folder, one at a time. As with {@code file:write}, a rollback leaves the files. */
record DbExport(Documents documents, Resources resources) {
    private static final Logger log = LoggerFactory.getLogger(DbExport.class);
    private static final int PROGRESS_INTERVAL = 10_000;

    /** @param serializer null to write XML as it was put */
    void write(String database, String folder, @Nullable Function<GroundedValue, byte[]> serializer) {
        String prefix = DbPaths.uri(database, "");
        Map<String, Path> files = new LinkedHashMap<>();
        try {
            Path target = resources.forWritingNow(ResourcePolicy.toPath(folder));
            for (Entry entry : documents.search().entries(new Query.InDirectory(prefix))) {
                Path file = target.resolve(entry.uri().substring(prefix.length()));
                if (!file.equals(file.normalize()) || !file.startsWith(target) || file.equals(target)) {
                    throw QueryException.of("db:path", "The URI " + entry.uri() + " names no file within the folder.");
                }
                files.put(entry.uri(), resources.forWritingNow(file));
            }
        } catch (InvalidPathException invalid) {
            throw QueryException.of("db:path", "This cannot be the name of a file: " + invalid.getInput());
        }
        Set<Path> written = new HashSet<>();
        files.forEach((uri, file) -> {
            Watchdog.unwindIfStopped();
            Content content = requireNonNull(documents.stored(uri)).content();
            try {
                Files.createDirectories(file.getParent());
                // On a case-insensitive file system, two URIs can name the same file.
                if (Files.exists(file) && written.contains(file.toRealPath())) {
                    throw new FileAlreadyExistsException(uri);
                }
                Files.write(
                        file,
                        serializer != null && content.kind() == Content.Kind.XML
                                ? serializer.apply(requireNonNull(documents.get(uri)))
                                : content.asFile());
                written.add(file.toRealPath());
            } catch (IOException failure) {
                throw QueryException.of(
                        "file:io-error",
                        uri + " cannot be written: " + failure.getClass().getSimpleName());
            }
            if (written.size() % PROGRESS_INTERVAL == 0) {
                log.info(
                        "db:export of {} has written {} of {} documents.",
                        Values.oneLine(database),
                        written.size(),
                        files.size());
            }
        });
    }
}
