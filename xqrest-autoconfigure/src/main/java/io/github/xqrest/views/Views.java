package io.github.xqrest.views;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.exchange.Exchange;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * The views, templates and custom tags of an application. At load, the text of each tag in a view is replaced by a random
 * mark. Only marked processing instructions are run, so an instruction that arrives in data is never run.
 */
public final class Views {
    private static final Set<String> NOT_TAGS = Set.of("xml-stylesheet", "xml-model");

    private final Codebase codebase;
    private final List<Site> sites;
    private final String secret = "tag" + UUID.randomUUID().toString().replace("-", "");
    private final Pattern marks = Pattern.compile(secret + "-(\\d+);");
    private final List<Tag> tags = new ArrayList<>();
    private final ViewFiles files;
    private final ViewFiles customTags;

    /**
     * @param sites the sites, with the default site first
     * @param tagModules the compiled libraries of custom tags
     */
    public Views(Codebase codebase, List<Site> sites, List<CompiledModule> tagModules, Consumer<Problem> problems) {
        this.codebase = codebase;
        this.sites = List.copyOf(sites);
        this.customTags = new ViewFiles(tagModules);
        List<TagCompiler.Written> written = new ArrayList<>();
        List<CompiledModule> modules = new ArrayList<>();
        List<ModuleSource> sources = new ArrayList<>();
        for (ModuleSource source : codebase.sources()) {
            if (!source.isLibrary() && sites.stream().anyMatch(site -> site.hasView(source.path()))) {
                sources.add(source);
                try {
                    modules.add(codebase.compileMarked(
                            source,
                            (name, text, origin) ->
                                    mark(new TagCompiler.Written(name, text, origin, source), written)));
                } catch (CompileException faulty) {
                    faulty.problems().forEach(problems);
                }
            }
        }
        Set<String> faulty = new HashSet<>();
        Consumer<Problem> report =
                problems.andThen(problem -> faulty.add(problem.origin().path()));
        TagCompiler compiler = new TagCompiler(codebase, written, report);
        written.forEach(tag -> tags.add(compiler.compile(tag)));
        tags.stream()
                .collect(Collectors.groupingBy(tag -> tag.origin().path()))
                .values()
                .forEach(compiler::checkBlocks);

        tags.forEach(tag -> checkTarget(tag, report));
        // A view with a faulty tag is not served at all: that tag might have been the role check.
        this.files = new ViewFiles(
                modules.stream()
                        .filter(module -> !faulty.contains(module.source().path()))
                        .toList(),
                sources);
    }

    private @Nullable String mark(TagCompiler.Written tag, List<TagCompiler.Written> written) {
        if (NOT_TAGS.contains(tag.name())) {
            return null;
        }
        written.add(tag);
        return secret + "-" + (written.size() - 1) + ";";
    }

    private void checkTarget(Tag tag, Consumer<Problem> problems) {
        if (!TagCompiler.isBuiltIn(tag) && sites.stream().allMatch(site -> customTag(site, tag.name()) == null)) {
            problems.accept(new Problem(
                    tag.origin(),
                    "There is no tag " + tag.name() + ".",
                    "Correct its name, or add tags/" + tag.name() + "-tag.xqy with a function apply#2."));
        }
        String template = tag.name().equals("template") ? tag.attribute("name") : "";
        if (!template.isEmpty()
                && codebase.sources().stream()
                        .noneMatch(source -> source.path().contains("/templates/" + template + "."))) {
            problems.accept(new Problem(
                    tag.origin(),
                    "There is no template " + template + ".",
                    "Add templates/" + template + ".html.xqy."));
        }
    }

    public static Library library() {
        return new Library(Namespaces.XQREST)
                .effect(
                        "view($name as xs:string[, $model as item()?]) as node()*",
                        call -> requireNonNull(Codebase.of(call).attached(Views.class))
                                .renderByName(call.string(0), call.entries(1), Exchange.of(call)));
    }

