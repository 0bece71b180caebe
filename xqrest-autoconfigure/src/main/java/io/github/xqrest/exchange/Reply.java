package io.github.xqrest.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.content.Format;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpHeaders;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;

/** The response that is being built. Targets, interceptors and error handlers all write here, and nothing is sent until it is complete. */
public final class Reply {
    private static final Logger log = LoggerFactory.getLogger(Reply.class);

    private int status;
    private final Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private GroundedValue body = Values.EMPTY;
    private Serialization serialization = Serialization.NONE;
    private @Nullable GroundedValue streamed;
    private @Nullable MediaType negotiated;
    private @Nullable String forward;
    private @Nullable Resource file;
    private @Nullable Rendered rendered;
    private @Nullable Supplier<GroundedValue> unread;
    private @Nullable Origin origin;
    private Map<Item, MediaType> views = Map.of();
    private boolean unconditional;
    private boolean compress;
    private boolean ended;

    boolean forwardsLike(Reply other) {
        return status == other.status && headers.equals(other.headers) && Objects.equals(forward, other.forward);
    }

    Reply copy() {
        Reply copy = new Reply();
        headers.forEach((name, values) -> copy.headers.put(name, new ArrayList<>(values)));
        copy.status = status;
        copy.body = body;
        copy.serialization = serialization;
        copy.negotiated = negotiated;
        copy.forward = forward;
        copy.file = file;
        copy.rendered = rendered;
        copy.unread = unread;
        copy.origin = origin;
        copy.views = views;
        copy.unconditional = unconditional;
        copy.compress = compress;
        copy.ended = ended;
        return copy;
    }

    public int status() {
        return status == 0 ? 200 : status;
    }

    public boolean hasStatus() {
        return status != 0;
    }

    public void status(int code) {
        if (code < 200 || code > 599) {
            throw QueryException.of("web:status", "The status must lie between 200 and 599, not " + code + ".");
        }
        this.status = code;
    }

    /** Sets the status. Tomcat sends no reason phrase, so the message goes to the log. */
    public void status(int code, @Nullable String message) {
        status(code);
        log.debug("Status {} {}", code, Values.oneLine(String.valueOf(message)));
    }

    public Map<String, List<String>> headers() {
        return Collections.unmodifiableMap(headers);
    }

    public @Nullable String header(String name) {
        List<String> values = headers.get(name);
        return values == null ? null : values.get(values.size() - 1);
    }

    public void setHeader(String name, String value) {
        headers.remove(name);
        addHeader(name, value);
    }

    public void addHeader(String name, String value) {
        String safe = HeaderRules.valueFor(name, value);
        headers.computeIfAbsent(name, key -> new ArrayList<>()).add(safe);
    }

    /** Returns the Content-Type that the code set as a header. */
    public @Nullable MediaType contentType() {
        String type = header(HttpHeaders.CONTENT_TYPE);
        try {
            return type == null ? null : MediaType.parseMediaType(type);
        } catch (InvalidMediaTypeException invalid) {
            throw QueryException.of("web:invalid", "This is not a Content-Type: " + type);
        }
    }

    public void contentType(String type) {
        setHeader(HttpHeaders.CONTENT_TYPE, type);
    }

    public GroundedValue body() {
        if (unread != null) {
            body = unread.get();
            unread = null;
        }
        return body;
    }

    /** Sets the body. If the value differs from the current body, any serialized form is discarded. */
    public void body(GroundedValue value) {
        if (unread != null || !isSame(value, body)) {
            rendered = null;
        }
        unread = null;
        this.body = value;
    }

    private static boolean isSame(GroundedValue one, GroundedValue other) {
        return one == other
                || (one.getLength() == 1
                        && other.getLength() == 1
                        && one.head() instanceof NodeInfo node
                        && node.equals(other.head()));
    }

    /** Makes the value the body, whatever the running function goes on to return. */
    public void stream(GroundedValue value) {
        streamed = value;
    }

    GroundedValue streamedOr(GroundedValue returned) {
        GroundedValue chosen = requireNonNullElse(streamed, returned);
        streamed = null;
        return chosen;
    }

    /** Records the function that made the body, so that a serialization error can point to it. */
    public void origin(Origin function) {
        this.origin = function;
    }

    @Nullable
    Origin origin() {
        return origin;
    }

    /** Records the media type of a view's output, in case that output becomes the result. */
    public void viewed(GroundedValue output, MediaType type) {
        if (output.head() != null) {
            views = views.isEmpty() ? new IdentityHashMap<>() : views;
            views.put(output.head(), type);
        }
    }

    /**
     * Suggests a view's media type if the result is that view's output, a node of the same tree, or an HTML page built around HTML
     * views.
     */
    void suggestTypeOfView(@Nullable Item result) {
        views.forEach((output, type) -> {
            boolean around = type.equals(MediaType.TEXT_HTML)
                    && result instanceof NodeInfo page
                    && page.getLocalPart().equals("html");
            if (output == result
                    || around
                    || (output instanceof NodeInfo part
                            && result instanceof NodeInfo node
                            && part.getTreeInfo() == node.getTreeInfo())) {
                suggestType(type);
            }
        });
    }

