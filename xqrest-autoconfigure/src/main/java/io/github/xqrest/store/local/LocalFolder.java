package io.github.xqrest.store.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.DigestUtils;
import org.springframework.util.FileSystemUtils;

/**
 * The folder in which one instance keeps what it has derived from one store. Only the process's user can enter it, and a lock file keeps
 * other instances out, which take the next number. Anyone may delete the folder at any time, so its users must check what they read.
 */
public final class LocalFolder implements AutoCloseable {

    private static final Logger log = LoggerFactory.getLogger(LocalFolder.class);

    private static final String LOCK = "lock";
    private static final int MOST_INSTANCES = 100;
    private static final Duration ABANDONED_AFTER = Duration.ofDays(30);
    private static final Pattern NAME = Pattern.compile("xqrest-\\p{XDigit}{16}-\\d+");
    private static final Set<PosixFilePermission> PRIVATE = PosixFilePermissions.fromString("rwx------");

    /** The folders that this JVM has locked. To test such a lock would release it. */
    private static final Set<Path> CLAIMED = ConcurrentHashMap.newKeySet();

    private final Path parent;
    private final Supplier<@Nullable String> store;
    private @Nullable Claim claim;
    private boolean closed;
    private boolean warned;

    private record Claim(Path folder, FileChannel lock) {}

    /** @param store gives a text that identifies the store, or null if the store ends with the process */
    public LocalFolder(Path parent, Supplier<@Nullable String> store) {
        this.parent = parent.toAbsolutePath();
        this.store = store;
    }

    /** Returns a subfolder, and creates what is missing. */
    public synchronized Path subfolder(String name) throws IOException {
        if (closed) {
            throw new ClosedChannelException();
        }
        Claim current = claim;
        if (current == null || !Files.exists(current.folder.resolve(LOCK))) {
            release();
            current = claimFreeFolder();
            claim = current;
        }
        return Files.createDirectories(current.folder.resolve(name));
    }

    private Claim claimFreeFolder() throws IOException {
        Files.createDirectories(parent);
        UserPrincipal user = ownUser();
        String identity = store.get();
        String hash = DigestUtils.md5DigestAsHex((user.getName() + " " + identity).getBytes(UTF_8));
        for (int number = 1; number <= MOST_INSTANCES; number++) {
            Path folder = parent.resolve("xqrest-" + hash.substring(0, 16) + "-" + number);
            Claim taken = tryClaim(folder, user);
            if (taken != null) {
                Files.setLastModifiedTime(folder.resolve(LOCK), FileTime.from(Instant.now()));
                deleteAbandoned(user);
                log.info("Local copies of stored documents are kept in {}.", folder);
                return taken;
            }
        }
        throw new IOException("All " + MOST_INSTANCES + " folders for this store are in use.");
    }

    /** The process's user may have no name, as in many containers, but owns what the process creates. */
    private UserPrincipal ownUser() throws IOException {
        Path probe = Files.createTempFile(parent, "xqrest-", ".tmp");
        try {
            return Files.getOwner(probe);
        } finally {
            Files.delete(probe);
        }
    }

    /** Returns null if another instance has the folder, or if others could have written to it. */
    private static @Nullable Claim tryClaim(Path folder, UserPrincipal user) throws IOException {
        if (!CLAIMED.add(folder)) {
            return null;
        }
        Claim taken = null;
        try {
            if (isOrBecomesPrivate(folder, user)) {
                FileChannel lock =
                        FileChannel.open(folder.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                try {
                    taken = lock.tryLock() == null ? null : new Claim(folder, lock);
                } catch (OverlappingFileLockException heldByAnotherClassLoader) {
                    return null;
                } finally {
                    if (taken == null) {
                        lock.close();
                    }
                }
            }
            return taken;
        } finally {
            if (taken == null) {
                CLAIMED.remove(folder);
            }
        }
    }

    private static boolean isOrBecomesPrivate(Path folder, UserPrincipal user) throws IOException {
        boolean posix = folder.getFileSystem().supportedFileAttributeViews().contains("posix");
        try {
            if (posix) {
                Files.createDirectory(folder, PosixFilePermissions.asFileAttribute(PRIVATE));
            } else {
                Files.createDirectory(folder);
            }
            return true;
        } catch (FileAlreadyExistsException fromEarlier) {
            return Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)
                    && Files.getOwner(folder).equals(user)
                    && (!posix || Files.getPosixFilePermissions(folder).equals(PRIVATE));
        }
    }

    /** Deletes this user's folders that no instance has, and that none has claimed for a month. */
    private void deleteAbandoned(UserPrincipal user) {
        try (DirectoryStream<Path> folders = Files.newDirectoryStream(
                parent, path -> NAME.matcher(path.getFileName().toString()).matches())) {
            for (Path folder : folders) {
                long claimed = folder.resolve(LOCK).toFile().lastModified();
                Claim old = claimed > 0
                                && Instant.ofEpochMilli(claimed)
                                        .plus(ABANDONED_AFTER)
                                        .isBefore(Instant.now())
                        ? tryClaim(folder, user)
                        : null;
                if (old != null) {
                    end(old, true);
                }
            }
        } catch (IOException | DirectoryIteratorException failure) {
            log.debug("An abandoned local folder could not be deleted", failure);
        }
    }

    private static void end(Claim claim, boolean deleting) throws IOException {
        try {
            claim.lock.close();
            if (deleting) {
                FileSystemUtils.deleteRecursively(claim.folder);
            }
        } finally {
            CLAIMED.remove(claim.folder);
        }
    }

    private void release() throws IOException {
        Claim old = claim;
        claim = null;
        if (old != null) {
            end(old, closed && store.get() == null);
        }
    }

    /** Logs the first failure to use the folder. */
    public synchronized void warnOnce(Throwable failure) {
        if (!warned && !closed) {
            warned = true;
            log.warn(
                    "Large documents are parsed more often and searches read every document, because {} cannot be written: {}. Set xqrest.store.local-folder to a folder with room.",
                    parent,
                    failure.toString());
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        try {
            release();
        } catch (IOException failure) {
            log.debug("The local folder could not be released", failure);
        }
    }
}
