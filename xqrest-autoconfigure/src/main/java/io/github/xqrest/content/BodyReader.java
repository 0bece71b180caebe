package io.github.xqrest.content;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.io.ByteArrayInputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import net.sf.saxon.om.Genre;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.JavaExternalObjectType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** Turns a body into the value that a parameter's type asks for. Faults in the body are {@link QueryException}s. */
public final class BodyReader {
    private final Xml xml;
    private static final Options UNIQUE_KEYS = new Options(Map.of("duplicates", "reject"));

    private final JsonReader json;
    private final CsvReader csv;
    private final HtmlReader html;
    private final String untypedJson;
    private final Budget budget;

    /** The kind of value that a declared type asks for. */
    public enum Shape {
        ANY,
        NODE,
        MAP,
        ARRAY,
        TEXT,
        BYTES;

        public static Shape of(SequenceType declared) {
            ItemType type = declared.getPrimaryType();
            if (type == BuiltInAtomicType.BASE64_BINARY || type == BuiltInAtomicType.HEX_BINARY) {
                return BYTES;
            }
            if (type.isPlainType()) {
                return TEXT;
            }
            if (type instanceof JavaExternalObjectType || type.getGenre() == Genre.MAP) {
                return MAP;
            }
            return type.getGenre() == Genre.ARRAY ? ARRAY : UType.XNODE.subsumes(type.getUType()) ? NODE : ANY;
        }
    }

    /** @param untypedJson the JSON format for parameters whose type does not decide it */
    public BodyReader(Xml xml, String untypedJson) {
        this.xml = xml;
        this.json = new JsonReader(xml, xml.maxDepth());
        this.csv = new CsvReader(xml);
        this.html = new HtmlReader(xml);
        this.untypedJson = untypedJson;
        this.budget = (body, memory) -> {};
    }

    private BodyReader(BodyReader other, Budget budget) {
        this.xml = other.xml;
        this.json = other.json;
        this.csv = other.csv;
        this.html = other.html;
        this.untypedJson = other.untypedJson;
        this.budget = budget;
    }

    /** A memory limit. It is told the total that parsing a body needs before the memory is taken, and refuses by throwing. */
    public interface Budget {
        void reserve(byte[] body, long memory);
    }

    public BodyReader within(Budget limits) {
        return new BodyReader(this, limits);
    }

    public GroundedValue read(byte[] bytes, @Nullable MediaType type, Shape shape) {
        return read(bytes, type, shape, Map.of());
    }

    /** @param declared the {@code %input} options, which the parameters of the Content-Type override */
    public GroundedValue read(byte[] bytes, @Nullable MediaType type, Shape shape, Map<Format, Options> declared) {
        Format labelled = type == null ? null : Format.of(type);
        if (type != null && labelled == Format.MULTIPART) {
            return readParts(bytes, type, shape, declared);
        }
        return shape == Shape.BYTES
                ? Values.binary(bytes)
                : read(bytes, type, formatOf(bytes, labelled, shape, declared), shape, declared);
    }

    /** Parses XML that is to be stored. A large document takes no heap. */
    public NodeInfo readToStore(byte[] bytes, Encodings.Encoding encoding) {
        return xml.parser().parseToStore(bytes, encoding, memory -> budget.reserve(bytes, memory));
    }

    private GroundedValue readParts(byte[] bytes, MediaType type, Shape shape, Map<Format, Options> declared) {
        budget.reserve(bytes, bytes.length);
        AtomicLong needed = new AtomicLong(bytes.length);
        List<Item> items = new ArrayList<>();
        for (BodyPart part : Multipart.split(bytes, type)) {
            long before = needed.get();
            BodyReader adding = within(
                    (content, memory) -> budget.reserve(bytes, needed.accumulateAndGet(before + memory, Math::max)));
            items.addAll(Values.items(adding.readPart(part, shape, declared)));
        }
        return Values.sequence(items);
    }

    private GroundedValue readPart(BodyPart part, Shape shape, Map<Format, Options> declared) {
        MediaType type = requireNonNullElse(part.type(), MediaType.TEXT_PLAIN);
        return Format.of(type) == Format.MULTIPART
                ? Values.binary(part.bytes())
                : read(part.bytes(), type, shape, declared);
    }

