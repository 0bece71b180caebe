package io.github.xqrest.functions.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Multipart;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.Binaries;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/** Reads an {@code http:request}. */
final class RequestElement {
    private final @Nullable NodeInfo element;
    private final FunctionOptions attributes;
    private final Deque<Item> bodies;
    private final Xml xml;
    private final ResultWriter writer;
    private final Function<String, byte[]> sources;

    /** @param sources reads what {@code src} names */
    RequestElement(
            @Nullable NodeInfo element,
            GroundedValue bodies,
            Xml xml,
            ResultWriter writer,
            Function<String, byte[]> sources) {
        this.element = element;
        this.bodies = new ArrayDeque<>(Values.items(bodies));
        this.xml = xml;
        this.writer = writer;
        this.sources = sources;
        Map<String, GroundedValue> given = new HashMap<>();
        attributesOf(element).forEach((name, value) -> given.put(name, Values.string(value)));
        this.attributes = new FunctionOptions(
                "http:request",
                given,
                "method",
                "href",
                "status-only",
                "username",
                "password",
                "auth-method",
                "send-authorization",
                "override-media-type",
                "follow-redirect",
                "http-version",
                "timeout",
                "json",
                "csv",
                "html",
                "text");
    }

    private static Map<String, String> attributesOf(@Nullable NodeInfo element) {
        Map<String, String> attributes = new LinkedHashMap<>();
        (element == null ? List.<NodeInfo>of() : Nodes.attributes(element))
                .forEach(attribute -> attributes.put(attribute.getLocalPart(), attribute.getStringValue()));
        return attributes;
    }

    @Nullable
    MediaType overridingType() {
        String type = attributes.text("override-media-type");
        return type == null ? null : mediaType(type);
    }

    Map<Format, Options> readingOptions() {
        Map<Format, Options> options = new EnumMap<>(Format.class);
        for (Format format : List.of(Format.JSON, Format.CSV, Format.HTML, Format.TEXT)) {
            Optional.ofNullable(attributes.text(format.label()))
                    .ifPresent(text -> options.put(format, Options.parse(format, text)));
        }
        return options;
    }

    OutgoingRequest toSend(@Nullable String href) {
        String url = StringUtils.hasLength(href) ? href : attributes.text("href");
        String method = element == null ? "GET" : requireNonNullElse(attributes.text("method"), "");
        if (url == null || !method.matches(OutgoingRequest.TOKEN)) {
            throw invalid("A request needs a method and an href.");
        }
        if (!requireNonNullElse(attributes.text("http-version"), "1.1").equals("1.1")) {
            throw attributes.refusal("http-version", "Requests are sent as HTTP/1.1.");
        }
        HttpHeaders headers = new HttpHeaders();
        Rendered content = null;
        for (NodeInfo child : childrenOf(element, "header|body|multipart")) {
            if (child.getLocalPart().equals("header")) {
                addHeader(child, headers);
            } else if (content != null) {
                throw invalid("A request has one body. Put several into http:multipart.");
            } else {
                content = child.getLocalPart().equals("body") ? body(child, true) : multipart(child);
            }
        }
        if (content == null && !bodies.isEmpty()) {
            content = writer.write(remainingBodies(), Serialization.NONE, headers.getContentType(), null);
        }
        if (!bodies.isEmpty()) {
            throw invalid("There are more bodies than empty http:body elements.");
        }
        if (content != null && !headers.containsHeader(HttpHeaders.CONTENT_TYPE)) {
            headers.setContentType(content.type());
        }
        Duration timeout = OutgoingRequest.timeoutOf(attributes);
        return new OutgoingRequest(
                HttpMethod.valueOf(method.toUpperCase(Locale.ROOT)),
                OutgoingRequest.uri(url),
                headers,
                content == null ? null : content.bytes(),
                credentials(),
                attributes.text("follow-redirect") == null || attributes.flag("follow-redirect"),
                attributes.flag("status-only"),
                timeout);
    }

