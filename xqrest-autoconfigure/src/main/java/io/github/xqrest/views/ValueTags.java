package io.github.xqrest.views;

import io.github.xqrest.content.Options;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;

/** Evaluates the tags that stand for a value, as opposed to tags that open a block or include a file. */
final class ValueTags {
    /** The elements that these tags make take the namespace of the page around them. */
    static final Set<String> MAKE_HTML = Set.of(
            "include-metas",
            "include-http-metas",
            "javascript-include",
            "stylesheet-include",
            "controller-script",
            "controller-stylesheet",
            "controller-list");

    private final Views views;
    private final Site site;
    private final Exchange exchange;
    private final Xml xml;
    private final Page page;

    ValueTags(Views views, Site site, Exchange exchange) {
        this.views = views;
        this.site = site;
        this.exchange = exchange;
        this.xml = exchange.xml();
        this.page = Page.of(exchange);
    }

    /** @param evaluate gives the value of the tag's expression in an attribute */
    GroundedValue value(Tag tag, Function<String, GroundedValue> evaluate) {
        Supplier<GroundedValue> source = () -> tag.attributes().containsKey("source")
                ? evaluate.apply("source")
                : exchange.reply().body();
        return switch (tag.name()) {
            case "echo", "this" -> evaluate.apply("");
            case "title" -> page.get("title");
            case "include-metas" -> page.metas("meta", xml);
            case "include-http-metas" -> page.metas("httpmeta", xml);
            case "javascript-include" -> include(tag, "js");
            case "stylesheet-include" -> include(tag, "css");
            case "controller-script" -> ofController("js");
            case "controller-stylesheet" -> ofController("css");
            case "controller-list" -> controllers(tag);
            case "xsl" -> transform(tag, source.get(), evaluate.apply("params"));
            case "to-json" -> json(source.get(), tag.attributes().getOrDefault("strategy", "full"));
            default -> custom(tag);
        };
    }

    private GroundedValue include(Tag tag, String kind) {
        String path = site.link(kind, tag.text().replace("\"", "").strip() + "." + kind);
        if (!site.ignoreMissingResources() && !exists(path)) {
            throw tag.error("INCLUDE-ERROR", "There is no file " + path + ".");
        }
        return link(kind, path);
    }

    private GroundedValue ofController(String kind) {
        String path = site.link("controller-" + kind, page.text("controller") + "." + kind);
        return exists(path) ? link(kind, path) : Values.EMPTY;
    }

    private boolean exists(String path) {
        return exchange.services().engine().resources().roots().find(path) != null;
    }

    private NodeInfo link(String kind, String path) {
        String url = exchange.prefix() + path;
        TreeBuilder tree = kind.equals("js")
                ? xml.tree()
                        .start("script")
                        .attribute("type", "text/javascript")
                        .attribute("src", url)
                        .text("//")
                : xml.tree()
                        .start("link")
                        .attribute("type", "text/css")
                        .attribute("href", url)
                        .attribute("rel", "stylesheet");
        return tree.end().element();
    }

    private NodeInfo controllers(Tag tag) {
        Pattern controller = Pattern.compile(Pattern.quote(site.root()) + "/controllers?/([^/]+)-controller\\.xqy");
        TreeBuilder list = xml.tree()
                .start("ul")
                .attribute("id", tag.attributes().get("id"))
                .attribute("class", tag.attributes().get("uiclass"));
        views.codebase().sources().stream()
                .map(source -> controller.matcher(source.path()))
                .filter(Matcher::matches)
                .map(found -> found.group(1))
                .forEach(name -> list.start("li")
                        .attribute("class", tag.attributes().get("itemclass"))
                        .start("a")
                        .attribute("href", exchange.prefix() + "/" + name + "/index.html")
                        .text(name)
                        .end()
                        .end());
        return list.end().element();
    }

    private GroundedValue transform(Tag tag, GroundedValue source, GroundedValue parameters) {
        String name = tag.attribute("xsl");
        String from = exists(site.root() + "/" + name)
                ? site.root() + "/"
                : tag.origin().path();
        String base = ModuleUris.uri(from).toString();
        return views.codebase()
                .stylesheets()
                .get(Values.string(name), base)
                .transform(xml.tree().copy(source).document(), Values.entries(parameters.head()));
    }

    private GroundedValue json(GroundedValue source, String strategy) {
        NodeInfo element = source.getLength() == 1 ? Nodes.element(source.head()) : null;
        GroundedValue value = element != null && strategy.equals("full") ? full(element) : source;
        return Values.string(exchange.services().writer().text(value, Serialization.jsonForPages(Options.NONE)));
    }

    /** Converts an element to MarkLogic's lossless JSON form, in which each element is an object with its attributes and children. */
    private static GroundedValue full(NodeInfo element) {
        Map<String, GroundedValue> content = new LinkedHashMap<>();
        Map<String, GroundedValue> attributes = new LinkedHashMap<>();
        element.attributes()
                .forEach(attribute ->
                        attributes.put(attribute.getNodeName().getLocalPart(), Values.string(attribute.getValue())));
        List<GroundedValue> children = Nodes.children(element).stream()
                .filter(child -> Nodes.isElement(child) || Nodes.isText(child))
                .map(child -> Nodes.isText(child) ? Values.string(child.getStringValue()) : full(child))
                .toList();
        if (!attributes.isEmpty()) {
            content.put("_attributes", Values.map(attributes));
        }
        if (!children.isEmpty()) {
            content.put("_children", Values.array(children));
        }
        return Values.map(Map.of(element.getLocalPart(), Values.map(content)));
    }

    private GroundedValue custom(Tag tag) {
        DeclaredFunction apply = views.customTag(site, tag.name());
        if (apply == null) {
            throw tag.error("TAG-ERROR", "The tag " + tag.name() + " cannot stand here.");
        }
        return apply.call(List.of(
                Nodes.children(xml.tree().instruction(tag.name(), tag.text()).document())
                        .get(0),
                page.map()));
    }
}
