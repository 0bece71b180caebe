package io.github.xqrest.xquerrail;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.content.ElementJson;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Reply;
import io.github.xqrest.views.Page;
import io.github.xqrest.views.ViewFiles;
import io.github.xqrest.views.Views;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** Renders the reply's body from XQuerrail's response map: through a view and template if they exist, or else from the body itself. */
record Renderer(Config config, Views views) {

    /** @param plain whether the action returned a value, and so had no chance to name a template */
    void render(Context context, boolean plain, Exchange exchange) {
        Reply reply = exchange.reply();
        Page page = Page.of(exchange);
        if (reply.isRedirect()) {
            reply.body(Values.EMPTY);
        }
        if (reply.isRedirect() || reply.isDelegated() || Values.isTrue(page.get("download"))) {
            return;
        }
        String format = requireNonNullElse(page.text("format"), context.format());
        Config.App application = requireNonNull(
                config.application(requireNonNullElse(page.text("application"), context.application())),
                "The response names an unknown application.");
        CompiledModule view = view(application, page, context, format);
        boolean empty = reply.body().head() == null;
        reply.suggestType(format.equals("xml") ? MediaType.TEXT_XML : ViewFiles.typeOf(format));
        if (format.equals("html")) {
            html(application, view, plain, exchange);
        } else if (empty && !reply.hasStatus() && (view == null || format.equals("xml") || format.equals("json"))) {
            throw new HttpError(404, null);
        } else {
            GroundedValue body =
                    view == null ? reply.body() : views.render(application.site(), format, view, null, exchange);
            reply.body(format.equals("json") && reply.contentType() == null ? json(body) : body);
        }
    }

    private @Nullable CompiledModule view(Config.App application, Page page, Context context, String format) {
        String controller = requireNonNullElse(page.text("controller"), context.controller());
        String name = requireNonNullElse(page.text("view"), requireNonNullElse(page.text("action"), context.action()))
                + "." + format;
        String base = requireNonNullElse(config.application(config.defaultApplication()), application)
                .site()
                .root();
        return views.find(List.of(
                application.site().root() + "/views/" + controller + "/" + controller + "." + name,
                base + "/views/base/base." + name));
    }

    private void html(Config.App application, @Nullable CompiledModule view, boolean plain, Exchange exchange) {
        Page page = Page.of(exchange);
        Reply reply = exchange.reply();
        if (view == null && (plain || (reply.hasStatus() && page.text("view") == null))) {
            return;
        }
        boolean partial = page.get("partial").head() != null
                ? Values.isTrue(page.get("partial"))
                : RequestMap.isPartial(exchange);
        String named = page.text("template");
        CompiledModule template = partial
                ? null
                : named != null
                        ? views.requiredTemplate(application.site(), named, "html")
                        : plain ? views.template(application.site(), application.defaultTemplate(), "html") : null;
        if (view == null && template == null) {
            throw new QueryException(
                    NamespaceUri.NULL.qName("VIEW-NOT-EXISTS"),
                    "There is no html view for " + page.text("controller") + ":"
                            + requireNonNullElse(page.text("view"), String.valueOf(page.text("action")))
                            + ". Write one: the views that come with XQuerrail belong to its domain layer, which is not supported.",
                    Values.EMPTY);
        }
        reply.body(views.render(application.site(), "html", view, template, exchange));
    }

    private static GroundedValue json(GroundedValue body) {
        return Values.sequence(Values.items(body).stream()
                .map(item -> {
                    NodeInfo element = Nodes.element(item);
                    return element == null ? item : Values.map(Map.of(element.getLocalPart(), content(element)));
                })
                .toList());
    }

    /** Converts an element to JSON as XQuerrail does, which keeps the root's name and reads numbers and booleans from the text. */
    private static GroundedValue content(NodeInfo element) {
        if ("array".equals(Nodes.attribute(element, "type"))) {
            return Values.array(
                    Nodes.elements(element).stream().map(Renderer::content).toList());
        }
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        element.attributes()
                .forEach(attribute -> entries.put(attribute.getNodeName().getLocalPart(), leaf(attribute.getValue())));
        Nodes.elements(element).stream()
                .collect(Collectors.groupingBy(
                        NodeInfo::getLocalPart,
                        LinkedHashMap::new,
                        Collectors.mapping(Renderer::content, Collectors.toList())))
                .forEach(
                        (name, values) -> entries.put(name, values.size() == 1 ? values.get(0) : Values.array(values)));
        String text = Nodes.children(element).stream()
                .filter(Nodes::isText)
                .map(NodeInfo::getStringValue)
                .collect(joining());
        if (!entries.isEmpty() && !text.isBlank()) {
            entries.put("#text", leaf(text));
        }
        return entries.isEmpty() ? leaf(text) : Values.map(entries);
    }

    private static GroundedValue leaf(String text) {
        return text.isEmpty() ? Values.EMPTY : text.equals("null") ? Values.string(text) : ElementJson.literal(text);
    }
}
