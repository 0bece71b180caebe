package io.github.xqrest.views;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.Results;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/** One rendering of a page: copies the results of views and templates, and runs the tags in them. */
final class TagExpander {
    private static final int MAX_INCLUDE_DEPTH = 50;

    private final Views views;
    private final Site site;
    private final String format;
    private final @Nullable CompiledModule view;
    private final Exchange exchange;
    private final Page page;
    private final ValueTags valueTags;
    private final TreeBuilder out;
    private Map<String, GroundedValue> variables = new HashMap<>();
    private int includes;
    private boolean inRawText;
    private @Nullable NodeInfo parent;

    TagExpander(Views views, Site site, String format, @Nullable CompiledModule view, Exchange exchange) {
        this.views = views;
        this.site = site;
        this.format = format;
        this.view = view;
        this.exchange = exchange;
        this.page = Page.of(exchange);
        this.valueTags = new ValueTags(views, site, exchange);
        this.out = exchange.xml().tree();
        variables.put("model", Values.map(page.all("data")));
    }

    GroundedValue page(CompiledModule outermost) {
        GroundedValue result = run(outermost);
        if (Values.items(result).stream().noneMatch(NodeInfo.class::isInstance)) {
            return result;
        }
        expand(Values.items(result));
        NodeInfo document = out.document();
        List<NodeInfo> nodes = Nodes.children(document);
        return format.equals("json") && nodes.stream().allMatch(Nodes::isText)
                ? Values.string(document.getStringValue())
                : Values.sequence(nodes);
    }

    /** Runs a view or template with a copy of the response map, so that its changes stay local. */
    private GroundedValue run(CompiledModule module) {
        MutableMap shared = page.map();
        GroundedValue body = exchange.reply().body();
        Map<String, GroundedValue> externals = new HashMap<>(page.all("data"));
        page.use(new MutableMap(shared.entries()));
        externals.putAll(variables);
        externals.put("response", page.map());
        try {
            return Results.withoutDoctype(module.run(externals));
        } finally {
            page.use(shared);
            exchange.reply().body(body);
        }
    }

    private void include(CompiledModule module, Tag tag) {
        if (++includes > MAX_INCLUDE_DEPTH) {
            throw tag.error("TAG-ERROR", "Templates include each other more than " + MAX_INCLUDE_DEPTH + " deep.");
        }
        expand(Values.items(run(module)));
        includes--;
    }

    private void expand(List<? extends Item> siblings) {
        for (int at = 0; at < siblings.size(); at++) {
            Tag tag = views.tagOf(siblings.get(at));
            if (tag == null) {
                copy(siblings.get(at));
            } else if (tag.opensBlock()) {
                at = expandBlock(tag, siblings, at);
            } else if (tag.continuesBlock()) {
                throw tag.error("TAG-ERROR", "The tag " + tag.name() + " has no opening tag under the same parent.");
            } else {
                expandSingle(tag);
            }
        }
    }

    private void copy(Item item) {
        if (Nodes.isDocument(item)) {
            expand(Nodes.children((NodeInfo) item));
        } else if (item instanceof NodeInfo element && Nodes.isElement(element)) {
            out.startLike(element);
            for (AttributeInfo attribute : element.attributes()) {
                Escaping escaping = format.equals("html")
                        ? Escaping.inHtmlAttribute(attribute.getNodeName().getLocalPart())
                        : Escaping.NONE;
                String text = views.replaceTags(
                        attribute.getValue(), tag -> escapingOf(tag, escaping).apply(Values.joined(value(tag))));
                out.attribute(attribute.getNodeName(), text);
            }
            boolean outer = inRawText;
            NodeInfo outerParent = parent;
            parent = element;
            inRawText = format.equals("html") && Escaping.inHtmlElement(element.getLocalPart()) != Escaping.NONE;
            expand(Nodes.children(element));
            inRawText = outer;
            parent = outerParent;
            out.end();
        } else if (!(format.equals("html")
                && item instanceof NodeInfo node
                && node.getNodeKind() == Type.PROCESSING_INSTRUCTION)) {
            // HTML has no processing instructions; a browser would end one at the first > and read the rest as markup.
            out.copy(item);
        }
    }

    /** Returns the position of the tag that ends the block. */
    private int expandBlock(Tag opening, List<? extends Item> siblings, int start) {
        int divider = -1;
        int depth = 0;
        for (int at = start + 1; at < siblings.size(); at++) {
            Tag tag = views.tagOf(siblings.get(at));
            if (tag != null && depth == 0 && tag.ends(opening)) {
                runBlock(
                        opening,
                        siblings.subList(start + 1, divider < 0 ? at : divider),
                        divider < 0 ? List.of() : siblings.subList(divider + 1, at));
                return at;
            }
            if (tag != null) {
                divider = depth == 0 && tag.divides(opening) ? at : divider;
                depth += tag.name().equals(opening.name()) ? 1 : tag.ends(opening) ? -1 : 0;
            }
        }
        throw opening.error("MISSING-END-TAG", "The tag " + opening.name() + " is not closed under the same parent.");
    }

