package io.github.xqrest.engine.resources;

import io.github.xqrest.engine.QueryException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.springframework.core.io.AbstractResource;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;

/**
 * Lists the files of an allowed folder, as the running unit of work sees them. It follows symbolic links that stay within what
 * is allowed. Any other is an error, since a load that passed over it would lose its files without a word.
 */
final class FolderOnDisk extends SimpleFileVisitor<Path> {
    private final Path folder;
    private final Resources resources;
    private final SortedSet<Path> files = new TreeSet<>();

    /** @param folder may also be a single file */
    FolderOnDisk(Path folder, Resources resources) {
        this.folder = folder;
        this.resources = resources;
    }

    List<Folders.Member> members(boolean deep) throws IOException {
        Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), deep ? Integer.MAX_VALUE : 1, this);
        resources.outside().changes().ifPresent(own -> own.stagedBelow(folder).forEach(files::add));
        List<Folders.Member> members = new ArrayList<>();
        for (Path file : files) {
            boolean allowed = resources.policy().mayRead(file);
            Path content = allowed ? resources.outside().contentOf(file) : null;
            if (!allowed || content != null) {
                members.add(new Folders.Member(
                        pathOf(file), file.toUri(), content == null ? refused(file) : named(file, content)));
            }
        }
        return members;
    }

    @Override
    public FileVisitResult preVisitDirectory(Path subfolder, BasicFileAttributes attributes) {
        if (!resources.policy().mayRead(subfolder)) {
            throw refusal(subfolder);
        }
        return FileVisitResult.CONTINUE;
    }

    /** A link that is still one here leads nowhere. Without an extension it was a folder's; a hidden one is an editor's lock. */
    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
        String name = String.valueOf(file.getFileName());
        if (attributes.isSymbolicLink() && !name.contains(".")) {
            throw refusal(file);
        }
        if (!attributes.isDirectory()
                && !FileChanges.isTemporary(file)
                && !(attributes.isSymbolicLink() && name.startsWith("."))) {
            files.add(file);
        }
        return FileVisitResult.CONTINUE;
    }

    /** A link to a folder above it has no files that are not listed already. */
    @Override
    public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
        return failure instanceof FileSystemLoopException
                ? FileVisitResult.CONTINUE
                : super.visitFileFailed(file, failure);
    }

    private String pathOf(Path file) {
        return folder.relativize(file).toString().replace(File.separatorChar, '/');
    }

    private QueryException refusal(Path link) {
        return QueryException.of(
                "xqrest:forbidden",
                "The symbolic link " + pathOf(link) + " leads "
                        + (Files.exists(link) ? "out of what XQuery may read (xqrest.resources.allow)." : "nowhere."));
    }

    /** @param content another file, if this unit of work has updated the one that is listed */
    private static Resource named(Path file, Path content) {
        return new FileSystemResource(content) {
            @Override
            public String getFilename() {
                return String.valueOf(file.getFileName());
            }
        };
    }

    /** It fails only when it is read, for the caller may not want a file of its name. */
    private Resource refused(Path link) {
        return new AbstractResource() {
            @Override
            public String getDescription() {
                return pathOf(link);
            }

            @Override
            public long lastModified() {
                throw refusal(link);
            }

            @Override
            public InputStream getInputStream() {
                throw refusal(link);
            }
        };
    }
}
