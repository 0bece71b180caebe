package io.github.xqrest.application;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Results;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.routing.Match;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Turns the URL that a rule produced into a target: a main module, a static file, or a built-in replacement for a framework's module. */
public final class RuleTargets {
    private static final Set<String> SERVER_SIDE = Set.of("sjs", "properties", "yml", "yaml", "class");

    private final Codebase codebase;
    private final List<Predicate<String>> unserved = new ArrayList<>();
    private final Map<String, CompiledModule> mainModules = new HashMap<>();
    private final Map<String, BuiltIn> builtIn = new HashMap<>();

    /** A framework's own main module, such as Roxy's router. */
    public interface BuiltIn {
        @Nullable
        Match match(Exchange exchange, String template, Map<String, List<String>> parameters);
    }

    RuleTargets(Codebase codebase) {
        this.codebase = codebase;
    }

    public void register(String path, BuiltIn module) {
        builtIn.put(path, module);
    }

    /** Keeps files from being served, without claiming them. */
    public void keepPrivate(Predicate<String> paths) {
        unserved.add(paths);
    }

    /**
     * Returns null if the URL names nothing that may be served.
     *
     * @param template the rule's pattern, for metrics
     * @param given the rule's parameters, which come before those of the URL and of the client
     * @param mayRun whether the rule itself, and not the client, chose to run a module
     */
    public @Nullable Match dispatch(
            Exchange exchange, String template, String url, Map<String, List<String>> given, boolean mayRun) {
        String whole = UrlParameters.append(url, UrlParameters.format(given));
        Map<String, List<String>> parameters = new LinkedHashMap<>(given);
        UrlParameters.of(url).forEach(parameters::putIfAbsent);
        Match match = mayRun ? module(exchange, template, pathOf(url), parameters) : null;
        if (match != null) {
            exchange.rewrite(UrlParameters.append(whole, exchange.request().getQueryString()), parameters);
        }
        return match != null ? match : file(template, pathOf(url));
    }

    /** Like {@link #dispatch}, for a URL whose query takes the place of the client's. An empty template stands for the module's path. */
    public @Nullable Match dispatchRewritten(Exchange exchange, String template, String url, boolean mayRun) {
        Match match = mayRun ? module(exchange, template, pathOf(url), UrlParameters.of(url)) : null;
        if (match != null) {
            exchange.rewrite(url);
        }
        return match != null ? match : file(template.isEmpty() ? "/**" : template, pathOf(url));
    }

    private static String pathOf(String url) {
        return ("/" + RoutePath.decode(url.split("\\?", -1)[0])).replaceAll("/+", "/");
    }

    private @Nullable Match module(
            Exchange exchange, String template, String path, Map<String, List<String>> parameters) {
        BuiltIn own = builtIn.get(path);
        if (own != null) {
            return own.match(exchange, template.isEmpty() ? path : template, parameters);
        }
        CompiledModule module =
                mainModules.get(ModuleUris.isModule(path) ? path : path.replaceFirst("/?$", "/default.xqy"));
        if (module == null) {
            return null;
        }
        String found = module.source().path();
        Destination destination = new Destination(template.isEmpty() ? found : template, found, "", "");
        return new Match(destination, (current, variables) -> run(module, Map.of(), current));
    }

    /** @param unclaimed the modules that may be run by their path */
    void offer(List<CompiledModule> unclaimed) {
        unclaimed.stream()
                .filter(module ->
                        !module.source().isLibrary() && module.faults().isEmpty())
                .forEach(module -> mainModules.putIfAbsent(module.source().path(), module));
    }

    public static void run(CompiledModule module, Map<String, ? extends GroundedValue> variables, Exchange exchange) {
        if (!module.outputOptions().isEmpty()) {
            exchange.reply().overrideSerialization(Serialization.of(module.outputOptions(), module));
        }
        Results.apply(module.run(variables), exchange);
    }

    /** Matches a file, or the {@code index.html} of a folder, or else returns null. Source code and configuration are never served. */
    public @Nullable Match file(String template, String path) {
        ModuleRoots roots = codebase.engine().resources().roots();
        ModuleRoots.Entry file = roots.find(path);
        ModuleRoots.Entry found = file != null ? file : roots.find(path.replaceFirst("/?$", "/index.html"));
        if (found == null || !isPublic(found.path())) {
            return null;
        }
        return new Match(template, (exchange, variables) -> exchange.reply().file(found.resource()));
    }

    private boolean isPublic(String path) {
        // File systems that ignore letter case, or a final dot or blank, find the same file under other spellings.
        String plain = path.toLowerCase(Locale.ROOT);
        boolean code = ModuleUris.isModule(plain.replaceFirst("(~|\\.(bak|orig|old|swp))$", ""))
                || SERVER_SIDE.contains(requireNonNullElse(StringUtils.getFilenameExtension(plain), ""));
        return !code && !plain.matches(".*(/\\.|[. ]$|[. ]/|:).*") && !isHidden(path) && !isHidden(plain);
    }

    private boolean isHidden(String path) {
        return unserved.stream().anyMatch(paths -> paths.test(path));
    }
}
