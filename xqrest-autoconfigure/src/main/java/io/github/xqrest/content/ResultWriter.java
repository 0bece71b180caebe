package io.github.xqrest.content;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Spool;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Emitters;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.engine.paged.NodeNumbers;
import io.github.xqrest.engine.xml.Utf8Spool;
import io.github.xqrest.engine.xml.Xml;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import javax.xml.transform.Result;
import javax.xml.transform.stream.StreamResult;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.serialize.UnicodeWriterResult;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Base64BinaryValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** Serializes XQuery values into memory or a temporary file, so that a failure shows before anything is sent. */
public final class ResultWriter {
    private static final int CACHED_PLANS = 2000;

    private final Xml xml;
    private final Serialization defaults;
    private final Converters converters;
    private final Cache<PlanKey, OutputPlan> plans = Caffeine.newBuilder()
            .maximumSize(CACHED_PLANS)
            .executor(Runnable::run)
            .build();

    /** Writes Java maps, lists and scalars in a media type that xqrest does not know. */
    public interface Converters {
        /** Returns null if nothing can write that type. */
        @Nullable
        Rendered write(Object value, MediaType type);
    }

    private record PlanKey(
            OutputPlan.Kind kind,
            Serialization settings,
            @Nullable MediaType contentType,
            @Nullable MediaType negotiated) {}

    public ResultWriter(Xml xml, Serialization defaults, Converters converters) {
        this.xml = xml;
        this.defaults = defaults;
        this.converters = converters;
    }

    public Rendered write(
            GroundedValue value,
            Serialization settings,
            @Nullable MediaType contentType,
            @Nullable MediaType negotiated) {
        OutputPlan.Kind kind = OutputPlan.Kind.of(value);
        OutputPlan plan = plan(kind, settings, contentType, negotiated);
        try {
            return plan.method().equals(OutputPlan.CONVERTER)
                    ? convert(value, kind, plan)
                    : new Rendered(plan.type(), bytes(value, plan));
        } catch (StackOverflowError error) {
            throw QueryException.of("err:SXLM0001", "The result is nested too deeply to be serialized.");
        }
    }

    private OutputPlan plan(
            OutputPlan.Kind kind,
            Serialization settings,
            @Nullable MediaType contentType,
            @Nullable MediaType negotiated) {
        return requireNonNull(plans.get(
                new PlanKey(kind, settings, contentType, negotiated),
                key -> OutputPlan.of(kind, defaults.overriddenBy(settings), contentType, negotiated, xml.profile())));
    }

    /** Returns the media type if the value is written by the binary method, or else null. */
    public @Nullable MediaType typeIfSentAsBytes(
            GroundedValue value,
            Serialization settings,
            @Nullable MediaType contentType,
            @Nullable MediaType negotiated) {
        OutputPlan plan = plan(OutputPlan.Kind.of(value), settings, contentType, negotiated);
        return plan.method().equals("binary") ? plan.type() : null;
    }

    /** Serializes a value to a string, for functions such as {@code json:serialize}. */
    public String text(GroundedValue value, Serialization settings) {
        OutputPlan plan =
                OutputPlan.of(OutputPlan.Kind.of(value), settings.with("encoding", "UTF-8"), null, null, xml.profile());
        String text = new String(bytes(value, plan).toArray(), UTF_8);
        return plan.method().equals("json") && "yes".equals(settings.get("escape-solidus"))
                ? Xml.forScript(text)
                : text;
    }

    private Bytes bytes(GroundedValue value, OutputPlan plan) {
        return switch (plan.method()) {
            case "binary" -> {
                if (value instanceof Base64BinaryValue binary) {
                    yield Bytes.of(binary.getBinaryValue());
                }
                Spool out = new Spool();
                for (Item item : Values.items(value)) {
                    byte[] bytes = Values.bytes(ValueDocument.content(item));
                    out.write(bytes != null ? bytes : Values.text(item).getBytes(plan.charset()));
                }
                yield out.finish();
            }
            case "csv" -> csv(value, plan);
            case "json" ->
                "yes".equals(plan.settings().get("json-lines"))
                        ? joined(value, item -> serialize(forJson(item, plan), plan), plan)
                        : serialize(forJson(value, plan), plan);
            case OutputPlan.ITEMS -> joined(value, item -> asItIs(item, plan), plan);
            default -> serialize(value, plan);
        };
    }

    private Bytes csv(GroundedValue table, OutputPlan plan) {
        Utf8Spool out = new Utf8Spool();
        xml.serializeText(
                rows -> CsvWriter.write(table, plan.settings().csv(), xml.profile(), rows),
                plan.saxon(),
                resultOn(out, plan));
        return withNewlines(out.finish(), plan);
    }