    private GroundedValue renderByName(String name, Map<String, GroundedValue> model, Exchange exchange) {
        Page page = Page.of(exchange);
        MutableMap outer = page.map();
        page.use(new MutableMap(outer.entries()));
        try {
            model.forEach((key, value) -> page.set("data", key, value));
            page.set("title", model.getOrDefault("title", page.get("title")));
            Values.entries(model.getOrDefault("slots", Values.EMPTY).head())
                    .forEach((slot, value) -> page.set("slot", slot, value));
            String template = model.containsKey("template") ? Values.joined(model.get("template")) : "";
            for (Site site : sites) {
                CompiledModule view = named(site, name);
                if (view != null) {
                    String format = requireNonNull(StringUtils.getFilenameExtension(
                            ModuleUris.baseName(view.source().path())));
                    CompiledModule inner =
                            model.containsKey("view") && view.source().path().contains("/templates/")
                                    ? named(site, Values.joined(model.get("view")))
                                    : null;
                    CompiledModule outerTemplate =
                            inner != null ? view : template.isEmpty() ? null : requiredTemplate(site, template, format);
                    GroundedValue output = render(site, format, inner != null ? inner : view, outerTemplate, exchange);
                    exchange.reply().viewed(output, ViewFiles.typeOf(format));
                    return output;
                }
            }
            throw new QueryException(
                    NamespaceUri.NULL.qName("VIEW-NOT-EXISTS"), "There is no view " + name + ".", Values.EMPTY);
        } finally {
            page.use(outer);
        }
    }

    /** {@code cart/index} is {@code views/cart/index.html.xqy}, XQuerrail's {@code views/cart/cart.index.html.xqy}, or a template. */
    private @Nullable CompiledModule named(Site site, String name) {
        String stem = ModuleUris.isModule(name) ? StringUtils.stripFilenameExtension(name) : name;
        String xquerrail = stem.replaceFirst("^([^/.]+)[/.](?:\\1\\.)?([^/]+)$", "$1/$1.$2");
        return files.first(Stream.of("/views/" + stem, "/views/" + xquerrail, "/templates/" + stem)
                .map(path -> site.root() + path)
                .flatMap(path -> Stream.of(path + ".html", path, stem + ".html", stem))
                .toList());
    }

    public @Nullable CompiledModule find(List<String> stems) {
        return files.first(stems);
    }

    public @Nullable CompiledModule template(Site site, String name, String format) {
        return files.first(Stream.of(site.root(), "")
                .flatMap(root ->
                        Stream.of(format, "html").map(extension -> root + "/templates/" + name + "." + extension))
                .toList());
    }

    public CompiledModule requiredTemplate(Site site, String name, String format) {
        CompiledModule template = template(site, name, format);
        if (template == null) {
            throw new QueryException(
                    NamespaceUri.NULL.qName("TEMPLATE-NOT-EXISTS"), "There is no template " + name + ".", Values.EMPTY);
        }
        return template;
    }

    /** Runs the template, or the view if there is none, and expands the tags in its result. */
    public GroundedValue render(
            Site site,
            String format,
            @Nullable CompiledModule view,
            @Nullable CompiledModule template,
            Exchange exchange) {
        return new TagExpander(this, site, format, view, exchange)
                .page(requireNonNull(template != null ? template : view));
    }

    @Nullable
    DeclaredFunction customTag(Site site, String name) {
        CompiledModule module =
                customTags.first(List.of(site.root() + "/tags/" + name + "-tag", "/tags/" + name + "-tag"));
        return module == null ? null : module.function("apply", 2);
    }

    /** Returns the tag that an item stands for, or null if the item is no tag that a view's author wrote. */
    @Nullable
    Tag tagOf(Item item) {
        Matcher mark = item instanceof NodeInfo node && node.getNodeKind() == Type.PROCESSING_INSTRUCTION
                ? marks.matcher(node.getStringValue())
                : null;
        return mark != null && mark.matches() ? tags.get(Integer.parseInt(mark.group(1))) : null;
    }

    /** Replaces the tags in an attribute's value. */
    String replaceTags(String text, Function<Tag, String> value) {
        return !text.contains(secret)
                ? text
                : marks.matcher(text)
                        .replaceAll(mark ->
                                Matcher.quoteReplacement(value.apply(tags.get(Integer.parseInt(mark.group(1))))));
    }

    Codebase codebase() {
        return codebase;
    }
}