    private @Nullable Credentials credentials() {
        String user = attributes.text("username");
        String password = attributes.text("password");
        String scheme = requireNonNullElse(attributes.text("auth-method"), "Basic");
        if (!scheme.matches("(?i)basic|digest")) {
            throw attributes.refusal(
                    "auth-method", "It is Basic or Digest. For any other, send an Authorization header.");
        }
        if ((user == null) != (password == null)) {
            throw invalid("A request needs both username and password, or neither.");
        }
        if (user == null) {
            return null;
        }
        Credentials.Scheme basic =
                attributes.flag("send-authorization") ? Credentials.Scheme.PREEMPTIVE_BASIC : Credentials.Scheme.BASIC;
        return new Credentials(
                user, requireNonNull(password), scheme.equalsIgnoreCase("digest") ? Credentials.Scheme.DIGEST : basic);
    }

    private static List<NodeInfo> childrenOf(@Nullable NodeInfo parent, String names) {
        List<NodeInfo> children = Nodes.elements(parent);
        for (NodeInfo child : children) {
            if (!child.getURI().equals(Namespaces.HTTP) || !child.getLocalPart().matches(names)) {
                throw invalid("The element " + child.getDisplayName() + " has no meaning there. Expected http:"
                        + names.replace("|", " or http:") + ".");
            }
        }
        return children;
    }

    private static void addHeader(NodeInfo header, HttpHeaders headers) {
        OutgoingRequest.addHeader(Nodes.attribute(header, "name", ""), Nodes.attribute(header, "value"), headers);
    }

    private GroundedValue remainingBodies() {
        GroundedValue all = Values.sequence(List.copyOf(bodies));
        bodies.clear();
        return all;
    }

    /** @param whole whether this is the request's only body, which takes all the items of {@code $bodies} */
    private Rendered body(NodeInfo body, boolean whole) {
        Map<String, String> parameters = attributesOf(body);
        MediaType type = mediaType(requireNonNullElse(parameters.remove("media-type"), ""));
        String source = parameters.remove("src");
        List<NodeInfo> children = Nodes.children(body);
        if (source != null) {
            if (!children.isEmpty() || !parameters.isEmpty()) {
                throw HttpClientErrors.of(
                        "HC004", "An http:body with src has no content, and no other attribute than media-type.");
            }
            return new Rendered(type, sources.apply(source));
        }
        GroundedValue content = !children.isEmpty()
                ? Values.sequence(children)
                : whole ? remainingBodies() : Values.optional(bodies.poll());
        boolean onlyText = !children.isEmpty() && children.stream().allMatch(Nodes::isText);
        Format format = Format.of(type);
        // In BaseX, method="binary" takes the text of the element for Base64.
        if (onlyText && "binary".equals(parameters.get("method"))) {
            byte[] bytes = Binaries.fromBase64(body.getStringValue());
            if (bytes == null) {
                throw invalid("With method=\"binary\", the text of an http:body is Base64.");
            }
            return new Rendered(type, bytes);
        }
        boolean asString = onlyText && format != Format.XML && format != Format.HTML;
        Rendered written = writer.write(
                asString ? Values.string(body.getStringValue()) : content,
                Serialization.of(parameters, xml),
                type,
                null);
        // Some servers refuse a charset on a type that has none.
        return new Rendered(
                type.getType().equals("text") || parameters.containsKey("encoding") ? written.type() : type,
                written.bytes());
    }

    private Rendered multipart(NodeInfo multipart) {
        MediaType type = mediaType(Nodes.attribute(multipart, "media-type", ""));
        String boundary =
                Nodes.attribute(multipart, "boundary", UUID.randomUUID().toString());
        List<BodyPart> parts = new ArrayList<>();
        HttpHeaders headers = new HttpHeaders();
        for (NodeInfo child : childrenOf(multipart, "header|body")) {
            if (child.getLocalPart().equals("header")) {
                addHeader(child, headers);
                continue;
            }
            Rendered part = body(child, false);
            headers.putIfAbsent(HttpHeaders.CONTENT_TYPE, List.of(part.type().toString()));
            parts.add(new BodyPart(headers, null, null, part.bytes()));
            headers = new HttpHeaders();
        }
        if (!headers.isEmpty()) {
            throw invalid("The headers of a part come before its http:body.");
        }
        return Multipart.join(parts, type, boundary, RequestElement::invalid);
    }

    private static MediaType mediaType(String text) {
        try {
            return MediaType.parseMediaType(text);
        } catch (InvalidMediaTypeException invalid) {
            throw invalid("This is no media type: '" + text + "'.");
        }
    }

    private static QueryException invalid(String description) {
        return HttpClientErrors.of("HC005", description);
    }
}
