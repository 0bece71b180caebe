package io.github.xqrest.engine.resources;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The write set of files of one unit of work. New content is staged at once in a temporary file beside its target, so that the commit only
 * renames. The target stays locked against other units of work in this process until {@link #commit} or {@link #rollBack}.
 */
public final class FileChanges {
    private static final Logger log = LoggerFactory.getLogger(FileChanges.class);
    private static final KeyedLock<Path> WRITERS = new KeyedLock<>();
    private static final Pattern TEMPORARY = Pattern.compile("\\.xqrest-[0-9a-f-]{36}\\.tmp");
    private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(5);

    private final ResourcePolicy policy;
    private final Xml xml;
    private final UnaryOperator<QueryException> onConflict;
    private final Map<Path, Runnable> locks = new HashMap<>();
    /** Maps each changed file to its temporary file, or to an empty value if the file is to be deleted. */
    private final Map<Path, Optional<Path>> staged = new LinkedHashMap<>();

    private final List<Move> moves = new ArrayList<>(0);

    private record Move(Path from, Path to) {}

    /** @param onConflict returns the error to raise, or starts a retry of the unit of work instead */
    public FileChanges(ResourcePolicy policy, Xml xml, UnaryOperator<QueryException> onConflict) {
        this.onConflict = onConflict;
        this.policy = policy;
        this.xml = xml;
    }

    static long checksum(byte[] bytes) {
        CRC32C checksum = new CRC32C();
        checksum.update(bytes);
        return (long) bytes.length << 32 | checksum.getValue();
    }

    /**
     * Replaces a document that was read from a file. If this unit of work has since moved the file, it is replaced
     * where it is now; if it has been deleted, this does nothing.
     *
     * @param document null to delete the file
     */
    public void replace(DocumentHome.OnDisk home, @Nullable NodeInfo document) {
        Path file = lock(followed(home.file()));
        Path current = contentOf(file);
        try {
            if (current == null || !Files.exists(current)) {
                return;
            }
            byte[] old = Files.readAllBytes(current);
            if (checksum(old) != home.checksum()) {
                throw staged.containsKey(file)
                        ? QueryException.of(
                                "xqrest:stale",
                                "An update has its target in " + home.uri()
                                        + ", which this request has replaced since the target was read.")
                        : onConflict.apply(conflict());
            }
            stage(file, document == null ? null : serialize(document, old, home));
        } catch (IOException error) {
            throw unwritable(file, error);
        }
    }

    private Path followed(Path read) {
        if (moves.isEmpty() || Files.exists(read)) {
            return read;
        }
        Path file = real(read);
        for (Move move : moves) {
            file = file.startsWith(move.from) ? move.to.resolve(move.from.relativize(file)) : file;
        }
        return file;
    }

    /** Records that a file or folder has just been moved, so that pending updates can follow it. */
    void moved(Path from, Path to) {
        moves.add(new Move(real(from), real(to)));
    }

    /** Refuses to act at once on a file that the commit is going to replace or delete. */
    void refuseIfStaged(Path path, boolean withAllBelow) {
        if (staged.isEmpty()) {
            return;
        }
        Path place = real(path);
        for (Path above = place; above != null; above = above.getParent()) {
            if (staged.containsKey(above)) {
                throw waitsForCommit(path, above);
            }
        }
        if (withAllBelow) {
            for (Path file : staged.keySet()) {
                if (file.startsWith(place)) {
                    throw waitsForCommit(path, file);
                }
            }
        }
    }

    private static QueryException waitsForCommit(Path refused, Path updated) {
        return QueryException.of(
                "file:io-error",
                refused + " cannot be changed or copied now: this request has updated " + updated
                        + ", which is written only when it commits.");
    }

    /** Creates or replaces a file. */
    public void put(Path path, byte[] content) {
        Path file = lock(path);
        refuseIfStaged(requireNonNull(file.getParent()), false);
        try {
            Files.createDirectories(file.getParent());
            stage(file, content);
        } catch (IOException error) {
            throw unwritable(file, error);
        }
    }

    /** Returns the path that holds a file's content for this unit of work, or null if this unit of work has deleted the file. */
    @Nullable
    Path contentOf(Path file) {
        return staged.isEmpty()
                ? file
                : staged.getOrDefault(real(file), Optional.of(file)).orElse(null);
    }

    /** Returns the files below a folder that this unit of work has changed or created. */
    Stream<Path> stagedBelow(Path folder) {
        Path place = real(folder);
        return staged.keySet().stream()
                .filter(file -> file.startsWith(place))
                .map(file -> folder.resolve(place.relativize(file)));
    }

    /** Tells whether a file holds the uncommitted content of any unit of work. */
    static boolean isTemporary(Path file) {
        return TEMPORARY.matcher(String.valueOf(file.getFileName())).matches();
    }

    private static Path real(Path path) {
        return requireNonNullElse(ResourcePolicy.real(path), path);
    }

    private Path lock(Path path) {
        // Renaming onto a link would replace the link, not its file.
        Path file = real(policy.forWriting(path));
        if (locks.computeIfAbsent(file, key -> WRITERS.tryLock(key, LOCK_TIMEOUT)) == null) {
            throw onConflict.apply(conflict());
        }
        return file;
    }

    public Set<Path> lockedFiles() {
        return new TreeSet<>(locks.keySet());
    }

    /** Locks files before they are read, so that no other unit of work can change them between the read and the write. */
    public void lockAhead(Set<Path> files) {
        files.forEach(file -> locks.computeIfAbsent(file, key -> WRITERS.tryLock(key, LOCK_TIMEOUT)));
    }

    /** Serializes in UTF-8. The DOCTYPE is kept, and an XML declaration is written if the old file had a declaration. */
    private byte[] serialize(NodeInfo document, byte[] old, DocumentHome home) {
        Nodes.rootElement(document, home.uri());
        boolean declared = new String(old, 0, Math.min(old.length, 24), ISO_8859_1)
                .replace("\0", "")
                .contains("<?xml ");
        return ((declared ? "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" : "")
                        + new String(xml.serializeWithDoctype(document).toArray(), UTF_8))
                .getBytes(UTF_8);
    }

    private void stage(Path file, byte @Nullable [] content) throws IOException {
        if (Files.isDirectory(file) || (Files.exists(file) && !Files.isWritable(file))) {
            throw new AccessDeniedException(file.toString());
        }
        Path temporary = content == null ? null : file.resolveSibling(".xqrest-" + UUID.randomUUID() + ".tmp");
        Optional<Path> earlier = staged.put(file, Optional.ofNullable(temporary));
        if (earlier != null) {
            earlier.ifPresent(FileChanges::discard);
        }
        if (temporary != null) {
            Files.createFile(temporary);
            if (Files.exists(file)
                    && Files.getFileStore(file).supportsFileAttributeView(PosixFileAttributeView.class)) {
                Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(file));
            }
            Files.write(temporary, content, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
        }
    }

    public void commit() {
        try {
            staged.forEach(FileChanges::install);
            staged.clear();
        } finally {
            rollBack();
        }
    }

    private static void install(Path file, Optional<Path> content) {
        try {
            if (content.isPresent()) {
                Files.move(content.get(), file, StandardCopyOption.ATOMIC_MOVE);
            } else {
                Files.deleteIfExists(file);
            }
        } catch (IOException error) {
            throw unwritable(file, error);
        }
    }

    public void rollBack() {
        moves.clear();
        if (locks.isEmpty() && staged.isEmpty()) {
            return;
        }
        staged.values().forEach(content -> content.ifPresent(FileChanges::discard));
        staged.clear();
        locks.values().forEach(Runnable::run);
        locks.clear();
    }

    private static void discard(Path temporary) {
        try {
            Files.deleteIfExists(temporary);
        } catch (IOException error) {
            log.warn("The temporary file {} could not be deleted", temporary, error);
        }
    }

    private static QueryException conflict() {
        return new QueryException(
                NamespaceUri.of(Namespaces.XQREST).qName("conflict"),
                "A file was changed after this request had read it. Nothing was stored.",
                Values.integer(409));
    }

    private static QueryException unwritable(Path file, IOException cause) {
        return QueryException.of(
                "file:io-error",
                file + " cannot be written: " + cause.getClass().getSimpleName());
    }
}