    private Bytes joined(GroundedValue value, Function<Item, Bytes> writer, OutputPlan plan) {
        if (value instanceof Item only) {
            return writer.apply(only);
        }
        byte[] separator =
                requireNonNullElse(plan.settings().get("item-separator"), "\n").getBytes(plan.charset());
        Spool out = new Spool();
        List<Item> items = Values.items(value);
        for (int at = 0; at < items.size(); at++) {
            out.write(separator, 0, at == 0 ? 0 : separator.length);
            out.write(writer.apply(items.get(at)));
        }
        return out.finish();
    }

    private Bytes asItIs(Item item, OutputPlan plan) {
        byte[] bytes = Values.bytes(item);
        if (bytes != null || (item instanceof NodeInfo && !Nodes.isAttribute(item))) {
            return bytes != null ? Bytes.of(bytes) : serialize(item, plan);
        }
        return Bytes.of((item instanceof AtomicValue ? item.getStringValue() : XqueryNotation.of(item, xml))
                .getBytes(plan.charset()));
    }

    private GroundedValue forJson(GroundedValue value, OutputPlan plan) {
        Options options = plan.settings().json();
        if (xml.has(Profile.Switch.EXIST_JSON) && options.format("").isEmpty()) {
            return new ExistJson(xml).convert(value);
        }
        NodeInfo element = value.getLength() == 1 ? Nodes.element(value.head()) : null;
        return element != null && xml.has(Profile.Switch.BASEX_JSON)
                ? ElementJson.asInBasex(element, options)
                : asJson(value, options);
    }

    /** Elements become maps and arrays, and several items an array. */
    public static GroundedValue asJson(GroundedValue value, Options options) {
        List<GroundedValue> members = new ArrayList<>();
        for (Item given : Values.items(value)) {
            Item item = ValueDocument.content(given);
            NodeInfo element = Nodes.element(item);
            members.add(
                    element != null
                            ? ElementJson.convert(element, options)
                            : item instanceof NodeInfo node
                                    ? Values.string(node.getStringValue())
                                    : MutableMap.forJson(item));
        }
        return members.isEmpty() ? Values.EMPTY : members.size() == 1 ? members.get(0) : Values.array(members);
    }

    private Rendered convert(GroundedValue value, OutputPlan.Kind kind, OutputPlan plan) {
        Object java = PlainValues.toJava(asJson(value, plan.settings().json()), xml);
        Rendered converted = java == null ? null : converters.write(java, plan.type());
        if (converted != null) {
            return converted;
        }
        if (kind == OutputPlan.Kind.STRUCTURES) {
            throw QueryException.of(
                    "err:SEPM0016",
                    "No HttpMessageConverter writes " + plan.type() + ". Add one, or declare an %output:method.");
        }
        String method = kind == OutputPlan.Kind.NODES ? "xml" : "text";
        return write(value, plan.settings().with("method", method), plan.type(), null);
    }

    private Bytes serialize(GroundedValue value, OutputPlan plan) {
        Utf8Spool out = new Utf8Spool();
        if (plan.charset().equals(UTF_8)
                && plan.isPlainXml()
                && value instanceof NodeInfo node
                && NodeNumbers.isNumbered(node)) {
            Emitters.writePlainXml(node, out);
        } else {
            xml.serialize(value, plan.saxon(), resultOn(out, plan));
        }
        Bytes bytes = out.finish();
        // Saxon ends indented markup with a line break, and the other engines do not.
        boolean endsInBreak = xml.has(Profile.Switch.EXACT_INDENTATION)
                && "yes".equals(plan.settings().get("indent"))
                && bytes.size() > 1
                && Arrays.equals(bytes.read(bytes.size() - 2, 2), new byte[] {'>', '\n'})
                && !plan.saxon().getProperty("method").equals("text");
        return withNewlines(endsInBreak ? bytes.slice(0, bytes.size() - 1) : bytes, plan);
    }

    private static Result resultOn(Utf8Spool out, OutputPlan plan) {
        return plan.charset().equals(UTF_8) ? new UnicodeWriterResult(out, null) : new StreamResult(out);
    }

    /** Replaces each line feed that follows no carriage return, if the parameter {@code newline} is set. */
    private static Bytes withNewlines(Bytes bytes, OutputPlan plan) {
        String newline = plan.settings().get("newline");
        if (newline == null) {
            return bytes;
        }
        Spool replaced = new Spool();
        try (bytes;
                Reader in = new BufferedReader(new InputStreamReader(bytes.getInputStream(), plan.charset()));
                Writer out = new BufferedWriter(new OutputStreamWriter(replaced, plan.charset()))) {
            for (int before = 0, next = in.read(); next >= 0; before = next, next = in.read()) {
                if (next == '\n' && before != '\r') {
                    out.write(newline);
                } else {
                    out.write(next);
                }
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
        return replaced.finish();
    }
}
