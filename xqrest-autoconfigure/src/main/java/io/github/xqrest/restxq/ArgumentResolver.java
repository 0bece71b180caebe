package io.github.xqrest.restxq;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.exchange.Parameters;
import io.github.xqrest.routing.Endpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** Resolves a function's arguments from a request, by the {@link ParameterBindings} that were worked out at load. */
final class ArgumentResolver {
    private static final Pattern COOKIE =
            Pattern.compile("(?:^|[,;])\\s*+([^\\s=,;]++)\\s*+=\\s*+(?:\"([^\"]*+)\"|([^,;]*+))");

    private static final Pattern PARSED_BY_EXIST =
            Pattern.compile("(?i)multipart/|[^;]*(?:[/+]xml|/html|/x-www-form-urlencoded)\\s*(?:;|$)");

    private final List<Endpoint.Input> inputs;
    private final List<@Nullable ParameterConverter> byPosition = new ArrayList<>();
    private final Map<Format, Options> inputOptions;
    private final boolean isXqrs;

    ArgumentResolver(DeclaredFunction function, Map<String, Endpoint.Input> bound, Map<Format, Options> inputOptions) {
        this.inputs = List.copyOf(bound.values());
        this.inputOptions = inputOptions;
        this.isXqrs = function.module().isInDialect();
        for (DeclaredFunction.Parameter parameter : function.parameters()) {
            Endpoint.Input input = bound.get(parameter.name());
            byPosition.add(input == null ? null : new ParameterConverter(input));
        }
    }

    List<Endpoint.Input> inputs() {
        return inputs;
    }

    /** @param unbound the value for parameters that no annotation binds */
    List<GroundedValue> arguments(Exchange exchange, Map<String, String> pathVariables, GroundedValue unbound) {
        List<GroundedValue> arguments = new ArrayList<>(byPosition.size());
        for (ParameterConverter converter : byPosition) {
            arguments.add(converter == null ? unbound : argument(converter, exchange, pathVariables));
        }
        return arguments;
    }

    private GroundedValue argument(ParameterConverter converter, Exchange exchange, Map<String, String> pathVariables) {
        String name = converter.input().name();
        return switch (converter.input().source()) {
            case PATH -> converter.fromRequest(List.of(requireNonNullElse(pathVariables.get(name), "")), exchange);
            case QUERY -> converter.fromRequest(exchange.parameters().query(name), exchange);
            case COOKIE -> converter.fromRequest(cookie(name, converter.takesMany(), exchange), exchange);
            case HEADER -> converter.fromRequest(header(exchange.headers(name), converter.takesMany()), exchange);
            case FORM -> formField(converter, exchange);
            case BODY -> converter.fromContent(body(converter.shape(), exchange));
        };
    }

    /** eXist parses only markup and forms. Any other body is bytes, which a parameter that is typed as a string gets in Base64. */
    private GroundedValue body(BodyReader.Shape shape, Exchange exchange) {
        String type = exchange.request().getContentType();
        if (!exchange.xml().has(Profile.Switch.BINARY_BODIES)
                || type == null
                || PARSED_BY_EXIST.matcher(type).lookingAt()
                || !inputOptions.isEmpty()
                || (shape != BodyReader.Shape.ANY && shape != BodyReader.Shape.TEXT)) {
            return exchange.body(shape, inputOptions);
        }
        GroundedValue bytes = exchange.body(BodyReader.Shape.BYTES, inputOptions);
        return shape == BodyReader.Shape.TEXT ? Values.strings(Values.texts(bytes)) : bytes;
    }

    /** Parses the Cookie header itself, because the container drops a header in which commas separate the cookies. */
    private static List<String> cookiesByCommas(Exchange exchange, String name) {
        return exchange.headers(HttpHeaders.COOKIE).stream()
                .flatMap(line -> COOKIE.matcher(line).results())
                .filter(cookie -> cookie.group(1).equals(name))
                .map(cookie ->
                        requireNonNullElse(cookie.group(2), cookie.group(3)).strip())
                .toList();
    }

    /** A browser sends a cookie once for each path that has it, the most specific first. */
    private List<String> cookie(String name, boolean all, Exchange exchange) {
        List<String> values =
                isXqrs ? cookiesByCommas(exchange, name) : exchange.cookies().getOrDefault(name, List.of());
        return all || values.isEmpty() ? values : values.subList(0, 1);
    }

    private static List<String> header(List<String> lines, boolean split) {
        if (split) {
            return MediaRange.splitAll(lines).toList();
        }
        return lines.size() > 1 ? List.of(String.join(", ", lines)) : lines;
    }

    private GroundedValue formField(ParameterConverter converter, Exchange exchange) {
        String name = converter.input().name();
        Parameters parameters = exchange.parameters();
        List<BodyPart> uploads = parameters.uploads(name);
        List<String> values = parameters
                .form()
                .fields()
                .getOrDefault(
                        name, exchange.xml().has(Profile.Switch.FORM_FIELDS_ONLY) ? List.of() : parameters.query(name));
        boolean needsMap = converter.shape() == BodyReader.Shape.MAP && !converter.takesNone();
        boolean takesAny = converter.shape() == BodyReader.Shape.ANY;
        boolean noFileChosen = values.stream().allMatch(String::isEmpty)
                && converter.input().defaults().isEmpty()
                && parameters.form().parts().stream()
                        .anyMatch(part ->
                                name.equals(part.name()) && (needsMap || (takesAny && part.fileName() != null)));
        if (uploads.isEmpty() && !noFileChosen) {
            return converter.fromRequest(values, exchange);
        }
        if (takesAny || converter.shape() == BodyReader.Shape.MAP) {
            return byFileName(name, converter.takesMutableMap(), exchange);
        }
        List<Item> contents = new ArrayList<>();
        uploads.forEach(upload -> contents.addAll(Values.items(content(upload, converter.shape(), exchange))));
        return converter.fromContent(Values.sequence(contents));
    }

    private GroundedValue content(BodyPart upload, BodyReader.Shape shape, Exchange exchange) {
        return HttpError.orBadRequest(() -> exchange.reader().read(upload.bytes(), upload.type(), shape, inputOptions));
    }

    /** BaseX maps each file name to its bytes; XQRS, in a map:map, to its body and content type. */
    private GroundedValue byFileName(String field, boolean asXqrs, Exchange exchange) {
        if (!asXqrs) {
            return Values.map(exchange.parameters().uploadsByFileName(field, upload -> Values.binary(upload.bytes())));
        }
        return new MutableMap(exchange.parameters()
                .uploadsByFileName(
                        field,
                        upload -> new MutableMap(Map.of(
                                "body", content(upload, BodyReader.Shape.ANY, exchange),
                                "content-type",
                                        Values.optional(upload.headers().getFirst(HttpHeaders.CONTENT_TYPE))))));
    }
}
