package io.github.xqrest.exchange;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.content.BodyPart;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Multipart;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.multipart.MultipartRequest;
import org.springframework.web.util.WebUtils;

/** The body of a request, read once, when first needed, and never beyond the limit. */
public final class RequestBody {
    private static final int FIRST_BUFFER = 64 * 1024;

    /** A parameter that needs quotes and lacks them, such as {@code type=text/xml} or {@code separator=,}. */
    private static final Pattern UNQUOTED = Pattern.compile("(;\\s*[\\w-]+=)([^\"; ]*[/,<>@:=][^\"; ]*)(?=\\s*(;|$))");

    private final HttpServletRequest request;
    private final long limit;
    private byte @Nullable [] bytes;
    private @Nullable HttpError failure;
    private @Nullable Form form;

    /**
     * The fields and uploads of a form.
     *
     * @param includesQuery whether the container parsed it, which mixes the query in
     */
    public record Form(Map<String, List<String>> fields, List<BodyPart> parts, boolean includesQuery) {
        static final Form EMPTY = new Form(Map.of(), List.of(), false);
    }

    RequestBody(HttpServletRequest request, long limit) {
        this.request = request;
        this.limit = Math.min(limit, Integer.MAX_VALUE - 16);
    }

    public static boolean isForm(HttpServletRequest request) {
        String type = request.getContentType();
        return StringUtils.startsWithIgnoreCase(type, MediaType.APPLICATION_FORM_URLENCODED_VALUE)
                || StringUtils.startsWithIgnoreCase(type, "multipart/");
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
                bytes = read();
            } catch (HttpError error) {
                failure = error;
                throw error;
            }
        }
        return bytes;
    }

    private byte[] read() {
        checkDeclaredSize();
        String coding = request.getHeader(HttpHeaders.CONTENT_ENCODING);
        boolean zipped = "gzip".equalsIgnoreCase(coding);
        if (coding != null && !zipped && !coding.equalsIgnoreCase("identity")) {
            throw new HttpError(415, "The Content-Encoding " + coding + " is not supported. Use gzip or none.");
        }
        try {
            InputStream in = zipped ? new GZIPInputStream(request.getInputStream()) : request.getInputStream();
            long expected = zipped || request.getContentLengthLong() < 0 ? limit + 1 : request.getContentLengthLong();
            // The buffer grows with what arrives, so that a large Content-Length alone takes no memory.
            byte[] buffer = new byte[(int) Math.min(expected, FIRST_BUFFER)];
            int size = in.readNBytes(buffer, 0, buffer.length);
            while (size == buffer.length && size < expected) {
                buffer = Arrays.copyOf(buffer, (int) Math.min(expected, 4L * size));
                size += in.readNBytes(buffer, size, buffer.length - size);
            }
            if (size > limit) {
                throw tooLarge();
            }
            return size == buffer.length ? buffer : Arrays.copyOf(buffer, size);
        } catch (IOException error) {
            throw new HttpError(400, "The body is incomplete or damaged.", error);
        }
    }

    private HttpError tooLarge() {
        return new HttpError(413, "The body is larger than " + limit + " bytes (xqrest.limits.body-size).");
    }

    public Form form() {
        if (form == null) {
            form = isForm(request) ? HttpError.blamingClient(this::readForm) : Form.EMPTY;
        }
        return form;
    }

    private Form readForm() {
        MediaType type = requireNonNull(type());
        if (bytes().length == 0) {
            return parsedElsewhere();
        }
        if (!type.getType().equals("multipart")) {
            return new Form(UrlParameters.parse(new String(bytes(), ISO_8859_1), type.getCharset()), List.of(), false);
        }
        if (!type.equalsTypeAndSubtype(MediaType.MULTIPART_FORM_DATA)) {
            return Form.EMPTY;
        }
        List<BodyPart> parts = Multipart.split(bytes(), type).stream()
                .filter(part -> part.name() != null)
                .toList();
        Map<String, List<String>> fields = new LinkedHashMap<>();
        for (BodyPart part : parts) {
            MediaType partType = part.type();
            if (part.fileName() == null && (partType == null || Format.of(partType) != Format.BINARY)) {
                fields.computeIfAbsent(part.name(), name -> new ArrayList<>()).add(part.text());
            }
        }
        return new Form(fields, parts, false);
    }

    /** A Java controller that forwards to us has had the form parsed already, and MockMvc never had a body. */
    private Form parsedElsewhere() {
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
            form = parsedElsewhere();
        }
    }
}