    private void runBlock(Tag tag, List<? extends Item> body, List<? extends Item> otherwise) {
        switch (tag.name()) {
            case "if" -> expand(Values.isTrue(evaluate(tag, "")) ? body : otherwise);
            case "for" -> loop(tag, body, otherwise);
            case "slot" -> {
                GroundedValue filled = page.get("slot", tag.attribute("name"));
                if (filled.head() == null) {
                    expand(body);
                } else {
                    insert(filled);
                }
            }
            case "has_slot" ->
                expand(page.get("slot", tag.attribute("slot", "name")).head() != null ? body : otherwise);
            default -> {
                String[] roles = tag.attribute("roles", "name").split("[,\\s]+");
                expand(Arrays.stream(roles).anyMatch(this::hasRole) ? body : otherwise);
            }
        }
    }

    private boolean hasRole(String role) {
        return exchange.caller().name() == null
                ? role.equals("anonymous")
                : exchange.caller().hasRole(role);
    }

    private void loop(Tag tag, List<? extends Item> body, List<? extends Item> otherwise) {
        List<Item> items = Values.items(evaluate(tag, "in"));
        if (items.isEmpty()) {
            expand(otherwise);
        }
        Map<String, GroundedValue> outer = variables;
        variables = new HashMap<>(outer);
        for (Item item : items) {
            variables.put("this", item);
            variables.put(tag.attributes().getOrDefault("var", "this").replace("$", ""), item);
            expand(body);
        }
        variables = outer;
    }

    private void expandSingle(Tag tag) {
        if (tag.name().equals("template")) {
            include(views.requiredTemplate(site, tag.attribute("name"), format), tag);
        } else if (!tag.name().equals("view")) {
            insertValue(tag);
        } else if (view != null) {
            include(view, tag);
        } else if (exchange.reply().body().head() != null) {
            insert(exchange.reply().body());
        } else {
            throw tag.error("VIEW-NOT-EXISTS", "There is no view to put here.");
        }
    }

    private void insertValue(Tag tag) {
        GroundedValue value = value(tag);
        if (ValueTags.MAKE_HTML.contains(tag.name()) && parent != null) {
            Values.items(value).forEach(item -> copyInto(requireNonNull(parent).getURI(), (NodeInfo) item));
        } else if (inRawText) {
            insert(Values.string(escapingOf(
                            tag, Escaping.inHtmlElement(requireNonNull(parent).getLocalPart()))
                    .apply(Values.joined(value))));
        } else if (format.equals("json")
                && parent == null
                && (!Values.items(value).stream().allMatch(item -> Nodes.element(item) != null))) {
            out.text(escapingOf(tag, Escaping.JSON).apply(Values.joined(value)));
        } else {
            insert(value);
        }
    }

    /** Returns no escaping for {@code to-json}, whose output has its own quotes. */
    private static Escaping escapingOf(Tag tag, Escaping ofPlace) {
        return tag.name().equals("to-json") ? Escaping.NONE : ofPlace;
    }

    private void copyInto(String namespace, NodeInfo node) {
        if (Nodes.isElement(node)) {
            out.start(namespace, node.getLocalPart());
            node.attributes().forEach(attribute -> out.attribute(attribute.getNodeName(), attribute.getValue()));
            node.children().forEach(child -> copyInto(namespace, child));
            out.end();
        } else {
            out.copy(node);
        }
    }

    private GroundedValue value(Tag tag) {
        return valueTags.value(tag, name -> evaluate(tag, name));
    }

    private GroundedValue evaluate(Tag tag, String attribute) {
        CompiledModule expression = tag.expressions().get(attribute);
        return expression == null ? Values.EMPTY : expression.run(variables);
    }

    /** Inserts nodes as nodes and other items as text. Data has no tag marks, so nothing in it is run. */
    private void insert(GroundedValue value) {
        boolean afterText = false;
        for (Item item : Values.items(value)) {
            boolean isText = !(item instanceof NodeInfo node) || node.getNodeKind() == Type.ATTRIBUTE;
            if (isText || inRawText) {
                String text = (afterText ? " " : "") + Values.text(item);
                // Inside script and style the serializer escapes nothing, so a < could end the element.
                out.text(inRawText ? text.replace("<", "\\u003C") : text);
            } else {
                copy(item);
            }
            afterText = isText;
        }
    }
}
