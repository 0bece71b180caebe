package io.github.xqrest.content;

import static io.github.xqrest.content.BodyPart.unreadable;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.codec.DecodeMonitor;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.Event;
import org.apache.james.mime4j.stream.Field;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.stream.RecursionMode;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/** Splits and joins multipart bodies. */
public final class Multipart {
    private static final int MAX_PARTS = 10_000;

    /** The standard allows 70. Searching for the boundary takes its length times the length of the body. */
    private static final int MAX_BOUNDARY_LENGTH = 200;

    private static final MimeConfig UNLIMITED = MimeConfig.custom()
            .setMaxLineLen(-1)
            .setMaxContentLen(-1)
            .setMaxPartCount(-1)
            .build();

    private Multipart() {}

    public static List<BodyPart> split(byte[] body, MediaType type) {
        if (type.getParameter("boundary") == null) {
            throw unreadable("Its Content-Type names no boundary.");
        }
        if (requireNonNull(type.getParameter("boundary")).length() > MAX_BOUNDARY_LENGTH) {
            throw unreadable("Its boundary is longer than " + MAX_BOUNDARY_LENGTH + " characters.");
        }
        MimeTokenStream stream = new MimeTokenStream(UNLIMITED, new Strict(body, type), null);
        List<BodyPart> parts = new ArrayList<>();
        HttpHeaders headers = new HttpHeaders();
        try {
            stream.parseHeadless(new ByteArrayInputStream(body), type.toString());
            for (EntityState state = stream.getState(); state != EntityState.T_END_OF_STREAM; state = stream.next()) {
                switch (state) {
                    case T_START_BODYPART -> {
                        headers = new HttpHeaders();
                        // A part that is itself multipart is handed on whole.
                        stream.setRecursionMode(RecursionMode.M_FLAT);
                    }
                    case T_FIELD -> headers.add(stream.getField().getName(), valueOf(stream.getField()));
                    case T_BODY ->
                        parts.add(part(headers, stream.getDecodedInputStream().readAllBytes()));
                    default -> {
                        if (parts.size() > MAX_PARTS) {
                            throw unreadable("It has more than " + MAX_PARTS + " parts.");
                        }
                    }
                }
            }
            return parts;
        } catch (IOException | MimeException | IllegalArgumentException error) {
            throw unreadable(String.valueOf(error.getMessage()));
        }
    }

    /** Makes every fault an error, except for a part without headers, which is legal although Mime4j reports it. */
    private static final class Strict extends DecodeMonitor {
        private final Supplier<Integer> headless;
        private int excused;

        Strict(byte[] body, MediaType type) {
            String boundary = requireNonNull(type.getParameter("boundary")).replace("\"", "");
            this.headless = SingletonSupplier.of(
                    () -> StringUtils.countOccurrencesOf(new String(body, ISO_8859_1), "--" + boundary + "\r\n\r\n"));
        }

        @Override
        public boolean warn(String fault, String remedy) {
            return !fault.equals(Event.INVALID_HEADER.toString()) || ++excused > headless.get();
        }

        @Override
        public boolean isListening() {
            return true;
        }
    }

    /** Browsers send file names in UTF-8, unescaped. */
    private static String valueOf(Field field) {
        String line = Encodings.field(field.getRaw().toByteArray(), null);
        return line.substring(line.indexOf(':') + 1).replaceAll("\\r?\\n", "").strip();
    }

    private static BodyPart part(HttpHeaders headers, byte[] bytes) {
        ContentDisposition disposition = headers.getContentDisposition();
        Stream.of(disposition.getName(), disposition.getFilename())
                .filter(Objects::nonNull)
                .forEach(Encodings::legal);
        return new BodyPart(headers, disposition.getName(), disposition.getFilename(), bytes);
    }

    public static Rendered join(List<Rendered> parts, String boundary) {
        List<BodyPart> labelled = Values.each(parts, part -> {
            HttpHeaders headers = new HttpHeaders();
            headers.setContentType(part.type());
            headers.setContentLength(part.bytes().length);
            return new BodyPart(headers, null, null, part.bytes());
        });
        return mixed(labelled, boundary);
    }

    public static Rendered mixed(List<BodyPart> parts, String boundary) {
        return join(
                parts, MediaType.MULTIPART_MIXED, boundary, reason -> QueryException.of("xqrest:multipart", reason));
    }

    public static Rendered join(
            List<BodyPart> parts, MediaType type, String boundary, Function<String, QueryException> refusal) {
        if (!boundary.matches("[ -~&&[^\"\\\\]]+")) {
            throw refusal.apply("This cannot be a boundary: " + boundary);
        }
        Pattern delimiter = Pattern.compile("^--" + Pattern.quote(boundary), Pattern.MULTILINE);
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        for (BodyPart part : parts) {
            if (delimiter.matcher(new String(part.bytes(), ISO_8859_1)).find()) {
                throw refusal.apply("A part has the boundary in it. Leave the boundary out, and one is chosen.");
            }
            StringBuilder head = new StringBuilder("--" + boundary + "\r\n");
            part.headers()
                    .forEach((name, values) -> values.forEach(value -> head.append(name + ": " + value + "\r\n")));
            body.writeBytes((head + "\r\n").getBytes(UTF_8));
            body.writeBytes(part.bytes());
            body.writeBytes("\r\n".getBytes(UTF_8));
        }
        body.writeBytes(("--" + boundary + "--\r\n").getBytes(UTF_8));
        Map<String, String> parameters = new LinkedHashMap<>(type.getParameters());
        parameters.put("boundary", boundary.matches("[\\w'+.-]+") ? boundary : '"' + boundary + '"');
        return new Rendered(new MediaType(type, parameters), body.toByteArray());
    }
}
