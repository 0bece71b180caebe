package io.github.xqrest.functions.expath;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.stream.StreamSupport;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * Finds the file that the first argument of a function names, within the resource policy. A relative path starts at the working
 * directory. If the policy forbids reading there, a path to read starts at the calling module's folder instead.
 */
record FileAccess(Resources resources) {
    static final String MODULE_ROOT = "xqrest:/";

    interface Io {
        GroundedValue run(Call call) throws IOException;
    }

    static Library.Body io(Io body) {
        return call -> {
            try {
                return body.run(call);
            } catch (NoSuchFileException missing) {
                throw QueryException.of("file:not-found", "There is no file or folder " + call.string(0) + ".");
            } catch (NotDirectoryException noFolder) {
                throw QueryException.of("file:no-dir", call.string(0) + " is not a folder.");
            } catch (DirectoryNotEmptyException full) {
                throw QueryException.of("file:is-dir", call.string(0) + " is a folder that is not empty.");
            } catch (FileAlreadyExistsException taken) {
                throw QueryException.of("file:exists", call.string(0) + " exists and is not a folder.");
            } catch (IllegalArgumentException invalid) {
                throw QueryException.of("file:invalid-path", "This is not a valid path: " + call.string(0));
            } catch (IOException | UncheckedIOException failure) {
                throw QueryException.of(
                        "file:io-error",
                        call.string(0) + " cannot be read or written: "
                                + failure.getClass().getSimpleName());
            }
        };
    }

    String baseDirectory(Call call) {
        URI folder = URI.create(call.baseUri()).resolve(".");
        Path onDisk = resources.roots().onDisk(folder);
        return onDisk != null
                ? onDisk + File.separator
                : MODULE_ROOT + folder.getPath().substring(1);
    }

    private String forReading(Call call) {
        String name = call.string(0);
        if (name.startsWith(MODULE_ROOT)) {
            return name;
        }
        Path path = ResourcePolicy.toPath(name);
        boolean climbs = StreamSupport.stream(path.spliterator(), false)
                .anyMatch(part -> part.toString().equals(".."));
        return path.isAbsolute() || climbs || resources.policy().mayRead(path) ? name : baseDirectory(call) + name;
    }

    /** Returns the path from the module root if the file is in a jar, and otherwise null. */
    @Nullable
    String pathInJar(Call call) {
        String name = forReading(call);
        return name.startsWith(MODULE_ROOT) ? StringUtils.cleanPath(name.substring(MODULE_ROOT.length() - 1)) : null;
    }

    Path readable(Call call) {
        return readable(ResourcePolicy.toPath(forReading(call)));
    }

    Path writable(Call call) {
        return writable(ResourcePolicy.toPath(call.string(0)));
    }

    Path writable(Path path) {
        return resources.forWritingNow(path);
    }

    byte[] read(Call call) throws IOException {
        String jarPath = pathInJar(call);
        if (jarPath != null) {
            ModuleRoots.Entry entry = resources.roots().find(jarPath);
            if (entry == null) {
                throw new NoSuchFileException(jarPath);
            }
            return entry.bytes();
        }
        Path file = readable(call);
        if (Files.isDirectory(file)) {
            throw QueryException.of("file:is-dir", call.string(0) + " is a folder.");
        }
        return Files.readAllBytes(file);
    }

    Path readable(Path path) {
        return resources.policy().forReading(path);
    }
}
