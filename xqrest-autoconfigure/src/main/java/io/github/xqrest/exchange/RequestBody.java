package io.github.xqrest.exchange;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Multipart;
import io.github.xqrest.engine.limits.Deadline;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.util.StreamUtils;
import org.springframework.util.StringUtils;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.multipart.MultipartRequest;
import org.springframework.web.util.WebUtils;

/** The body of a request, read once, when first needed, and never beyond the limit. */
public final class RequestBody {
    private static final String ATTRIBUTE = RequestBody.class.getName();
    private static final int FIRST_BUFFER = 64 * 1024;

    /** Matches a parameter that needs quotes and lacks them, such as {@code type=text/xml} or {@code separator=,}. */
    private static final Pattern UNQUOTED =
            Pattern.compile("(;\\s*+[\\w-]++=)([^\"; /,<>@:=]*+[/,<>@:=][^\"; ]*+)(?=\\s*+(;|$))");

    private final HttpServletRequest request;
    private final long limit;
    private final BodyBudget.Claim memory;

    private final Map<Object, Long> parsed = new IdentityHashMap<>(2);
    private boolean releaseArranged;
    private boolean leftToContainer;
    private byte @Nullable [] bytes;
    private @Nullable HttpError failure;
    private @Nullable Form form;

    /**
     * The fields and uploads of a form.
     *
     * @param includesQuery whether the container parsed the form, in which case the fields include the query parameters
     */
    public record Form(
            Map<String, List<String>> fields,
            List<BodyPart> parts,
            boolean includesQuery,
            Map<String, List<BodyPart>> partsByName) {
        static final Form EMPTY = new Form(Map.of(), List.of(), false);

        Form(Map<String, List<String>> fields, List<BodyPart> parts, boolean includesQuery) {
            this(
                    fields,
                    parts,
                    includesQuery,
                    parts.stream().collect(Collectors.groupingBy(part -> requireNonNull(part.name()))));
        }

        Form without(Set<String> names) {
            if (names.isEmpty()) {
                return this;
            }
            Map<String, List<String>> others = new LinkedHashMap<>(fields);
            others.keySet().removeAll(names);
            return new Form(
                    others,
                    parts.stream().filter(part -> !names.contains(part.name())).toList(),
                    includesQuery);
        }
    }

    /** Returns the body that all dispatches of a request share. Only the dispatch to an error page gets a new instance. */
    public static RequestBody of(HttpServletRequest request, Services services) {
        RequestBody body = existing(request);
        if (body == null || request.getDispatcherType() == DispatcherType.ERROR) {
            body = new RequestBody(request, services.maxBodyBytes(), services.bodies());
            request.setAttribute(ATTRIBUTE, body);
        }
        return body;
    }

    public static @Nullable RequestBody existing(ServletRequest request) {
        return (RequestBody) request.getAttribute(ATTRIBUTE);
    }

    private RequestBody(HttpServletRequest request, long limit, BodyBudget budget) {
        this.memory = budget.new Claim();

        this.request = request;
        this.limit = Math.min(limit, Integer.MAX_VALUE - 16);
    }

    public static boolean isForm(HttpServletRequest request) {
        String type = request.getContentType();
        return StringUtils.startsWithIgnoreCase(type, MediaType.APPLICATION_FORM_URLENCODED_VALUE)
                || StringUtils.startsWithIgnoreCase(type, "multipart/");
    }

    /** Returns whether the request may have a body. HTTP/2 need not announce a body in a header. */
    public static boolean isAnnounced(HttpServletRequest request) {
        return request.getContentLengthLong() > 0
                || request.getHeader(HttpHeaders.TRANSFER_ENCODING) != null
                || !request.getProtocol().startsWith("HTTP/1");
    }

    public @Nullable MediaType type() {
        String type = request.getContentType();
        try {
            return StringUtils.hasText(type)
                    ? MediaType.parseMediaType(UNQUOTED.matcher(type).replaceAll("$1\"$2\""))
                    : null;
        } catch (InvalidMediaTypeException invalid) {
            throw new HttpError(415, "The Content-Type is not valid, or names an unknown charset: " + type);
        }
    }

    /** Refuses a body whose declared length is over the limit, without reading it. */
    public void checkDeclaredSize() {
        if (request.getContentLengthLong() > limit) {
            throw tooLarge();
        }
    }

    public byte[] bytes() {
        if (failure != null) {
            throw failure;
        }
        if (bytes == null) {
            try {
                // Time spent waiting for the client does not count against the query's deadline.
                Deadline running = Deadline.current();
                bytes = running == null ? read() : running.paused(this::read);
            } catch (HttpError error) {
                failure = error;
                throw error;
            }
        }
        return bytes;
    }

    /** Reads the body now. A failure is kept, and thrown only when the body is used. */
    void receive() {
        if (isAnnounced(request)) {
            try {
                bytes();
            } catch (HttpError kept) {
                failure = kept;
            }
        }
    }

    /** Returns whether the container has no body left to give. */
    public boolean isConsumed() {
        return failure != null || (bytes != null && bytes.length > 0);
    }

    /** Claims memory for something that is built from the body. A second claim for the same purpose counts only as far as it is larger. */
    public void reserve(Object purpose, long memoryInAll) {
        long more = memoryInAll - parsed.getOrDefault(purpose, 0L);
        if (more > 0) {
            claim(more);
            parsed.put(purpose, memoryInAll);
        }
    }

