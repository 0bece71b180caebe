package io.github.xqrest.functions.http;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Multipart;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/** The EXPath HTTP Client. */
public record HttpFunctions(HttpSender sender, Xml xml, Resources resources, BodyReader reader, ResultWriter writer) {
    public Library library() {
        return new Library(Namespaces.HTTP)
                .returningOnlyData()
                .irreversible(
                        "send-request($request as element()?[, $href as xs:string?, $bodies as item()*]) as item()+",
                        this::send);
    }

    private GroundedValue send(Call call) {
        NodeInfo element = call.isEmpty(0) ? null : call.node(0);
        if (element != null && !Nodes.isNamed(element, Namespaces.HTTP, "request")) {
            throw HttpClientErrors.of("HC005", "Expected an http:request, not " + element.getDisplayName() + ".");
        }
        RequestElement request = new RequestElement(element, call.value(2), xml, writer, source -> {
            byte[] bytes = resources.bytesAsPut(source, call.baseUri());
            if (bytes == null) {
                throw HttpClientErrors.of("HC001", "There is no resource " + source + ".");
            }
            return bytes;
        });
        MediaType overriding = request.overridingType();
        Map<Format, Options> options = request.readingOptions();
        HttpSender.Response received = sender.send(request.toSend(call.optionalString(1)));
        TreeBuilder response = xml.tree()
                .start(Namespaces.HTTP, "http:response")
                .attribute("status", received.status())
                .attribute("message", received.message());
        List<Item> items = new ArrayList<>();
        try {
            describe(received, overriding, options, response, items);
        } catch (QueryException unreadable) {
            throw unreadable.code().getLocalPart().equals("limit")
                    ? unreadable
                    : HttpClientErrors.of(
                            "HC002",
                            "The answer, of status " + received.status()
                                    + ", cannot be read; override-media-type gets it unparsed. "
                                    + unreadable.description());
        }
        return Values.concat(response.end().element(), Values.sequence(items));
    }

    private void describe(
            HttpSender.Response received,
            @Nullable MediaType overriding,
            Map<Format, Options> options,
            TreeBuilder response,
            List<Item> items) {
        writeHeaders(received.headers(), response);
        byte[] body = received.body();
        MediaType declared = received.type();
        // An overriding type without a charset keeps the charset that the server declared.
        MediaType type = overriding == null
                ? declared
                : overriding.getCharset() == null && declared.getCharset() != null
                        ? new MediaType(overriding, declared.getCharset())
                        : overriding;
        if (body.length > 0 && Format.of(type) == Format.MULTIPART) {
            String boundary = String.valueOf(type.getParameter("boundary")).replace("\"", "");
            response.start(Namespaces.HTTP, "http:multipart")
                    .attribute("media-type", essence(type))
                    .attribute("boundary", boundary);
            for (BodyPart part : Multipart.split(body, type)) {
                writeHeaders(part.headers(), response);
                writeBody(
                        part.bytes(), requireNonNullElse(part.type(), MediaType.TEXT_PLAIN), options, response, items);
            }
            response.end();
        } else if (body.length > 0) {
            writeBody(body, type, options, response, items);
        }
    }

    private static void writeHeaders(HttpHeaders headers, TreeBuilder response) {
        headers.forEach((name, values) -> values.stream()
                .filter(value -> !name.startsWith(":"))
                .forEach(value -> response.start(Namespaces.HTTP, "http:header")
                        .attribute("name", name.toLowerCase(Locale.ROOT))
                        .attribute("value", Encodings.legal(value))
                        .end()));
    }

    /** JSON becomes a tree, as in BaseX, unless the options ask for maps. */
    private void writeBody(
            byte[] bytes, MediaType type, Map<Format, Options> options, TreeBuilder response, List<Item> items) {
        response.start(Namespaces.HTTP, "http:body")
                .attribute("media-type", essence(type))
                .end();
        Format format = Format.of(type);
        if (format == Format.BINARY || format == Format.MULTIPART) {
            items.add(Values.binary(bytes));
            return;
        }
        Options own = options.getOrDefault(format, Options.NONE);
        BodyReader.Shape shape =
                format == Format.JSON && own.format("").isEmpty() ? BodyReader.Shape.NODE : BodyReader.Shape.ANY;
        items.addAll(Values.items(
                reader.read(bytes, type, shape, options.containsKey(format) ? Map.of(format, own) : Map.of())));
    }

    private static String essence(MediaType type) {
        return type.getType() + "/" + type.getSubtype();
    }
}
