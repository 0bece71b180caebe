package io.github.xqrest.engine.resources;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives {@link Resources} access to the files and URLs outside the module roots, as far as the policy allows. */
public final class ExternalResources {
    private final ModuleRoots roots;
    private final ResourcePolicy policy;
    private final Supplier<@Nullable Context> context;
    private volatile Fetcher fetcher = uri -> null;

    public interface Fetcher {
        /** Returns null if the server does not answer, or answers with a status other than 200. */
        byte @Nullable [] fetch(URI uri);
    }

    /** The unit of work that is running. */
    public interface Context {
        /** Returns the uncommitted file changes, which the unit of work must see in its own reads. */
        FileChanges files();

        /** Called before something happens that a rollback cannot undo. */
        void markNotRetryable();
    }

    ExternalResources(ModuleRoots roots, ResourcePolicy policy, Supplier<@Nullable Context> context) {
        this.roots = roots;
        this.policy = policy;
        this.context = context;
    }

    void fetchWith(Fetcher client) {
        this.fetcher = client;
    }

    /** Returns the file changes of the running unit of work. */
    Optional<FileChanges> changes() {
        return Optional.ofNullable(context.get()).map(Context::files);
    }

    /** Returns the path that holds a file's content for the running unit of work, or null if there is no such file. */
    @Nullable
    Path contentOf(Path file) {
        Context own = context.get();
        Path content = own == null ? file : own.files().contentOf(file);
        return content != null && Files.isRegularFile(content) ? content : null;
    }

    /** Returns the allowed file or folder that a URI names outside the roots, or null. */
    @Nullable
    Path fileOrFolder(URI uri) {
        String path = requireNonNullElse(uri.getPath(), "");
        if (!ModuleUris.SCHEME.equals(uri.getScheme()) || (path + "/").contains("/../")) {
            return file(uri);
        }
        if (policy.isBadLink(path)) {
            throw QueryException.of(
                    "xqrest:forbidden",
                    "A symbolic link in " + path
                            + " leads nowhere, or out of what XQuery may read (xqrest.resources.allow).");
        }
        // Most names belong to the store, and checking the policy takes longer than asking the store.
        return new File(path).exists() ? file(uri) : null;
    }

    /** Tells whether the policy allows a resource. An allowed resource is read without asking the store, which may not be set up. */
    boolean isAllowed(URI uri) {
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

    /** Returns the allowed file that a URI names outside the roots, or null. Fails for a forbidden {@code file:} URI or climbing path. */
    @Nullable
    Path file(URI uri) {
        try {
            if ("file".equals(uri.getScheme())) {
                return policy.forReading(ResourcePolicy.toPath(uri.toString()));
            }
            if (!ModuleUris.SCHEME.equals(uri.getScheme()) || uri.getPath() == null) {
                return null;
            }
            Path absolute = Path.of(uri.getPath());
            if ((uri.getPath() + "/").contains("/../")) {
                if (!uri.getPath().startsWith("/..")
                        && Files.exists(absolute)
                        && policy.mayRead(absolute.normalize())) {
                    return absolute.normalize();
                }
                Path climbed = roots.onDisk(uri);
                if (climbed == null) {
                    throw ResourcePolicy.refusal("read", uri);
                }
                return policy.forReading(climbed);
            }
            return policy.mayRead(absolute) ? absolute : null;
        } catch (IllegalArgumentException noPath) {
            return null;
        }
    }

    byte @Nullable [] fetch(URI uri) {
        String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
        if (!Set.of("http", "https", "ftp", "jar").contains(scheme)) {
            return null;
        }
        if (!policy.mayFetch(uri)) {
            throw ResourcePolicy.refusal("read", uri);
        }
        Optional.ofNullable(context.get()).ifPresent(Context::markNotRetryable);
        return fetcher.fetch(uri);
    }
}
