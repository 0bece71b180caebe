package io.github.xqrest.functions.common;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.functions.ValueText;
import io.github.xqrest.work.Batches;
import io.github.xqrest.work.UnitOfWork;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** The functions for tests that are written in XQuery. They are declared everywhere, so that a module with tests in it loads in production too. */
public record TestFunctions(LibraryContext context) {
    public static final String UNIT = Namespaces.basex("unit");
    public static final String XQSUITE = "http://exist-db.org/xquery/xqsuite";

    /** The code of a failed assertion. */
    public static final StructuredQName FAILURE = new StructuredQName("unit", UNIT, "fail");

    private static final String DEEP_EQUAL =
            "declare variable $one external; declare variable $other external; deep-equal($one, $other)";

    /** @param user null for an anonymous caller */
    public record Request(
            String method,
            String target,
            Map<String, String> headers,
            @Nullable Rendered body,
            @Nullable String user,
            List<String> roles) {}

    /** @param forward where the route has forwarded the request to, if it has */
    public record Response(
            int status,
            Map<String, List<String>> headers,
            byte[] body,
            @Nullable MediaType type,
            @Nullable String forward) {}

    /** The way to the routes. The test runner attaches it to the codebase. */
    public record Routes(Function<Request, Response> send) {}

    public List<Library> libraries() {
        return List.of(
                new Library(UNIT)
                        .action("assert($test as item()*[, $info as item()?])", call -> {
                            if (!Values.isTrue(call.value(0))) {
                                throw failure(call, 1, mismatch("true()", shown(call.value(0))));
                            }
                        })
                        .action(
                                "assert-equals($returned as item()*, $expected as item()*[, $info as item()?])",
                                this::assertEquals)
                        .action("fail([$info as item()?])", call -> {
                            throw failure(call, 0, "");
                        }),
                new Library(XQSUITE)
                        .action("fail($message as xs:string, $expected as item()*, $actual as item()*)", call -> {
                            throw failure(call, 0, mismatch(shown(call.value(1)), shown(call.value(2))));
                        }),
                new Library(Namespaces.XQREST)
                        .returningOnlyData()
                        .effect(
                                "request($method as xs:string, $path as xs:string[, $options as map(*)?]) as map(*)",
                                this::request));
    }

    private void assertEquals(Call call) {
        GroundedValue equal = Codebase.of(call)
                .query(DEEP_EQUAL, ModuleUris.uri("/"))
                .run(Map.of("one", call.value(0), "other", call.value(1)));
        if (!Values.isTrue(equal)) {
            throw failure(call, 2, mismatch(shown(call.value(1)), shown(call.value(0))));
        }
    }

    private QueryException failure(Call call, int infoIndex, String mismatch) {
        Item info = call.optionalItem(infoIndex);
        String message = info == null ? mismatch : (context.text().of(info, "") + " " + mismatch).strip();
        return new QueryException(FAILURE, message.isEmpty() ? "The test has failed." : message, Values.optional(info));
    }

    /** IDEs know this wording, and offer to show the difference. */
    public static String mismatch(String expected, String actual) {
        return "expected: <" + expected + "> but was: <" + actual + ">";
    }

    private String shown(GroundedValue value) {
        return shown(value, context.text());
    }

    /** Strings are quoted, because a string, a number and a node may have the same text. */
    public static String shown(GroundedValue value, ValueText text) {
        return value.head() == null
                ? "()"
                : Values.items(value).stream()
                        .map(item -> {
                            String plain = text.of(item, "");
                            if (item instanceof NodeInfo node && node.getNodeKind() == Type.ATTRIBUTE) {
                                return node.getDisplayName() + "=\"" + plain + '"';
                            }
                            if (item instanceof NodeInfo node && Nodes.isText(node)) {
                                return "text {\"" + plain + "\"}";
                            }
                            if (item instanceof NodeInfo node && node.getNodeKind() == Type.DOCUMENT) {
                                return "document {" + plain + "}";
                            }
                            return item instanceof StringValue ? '"' + plain + '"' : plain;
                        })
                        .collect(joining(", "));
    }

    private GroundedValue request(Call call) {
        Routes routes = Codebase.of(call).attached(Routes.class);
        if (routes == null || Exchange.ofIfAny(call) != null) {
            throw QueryException.of("xqrest:request", "Only a test that XQueryTests runs can call xqrest:request.");
        }
        Map<String, GroundedValue> given = call.entries(2);
        FunctionOptions options =
                new FunctionOptions("xqrest:request", given, "body", "type", "headers", "user", "roles");
        List<String> roles = Values.texts(given.getOrDefault("roles", Values.EMPTY));
        String user = options.text("user");
        Request request = new Request(
                call.string(0),
                call.string(1),
                Values.textEntries(options.item("headers")),
                body(given.getOrDefault("body", Values.EMPTY), options.text("type")),
                user == null && !roles.isEmpty() ? "user" : user,
                roles);
        // The route has a transaction of its own, and has to see what the test has stored.
        Batches.afterCommitting(UnitOfWork.of(call));
        Response response = routes.send().apply(request);
        call.controller().clearDocumentPool();
        Map<String, GroundedValue> headers = new LinkedHashMap<>();
        response.headers()
                .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), Values.strings(values)));
        return Values.map(Map.of(
                "status", Values.integer(response.status()),
                "headers", Values.map(headers),
                "forward", Values.optional(response.forward()),
                "body",
                        response.body().length == 0
                                ? Values.EMPTY
                                : context.reader().read(response.body(), response.type(), BodyReader.Shape.ANY)));
    }

    private @Nullable Rendered body(GroundedValue value, @Nullable String type) {
        if (value.head() == null) {
            return null;
        }
        MediaType declared = type == null ? null : MediaType.parseMediaType(type);
        // A string is sent as it is, so that a test can send faulty XML or JSON.
        return value.getLength() == 1 && value.head() instanceof StringValue text
                ? new Rendered(
                        requireNonNullElse(declared, new MediaType(MediaType.TEXT_PLAIN, UTF_8)),
                        text.getStringValue()
                                .getBytes(declared == null ? UTF_8 : requireNonNullElse(declared.getCharset(), UTF_8)))
                : context.writer().write(value, Serialization.NONE, declared, null);
    }
}