    private void claim(long more) {
        RequestAttributes scope = releaseArranged ? null : RequestContextHolder.getRequestAttributes();
        if (scope != null) {
            scope.registerDestructionCallback(
                    RequestBody.class.getName() + System.identityHashCode(this),
                    this::release,
                    RequestAttributes.SCOPE_REQUEST);
            releaseArranged = true;
        }
        memory.add(more);
    }

    /** Returns the body's memory to the budget. Called when the request has ended. */
    public void release() {
        memory.release();
    }

    private byte[] read() {
        checkDeclaredSize();
        String coding = request.getHeader(HttpHeaders.CONTENT_ENCODING);
        boolean zipped = "gzip".equalsIgnoreCase(coding);
        if (coding != null && !zipped && !coding.equalsIgnoreCase("identity")) {
            throw new HttpError(415, "The Content-Encoding " + coding + " is not supported. Use gzip or none.");
        }
        try {
            if (leftToContainer) {
                // Spring rebuilds a form's body from the parameters.
                return new ServletServerHttpRequest(request).getBody().readAllBytes();
            }
            InputStream in = zipped ? new GZIPInputStream(request.getInputStream()) : request.getInputStream();
            long expected = zipped || request.getContentLengthLong() < 0 ? limit + 1 : request.getContentLengthLong();
            return readUpTo(expected, in);
        } catch (IOException error) {
            throw new HttpError(400, "The body is incomplete or damaged.", error);
        }
    }

    /** The buffer grows with what arrives, so that a large Content-Length alone takes no memory. */
    private byte[] readUpTo(long expected, InputStream in) throws IOException {
        byte[] buffer = resized(new byte[0], Math.min(expected, FIRST_BUFFER));
        int size = in.readNBytes(buffer, 0, buffer.length);
        while (size == buffer.length && size < expected) {
            buffer = resized(buffer, Math.min(expected, (expected > limit ? 2L : 4L) * size));
            size += in.readNBytes(buffer, size, buffer.length - size);
        }
        if (size > limit) {
            throw tooLarge();
        }
        return size == buffer.length ? buffer : resized(buffer, size);
    }

    private byte[] resized(byte[] buffer, long length) throws IOException {
        try {
            claim(length);
        } catch (HttpError noRoom) {
            // A client that is still sending would see a broken connection, and not the answer.
            release();
            StreamUtils.copyRange(request.getInputStream(), OutputStream.nullOutputStream(), 0, limit);
            throw noRoom;
        }
        byte[] copy = Arrays.copyOf(buffer, (int) length);
        claim(-buffer.length);
        return copy;
    }

    private HttpError tooLarge() {
        return new HttpError(413, "The body is larger than " + limit + " bytes (xqrest.limits.body-size).");
    }

    public Form form() {
        if (form == null) {
            form = isForm(request) ? HttpError.orBadRequest(this::readForm) : Form.EMPTY;
        }
        return form;
    }

    private Form readForm() {
        MediaType type = requireNonNull(type());
        if (bytes().length == 0) {
            return formFromContainer();
        }
        if (!type.getType().equals("multipart")) {
            reserve(Form.class, 4L * bytes().length);
            return new Form(UrlParameters.parse(new String(bytes(), ISO_8859_1), type.getCharset()), List.of(), false);
        }
        if (!type.equalsTypeAndSubtype(MediaType.MULTIPART_FORM_DATA)) {
            return Form.EMPTY;
        }
        reserve(Form.class, bytes().length);
        List<BodyPart> parts = Multipart.split(bytes(), type).stream()
                .filter(part -> part.name() != null)
                .toList();
        Map<String, List<String>> fields = new LinkedHashMap<>();
        for (BodyPart part : parts) {
            MediaType partType = part.type();
            if (part.fileName() == null && (partType == null || Format.of(partType) != Format.BINARY)) {
                reserve(part, 2L * part.bytes().length);
                fields.computeIfAbsent(part.name(), name -> new ArrayList<>()).add(part.text());
            }
        }
        return new Form(fields, parts, false);
    }

    /** Takes the form from the container. A Java controller that forwards here has had it parsed already, and MockMvc has no body. */
    private Form formFromContainer() {
        Map<String, List<String>> fields = new LinkedHashMap<>();
        request.getParameterMap().forEach((name, values) -> fields.put(name, List.of(values)));
        List<BodyPart> uploads = new ArrayList<>();
        MultipartRequest multipart = WebUtils.getNativeRequest(request, MultipartRequest.class);
        if (multipart != null) {
            multipart.getMultiFileMap().values().forEach(files -> files.forEach(file -> uploads.add(upload(file))));
        }
        return new Form(fields, uploads, true);
    }

    private static BodyPart upload(MultipartFile file) {
        HttpHeaders headers = new HttpHeaders();
        if (file.getContentType() != null) {
            headers.set(HttpHeaders.CONTENT_TYPE, file.getContentType());
        }
        try {
            return new BodyPart(headers, file.getName(), file.getOriginalFilename(), file.getBytes());
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** Uses the container's view of the form, which leaves the body to the Java controller that the request is for. */
    void leaveToContainer() {
        if (form == null && bytes == null && isForm(request)) {
            form = formFromContainer();
            leftToContainer = true;
        }
    }
}
