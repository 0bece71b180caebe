package io.github.xqrest.engine.compile;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.index.DocumentList;
import io.github.xqrest.engine.index.IndexDefinition;
import io.github.xqrest.engine.index.IndexedStore;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.resources.CatalogFiles;
import io.github.xqrest.engine.resources.DocumentSource;
import io.github.xqrest.engine.resources.FileChanges;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.engine.resources.ResourceFunctions;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.resources.XInclude;
import io.github.xqrest.engine.syntax.Dialect;
import io.github.xqrest.engine.syntax.ForEntries;
import io.github.xqrest.engine.update.DocumentWriter;
import io.github.xqrest.engine.update.PendingUpdates;
import io.github.xqrest.engine.update.UpdateSyntaxFunctions;
import io.github.xqrest.engine.update.WorkContext;
import io.github.xqrest.engine.xml.DtdCache;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.fulltext.TextSettings;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.s9api.Processor;
import org.jspecify.annotations.Nullable;

/**
 * A configured Saxon processor with its resources and functions. An engine outlasts reloads, so that cached trees stay usable, and is
 * replaced only when its name pool runs low.
 */
public final class Engine {
    private final Settings settings;
    private final Processor processor;
    private final Watchdog watchdog;
    private final Xml xml;
    private final Types types;
    private final Resources resources;
    private final CatalogFiles catalogs;
    private final FunctionRegistry functions;
    private volatile boolean loaded;
    private boolean mayProfile;

    /**
     * @param allowed what XQuery may reach outside the roots; see {@link ResourcePolicy}
     * @param maxDepth how deeply parsed data may nest
     */
    public record Settings(
            ModuleRoots roots,
            List<String> allowed,
            List<URI> catalogs,
            Duration timeout,
            int maxDepth,
            Dialect dialect,
            Profile profile,
            @Nullable DocumentSource store,
            boolean usesIndexes,
            Consumer<Configuration> customizer,
            TextSettings text) {}

    public Engine(Settings settings, Watchdog watchdog) {
        this.watchdog = watchdog;
        EngineConfiguration configuration =
                new EngineConfiguration(settings.dialect(), settings.profile(), settings.maxDepth());
        this.settings = settings;
        this.processor = new Processor(configuration);
        this.xml = new Xml(configuration, settings.maxDepth(), settings.profile());
        this.types = new Types(configuration);
        this.catalogs = new CatalogFiles(settings.roots(), settings.catalogs());
        this.resources = new Resources(
                settings.roots(),
                new ResourcePolicy(settings.roots(), settings.allowed()),
                xml.parser(),
                settings.store(),
                WorkContext::currentIfAny);
        this.functions = new FunctionRegistry(configuration, types);
        configuration.restrictTo(resources, xml, watchdog, settings.customizer());
        functions.register(new ResourceFunctions(resources, xml, Engine::withDrafts).library());
        functions.register(InternalCalls.library());
        functions.register(ForEntries.library());

        functions.register(ExistRewrites.library());
        functions.register(InstallCalls.library(xml));
        functions.register(SkippedCalls.library());
        functions.register(XInclude.library(resources, xml));
        functions.register(UpdateSyntaxFunctions.library(xml));
        settings.dialect().libraries(xml).forEach(functions::register);
    }

    /** Returns documents that have just been read, with the changes that eXist's update statements have made so far. */
    private static GroundedValue withDrafts(GroundedValue documents) {
        PendingUpdates updates = WorkContext.current().updates();
        if (!updates.hasDrafts()) {
            return documents;
        }
        return documents instanceof DocumentList list
                ? list.showing(updates.drafts())
                : updates.showingDrafts(documents);
    }

    /** Has a clock compiled into each function. It must be called before the first load. */
    public void allowProfiling() {
        mayProfile = true;
    }

    boolean mayProfile() {
        return mayProfile;
    }

    boolean usesIndexes() {
        return settings.usesIndexes();
    }

    void prepareIndexes(Set<IndexDefinition> fields, boolean words) {
        if (settings.store() instanceof IndexedStore store) {
            store.prepare(fields, words);
        }
    }

    /** Returns the problems in the catalogs. If a reload finds any, the parser keeps the DTDs that it has. */
    List<Problem> reloadCatalogs() {
        List<Problem> problems = new ArrayList<>();
        DtdCache dtds = catalogs.load(problems::add);
        if (problems.isEmpty() || !loaded) {
            xml.parser().use(dtds);
        }
        loaded = true;
        return problems;
    }

    public Deadline newDeadline() {
        return new Deadline(watchdog, settings.timeout());
    }

    /** Runs code that belongs to no unit of work, such as configuration at load. It has a deadline, and can change no document. */
    public <T> T withoutUnitOfWork(Supplier<T> step) {
        record Unwritable(Deadline deadline, PendingUpdates updates, FileChanges files) implements WorkContext {
            @Override
            public void expect(Set<Library.Kind> kinds) {
                // There is no transaction to prepare.
            }

            @Override
            public void markNotRetryable() {
                // Such code is never run again.
            }
        }
        DocumentWriter refusal = (home, document) -> {
            throw QueryException.of("xqrest:no-request", "A document can be updated only while a request is served.");
        };
        Deadline deadline = newDeadline();
        Deadline.Binding bound = deadline.bind(new Unwritable(
                deadline,
                new PendingUpdates(xml, refusal),
                new FileChanges(resources.policy(), xml, UnaryOperator.identity())));
        try (bound) {
            return step.get();
        }
    }

    public TextSettings text() {
        return settings.text();
    }

    public Xml xml() {
        return xml;
    }

    public Types types() {
        return types;
    }

    public Resources resources() {
        return resources;
    }

    public FunctionRegistry functions() {
        return functions;
    }

    public Watchdog watchdog() {
        return watchdog;
    }

    Configuration configuration() {
        return xml.configuration();
    }

    Processor processor() {
        return processor;
    }

    Dialect dialect() {
        return settings.dialect();
    }
}
