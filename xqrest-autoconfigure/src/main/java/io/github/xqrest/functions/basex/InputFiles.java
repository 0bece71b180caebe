package io.github.xqrest.functions.basex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.Folders;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Entity;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.InputStreamSource;
import org.springframework.util.FileCopyUtils;
import org.springframework.util.FileSystemUtils;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/** Goes through a file, folder or archive, and gives each file the path that BaseX would. None is read before it is asked for. */
final class InputFiles {
    private static final long LARGEST =
            Math.min(Integer.MAX_VALUE - 16, Runtime.getRuntime().maxMemory() / 8);
    private static final Pattern ZIP = Pattern.compile("(?i).*\\.(zip|docx|pptx|xlsx|odt|odp|ods|epub|idml)");
    private static final Pattern UNREAD_ARCHIVE = Pattern.compile("(?i).*\\.(tar|tgz|tar\\.gz)");
    private static final String IN_ZIP = "xqrest-zip:";

    private final ImportOptions options;
    private final Resources resources;
    private final Consumer<Input> action;

    /** @param isXml false for a file that is to be stored as it is */
    record Input(String path, String uri, boolean isXml, Supplier<byte[]> bytes, Entity.Neighbours neighbours) {}

    InputFiles(ImportOptions options, Resources resources, Consumer<Input> action) {
        this.options = options;
        this.resources = resources;
        this.action = action;
    }

    /** @param target a folder or, for a single file, its path */
    void forEach(List<Folders.Member> files, String target) {
        String folder = target.isEmpty() || target.endsWith("/") ? target : target + "/";
        for (Folders.Member file : files) {
            boolean single = file.path().isEmpty();
            String name = single ? requireNonNull(file.content().getFilename()) : file.path();
            String inArchive = folder + (options.namesArchives() ? name + "/" : "");
            if (options.opensArchives() && UNREAD_ARCHIVE.matcher(name).matches() && !options.addsOtherFiles()) {
                throw QueryException.of(
                        "xqrest:option",
                        name + " is a tar archive, which is not read. Unpack it, or set addarchives to false.");
            }
            if (options.opensArchives() && ZIP.matcher(name).matches()) {
                inZip(file, name, inArchive);
            } else if (options.opensArchives()
                    && name.endsWith(".gz")
                    && !UNREAD_ARCHIVE.matcher(name).matches()) {
                offer(
                        inArchive + StringUtils.stripFilenameExtension(StringUtils.getFilename(name)),
                        file.uri().toString(),
                        false,
                        () -> read(() -> new GZIPInputStream(file.content().getInputStream())),
                        resources::neighbour);
            } else {
                offer(
                        single && !folder.equals(target) ? target : folder + name,
                        file.uri().toString(),
                        single,
                        () -> read(file.content()),
                        resources::neighbour);
            }
        }
    }

    private void offer(String path, String uri, boolean named, Supplier<byte[]> bytes, Entity.Neighbours neighbours) {
        Watchdog.unwindIfStopped();
        boolean isXml = named || options.isXml(path);
        if (isXml || options.addsOtherFiles()) {
            action.accept(new Input(path, uri, isXml, bytes, neighbours));
        }
    }

    private void inZip(Folders.Member file, String name, String folder) {
        AtomicBoolean isOpen = new AtomicBoolean(true);
        try {
            Path copy = file.content().isFile() ? null : Files.createTempFile("xqrest-", ".zip");
            try {
                if (copy != null) {
                    FileCopyUtils.copy(file.content().getInputStream(), Files.newOutputStream(copy));
                }
                try (ZipFile zip = open(copy == null ? file.content().getFile() : copy.toFile())) {
                    zip.stream()
                            .filter(entry ->
                                    !entry.isDirectory() && !entry.getName().startsWith("__MACOSX/"))
                            .forEach(entry -> {
                                String path = entry.getName().replace('\\', '/');
                                if (("/" + path + "/").contains("/../")) {
                                    throw QueryException.of(
                                            "db:path", "The entry " + path + " leads out of " + name + ".");
                                }
                                offer(
                                        folder + path.replaceFirst("^(\\.?/)+", ""),
                                        IN_ZIP + UriUtils.encodePath("/" + path, UTF_8),
                                        false,
                                        () -> read(() -> zip.getInputStream(entry)),
                                        (reference, base) ->
                                                neighbour(zip, Resources.resolve(reference, base), isOpen));
                            });
                }
            } finally {
                isOpen.set(false);
                FileSystemUtils.deleteRecursively(copy);
            }
        } catch (IOException damaged) {
            // As a file that fails when it is read, so that skipcorrupt can pass over it.
            offer(
                    folder + name,
                    file.uri().toString(),
                    true,
                    () -> {
                        throw unreadable(damaged);
                    },
                    resources::neighbour);
        }
    }

    /** Windows writes names in its old code page, and does not say so. */
    private static ZipFile open(File zip) throws IOException {
        try {
            return new ZipFile(zip);
        } catch (ZipException notUtf8) {
            return new ZipFile(zip, Charset.forName("IBM437"));
        }
    }

    private static @Nullable Entity neighbour(ZipFile zip, URI uri, AtomicBoolean isOpen) {
        ZipEntry entry = uri.toString().startsWith(IN_ZIP + "/")
                ? zip.getEntry(uri.getPath().substring(1))
                : null;
        // A compiled DTD is kept by its URI, which is the same in every archive.
        Thread reading = Thread.currentThread();
        return entry == null
                ? null
                : new Entity(
                        uri,
                        () -> read(() -> zip.getInputStream(entry)),
                        () -> isOpen.get() && reading.equals(Thread.currentThread()));
    }

    private static byte[] read(InputStreamSource source) {
        try (InputStream in = source.getInputStream()) {
            byte[] bytes = in.readNBytes((int) LARGEST + 1);
            if (bytes.length > LARGEST) {
                throw QueryException.of("xqrest:limit", "It is larger than an eighth of the heap.");
            }
            return bytes;
        } catch (IOException unreadable) {
            throw unreadable(unreadable);
        }
    }

    private static QueryException unreadable(IOException cause) {
        return QueryException.of(
                "err:FODC0002",
                "It cannot be read: "
                        + (cause instanceof ZipException
                                ? cause.getMessage()
                                : cause.getClass().getSimpleName()));
    }
}