    /** Chooses the format. A vague Content-Type, such as curl's default, yields to what the function declares. */
    private static @Nullable Format formatOf(
            byte[] bytes, @Nullable Format labelled, Shape shape, Map<Format, Options> declared) {
        if (labelled == Format.CSV && isWorkbook(bytes)) {
            if (shape == Shape.ANY && !declared.containsKey(Format.CSV)) {
                return Format.BINARY;
            }
            throw CsvLayout.unreadable("It is an Excel workbook. Save it as CSV.");
        }
        if (labelled != null && labelled != Format.TEXT && labelled != Format.BINARY) {
            return labelled;
        }
        if (declared.size() == 1) {
            return declared.keySet().iterator().next();
        }
        return switch (shape) {
            case NODE -> Format.XML;
            case MAP, ARRAY -> Format.JSON;
            case TEXT -> Format.TEXT;
            default -> labelled;
        };
    }

    private static boolean isWorkbook(byte[] bytes) {
        String start = new String(bytes, 0, Math.min(4, bytes.length), ISO_8859_1);
        return start.equals("PK\u0003\u0004") || start.equals("\u00D0\u00CF\u0011\u00E0");
    }

    private GroundedValue read(
            byte[] bytes,
            @Nullable MediaType type,
            @Nullable Format format,
            Shape shape,
            Map<Format, Options> declared) {
        if (format == null) {
            return unlabelled(bytes);
        }
        if (format == Format.BINARY) {
            return Values.binary(bytes);
        }
        Options options = declared.getOrDefault(format, Options.NONE);
        if (type != null) {
            boolean tabs = type.getSubtype().equals("tab-separated-values");
            options = options.overriddenBy(tabs ? new Options(Map.of("separator", "tab")) : Options.NONE)
                    .overriddenBy(Options.of(format, type));
        }
        Charset charset = type != null && type.getCharset() != null ? type.getCharset() : options.charset();
        Encodings.Encoding encoding = Encodings.detect(bytes, charset, format.markup());
        if (shape == Shape.TEXT || format == Format.TEXT) {
            boolean asLines = format == Format.TEXT && options.flag("lines", false);
            budget.reserve(bytes, ParsedSize.ofText(bytes, asLines));
            String text = Encodings.fileIn(bytes, encoding);
            return asLines ? Values.strings(text.lines().toList()) : Values.string(text);
        }
        budget.reserve(bytes, ParsedSize.of(bytes, format));
        return switch (format) {
            case JSON ->
                json.read(
                        new InputStreamReader(
                                new ByteArrayInputStream(bytes, encoding.offset(), bytes.length), encoding.charset()),
                        jsonFormat(shape, options),
                        xml.has(Profile.Switch.BASEX_JSON) ? options : UNIQUE_KEYS.overriddenBy(options));
            case CSV ->
                csv.read(
                        Encodings.decode(bytes, encoding),
                        shape == Shape.MAP ? "xquery" : shape == Shape.ARRAY ? "rows" : options.format("direct"),
                        options,
                        true);
            case HTML -> html.read(Encodings.decode(bytes, encoding), options, memory -> budget.reserve(bytes, memory));
            default -> xml.parser().parse(bytes, encoding, memory -> budget.reserve(bytes, memory));
        };
    }

    private String jsonFormat(Shape shape, Options options) {
        // These options mean something only for a tree.
        boolean asksForTree = Stream.of("lax", "merge", "strings").anyMatch(name -> options.flag(name, false));
        String format = options.format(shape == Shape.NODE || asksForTree ? "direct" : untypedJson);
        return shape == Shape.MAP || shape == Shape.ARRAY
                ? "xquery"
                : shape == Shape.NODE && !JsonReader.isTree(format) ? "direct" : format;
    }

    private GroundedValue unlabelled(byte[] bytes) {
        try {
            return read(bytes, null, Format.XML, Shape.ANY, Map.of());
        } catch (QueryException notXml) {
            try {
                budget.reserve(bytes, ParsedSize.ofText(bytes, false));
                return Values.string(Encodings.file(bytes, null));
            } catch (QueryException notText) {
                return Values.binary(bytes);
            }
        }
    }

    public JsonReader json() {
        return json;
    }

    public CsvReader csv() {
        return csv;
    }

    public HtmlReader html() {
        return html;
    }
}