    /** Marks the ETag as not standing for exactly this body, so that the ETag is not used to answer 304. */
    public void unconditional() {
        this.unconditional = true;
    }

    public boolean isConditional() {
        return !unconditional;
    }

    /** Returns the headers that neither describe a representation nor make the response cacheable. */
    Map<String, List<String>> headersForAnyStatus() {
        Map<String, List<String>> kept = new LinkedHashMap<>(0);
        headers.forEach((name, values) -> {
            if (!HeaderRules.describesSuccess(name, String.join(",", values))) {
                kept.put(name, List.copyOf(values));
            }
        });
        return kept;
    }

    /** Overrides the settings given so far. */
    public void overrideSerialization(Serialization settings) {
        this.serialization = serialization.overriddenBy(settings);
    }

    /** Sets the type that Accept and {@code produces} agreed on, or a front end's type for its format. Any explicit type overrides it. */
    public void negotiated(@Nullable MediaType type) {
        this.negotiated = type;
    }

    /** Like {@link #negotiated}, unless a type has been negotiated already. */
    public void suggestType(MediaType type) {
        this.negotiated = requireNonNullElse(negotiated, type);
    }

    /** Redirects. A target that starts with a single slash is relative to the context path and base path. */
    public void redirect(int code, String target) {
        status(code);
        setHeader(HttpHeaders.LOCATION, target);
    }

    public boolean isRedirect() {
        return status >= 300 && status < 400 && headers.containsKey(HttpHeaders.LOCATION);
    }

    public @Nullable String forward() {
        return forward;
    }

    public void forward(String target) {
        this.forward = HeaderRules.escape(target, true);
    }

    public @Nullable Resource file() {
        return file;
    }

    public void file(Resource resource) {
        this.file = resource;
    }

    /** Returns whether the body comes from a forward or a file, so that there is nothing to serialize. */
    public boolean isDelegated() {
        return forward != null || file != null;
    }

    /** Asks for gzip, which is used only if the client accepts it. */
    public void compress() {
        this.compress = true;
    }

    public boolean wantsCompression() {
        return compress;
    }

    /** Makes this the final answer: the target and the remaining interceptors do not run. */
    public void end() {
        this.ended = true;
    }

    public boolean isEnded() {
        return ended;
    }

    /** Serializes the body on the first call. Returns null if there is no body. */
    @Nullable
    Rendered render(ResultWriter writer) {
        if (rendered == null && body.head() != null) {
            rendered = writer.write(body, serialization, contentType(), negotiated);
        }
        return rendered;
    }

    /** Sets a body that is already serialized. The supplier is called only if an interceptor asks for the body as a value. */
    public void rendered(Rendered content, Supplier<GroundedValue> value) {
        this.rendered = content;
        this.unread = value;
    }

    /** Returns the media type if the body is a file that is to be sent unchanged, or else null. */
    @Nullable
    MediaType typeOfUnreadFile(ResultWriter writer) {
        return rendered == null && body instanceof FileBinary
                ? writer.typeIfSentAsBytes(body, serialization, contentType(), negotiated)
                : null;
    }

    /** Sets what the body has been serialized to. */
    public void rendered(Rendered content) {
        this.rendered = content;
    }

    /** Returns the serialized body as a string or, if the body is not text, as binary. */
    public GroundedValue asValue(@Nullable Rendered content) {
        if (content == null) {
            return Values.string("");
        }
        Charset charset = content.type().getCharset();
        boolean isText =
                charset != null || (Format.of(content.type()) == Format.JSON && Values.bytes(body.head()) == null);
        return isText
                ? Values.string(new String(content.bytes(), requireNonNullElse(charset, UTF_8)))
                : Values.binary(content.bytes());
    }

    /** Replaces the serialized body. Strings are taken as they are, also beside nodes; the media type stays. */
    public void replaceRendered(GroundedValue value, ResultWriter writer) {
        MediaType type = contentType() != null || rendered == null ? contentType() : rendered.type();
        List<Item> items = Values.items(value);
        boolean isText = items.stream().anyMatch(StringValue.class::isInstance)
                && items.stream().allMatch(item -> item instanceof StringValue || item instanceof NodeInfo);
        String text = !isText
                ? ""
                : items.stream()
                        .map(item -> item instanceof NodeInfo
                                ? writer.text(item, Serialization.NONE)
                                : item.getStringValue())
                        .collect(joining());
        body = isText ? Values.optional(text.isEmpty() ? null : text) : value;
        Charset charset = rendered == null ? null : rendered.type().getCharset();
        Serialization settings = Serialization.NONE.with(
                "encoding", requireNonNullElse(charset, UTF_8).name());
        rendered = body.head() == null
                ? null
                : writer.write(body, isText ? settings.with("method", "text") : settings, type, null);
    }
}
