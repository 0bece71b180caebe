package io.github.xqrest.roxy;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.Results;
import io.github.xqrest.routing.Match;
import io.github.xqrest.views.ViewFiles;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** Stands in for Roxy's query and update routers: calls the controller, then wraps its view in a layout. */
record Router(String app, @Nullable NodeInfo options, ViewFiles controllers, ViewFiles views) {
    private static final Map<String, Integer> STATUS_OF = Map.of(
            "four-o-four", 404,
            "INVALID-REQUEST-PARAMETER", 400,
            "TOO-MANY-VALUES", 400,
            "INVALID-VERB", 500,
            "MISSING-CONTROLLER-PARAM", 500,
            "MISSING-VIEW", 500,
            "MISSING-LAYOUT", 500,
            "MISSING-PARAM", 500);

    /** Returns one of Roxy's errors. The router answers it with the status that belongs to its code. */
    static QueryException error(String code, String message) {
        return new QueryException(NamespaceUri.NULL.qName(code), message, Values.EMPTY);
    }

    /** Matches the controller function that the rule alone names. Returns null if there is no such function. */
    @Nullable
    Match match(Exchange exchange, String template, Map<String, List<String>> parameters, boolean readOnly) {
        String controller = first(parameters, "controller", option("default-controller", "appbuilder"));
        String name = first(parameters, "func", option("default-function", "main"));
        CompiledModule module = controllers.first(List.of(app + "/controllers/" + controller));
        DeclaredFunction function = module == null ? null : module.function(name, 0);
        if (function == null || !function.faults().isEmpty()) {
            return null;
        }
        String format = first(
                parameters, "format", first(exchange.parameters().query(), "format", option("default-format", "html")));
        return new Match(new Destination(template, function.origin().path(), name, format), (current, variables) -> {
            if (readOnly) {
                current.work().setReadOnly(true);
            }
            try {
                run(function, controller + "/" + name, format, current);
            } catch (QueryException error) {
                Integer status = STATUS_OF.get(error.code().getLocalPart());
                throw status == null
                        ? error
                        : new HttpError(status, error.code().getLocalPart() + ": " + error.description(), error);
            }
        });
    }

    private void run(DeclaredFunction function, String defaultView, String requested, Exchange exchange) {
        GroundedValue result = function.call(List.of());
        Model model = Model.of(exchange);
        String format = model.format(requested);
        exchange.reply().negotiated(mediaType(format));
        if (!isNothing(result) || exchange.reply().isRedirect()) {
            Results.apply(isNothing(result) ? Values.EMPTY : result, exchange);
            return;
        }
        GroundedValue view = model.view(format, defaultView)
                .map(name -> render(name, format, "MISSING-VIEW"))
                .filter(rendered -> !isNothing(rendered))
                .orElseGet(model::allValues);
        Optional<String> layout = model.layout(format, defaultLayout(format));
        if (layout.isPresent()) {
            model.values().put("view", view);
        }
        Results.apply(
                layout.map(name -> render("layouts/" + name, format, "MISSING-LAYOUT"))
                        .orElse(view),
                exchange);
    }

    private static boolean isNothing(GroundedValue value) {
        return value.head() == null || (value.getLength() == 1 && value.head() instanceof MutableMap);
    }

    GroundedValue render(String name, String format, String codeIfMissing) {
        CompiledModule view = views.first(List.of(app + "/views/" + name + "." + format));
        if (view == null) {
            throw error(codeIfMissing, "There is no " + name + " for the format " + format + ".");
        }
        return view.run(Map.of());
    }

    private @Nullable String defaultLayout(String format) {
        return Nodes.elements(Nodes.first(options, "layouts"), "layout").stream()
                .filter(layout -> format.equals(Nodes.attribute(layout, "format")))
                .findFirst()
                .map(layout -> layout.getStringValue().strip())
                .or(() -> Optional.ofNullable(format.equals("html") ? "two-column" : null))
                .filter(name -> !name.isEmpty())
                .orElse(null);
    }

    MediaType mediaType(String format) {
        return Nodes.elements(Nodes.first(options, "formats"), "format").stream()
                .filter(declared -> format.equals(Nodes.attribute(declared, "name")))
                .findFirst()
                .map(declared ->
                        MediaType.parseMediaType(Nodes.attribute(declared, "type", MediaType.TEXT_PLAIN_VALUE)))
                .orElseGet(() -> ViewFiles.typeOf(format));
    }

    private String option(String name, String fallback) {
        return requireNonNullElse(Nodes.text(options, name), fallback);
    }

    private static String first(Map<String, List<String>> parameters, String name, String fallback) {
        return parameters.getOrDefault(name, List.of()).stream()
                .filter(value -> !value.isEmpty())
                .findFirst()
                .orElse(fallback);
    }
}
