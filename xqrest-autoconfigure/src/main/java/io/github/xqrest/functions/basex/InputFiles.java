package io.github.xqrest.functions.basex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.Folders;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Entity;
import io.github.xqrest.functions.Archive;
import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.springframework.core.io.InputStreamSource;
import org.springframework.util.StringUtils;
import org.springframework.web.util.UriUtils;

/** Walks a file, folder or archive, and gives each file the path that BaseX would. A file is read only on demand. */
record InputFiles(ImportOptions options, Resources resources, Consumer<InputFiles.Input> action) {
    private static final Pattern ZIP = Pattern.compile("(?i).*\\.(zip|docx|pptx|xlsx|odt|odp|ods|epub|idml)");
    private static final Pattern UNREAD_ARCHIVE = Pattern.compile("(?i).*\\.(tar|tgz|tar\\.gz)");
    private static final String IN_ZIP = "xqrest-zip:";

    /** @param isXml false for a file that is to be stored as it is */
    record Input(String path, String uri, boolean isXml, Supplier<byte[]> bytes, Entity.Resolver neighbours) {}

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
                String path = inArchive + StringUtils.stripFilenameExtension(StringUtils.getFilename(name));
                InputStreamSource unpacked =
                        () -> new GZIPInputStream(file.content().getInputStream());
                offer(path, file.uri().toString(), false, () -> read(unpacked), resources::neighbour);
            } else {
                String path = single && !folder.equals(target) ? target : folder + name;
                offer(path, file.uri().toString(), single, () -> read(file.content()), resources::neighbour);
            }
        }
    }

    private void offer(String path, String uri, boolean named, Supplier<byte[]> bytes, Entity.Resolver neighbours) {
        Watchdog.unwindIfStopped();
        boolean isXml = named || options.isXml(path);
        if (isXml || options.addsOtherFiles()) {
            action.accept(new Input(path, uri, isXml, bytes, neighbours));
        }
    }

    private void inZip(Folders.Member file, String name, String folder) {
        AtomicBoolean isOpen = new AtomicBoolean(true);
        Thread reading = Thread.currentThread();
        BooleanSupplier isCurrent = () -> isOpen.get() && reading.equals(Thread.currentThread());
        try (Archive zip = Archive.open(file.content())) {
            Map<URI, Entity> entities = new HashMap<>();
            for (Archive.Member member : zip.members()) {
                // Compiled DTDs are cached by URI, which archives share, so an entity is valid only for this read.
                URI uri = uriOf(member);
                entities.put(uri, new Entity(uri, () -> read(member.content()), isCurrent));
            }
            for (Archive.Member member : zip.members()) {
                URI uri = uriOf(member);
                String path = uri.getPath();
                if ((path + "/").contains("/../")) {
                    throw QueryException.of("db:path", "The entry " + member.name() + " leads out of " + name + ".");
                }
                if (!path.startsWith("/__MACOSX/")) {
                    offer(
                            folder + path.substring(1),
                            uri.toString(),
                            false,
                            () -> read(member.content()),
                            (reference, base) -> entities.get(Resources.resolve(reference, base)));
                }
            }
        } catch (IOException damaged) {
            // Offer the archive as a file that fails when read, so that skipcorrupt can skip it.
            Supplier<byte[]> failing = () -> {
                throw unreadable(damaged);
            };
            offer(folder + name, file.uri().toString(), true, failing, resources::neighbour);
        } finally {
            isOpen.set(false);
        }
    }

    private static URI uriOf(Archive.Member member) {
        return URI.create(IN_ZIP
                + UriUtils.encodePath("/" + member.name().replace('\\', '/').replaceFirst("^(\\.?/)+", ""), UTF_8));
    }

    private static byte[] read(InputStreamSource source) {
        try {
            return Archive.readForImport(source);
        } catch (IOException unreadable) {
            throw unreadable(unreadable);
        }
    }

    private static QueryException unreadable(IOException cause) {
        String reason = cause instanceof ZipException
                ? cause.getMessage()
                : cause.getClass().getSimpleName();
        return QueryException.of("err:FODC0002", "It cannot be read: " + reason);
    }
}
