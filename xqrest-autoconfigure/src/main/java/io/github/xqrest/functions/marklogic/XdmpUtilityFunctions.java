package io.github.xqrest.functions.marklogic;

import static io.github.xqrest.functions.web.RequestFunctions.request;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.content.JavaValues;
import io.github.xqrest.content.PlainValues;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.update.WorkContext;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.UrlParameters;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.QueryLog;
import io.github.xqrest.functions.common.Utilities;
import io.github.xqrest.functions.web.WebFunctions;
import java.math.BigInteger;
import java.text.Normalizer;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.IntegerValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.QNameValue;

/** MarkLogic's functions for logging, encodings, and the time and place of a request. */
record XdmpUtilityFunctions(Xml xml, QueryLog log) {
    /** The release of MarkLogic whose function names these are. Code asks for it to choose among them. */
    private static final String VERSION = "10.0-0";

    private static final Map<String, String> STRFTIME = Map.ofEntries(
            Map.entry("Y", "uuuu"),
            Map.entry("y", "uu"),
            Map.entry("m", "MM"),
            Map.entry("d", "dd"),
            Map.entry("e", "ppd"),
            Map.entry("H", "HH"),
            Map.entry("I", "hh"),
            Map.entry("M", "mm"),
            Map.entry("S", "ss"),
            Map.entry("p", "a"),
            Map.entry("a", "EEE"),
            Map.entry("A", "EEEE"),
            Map.entry("b", "MMM"),
            Map.entry("B", "MMMM"),
            Map.entry("j", "DDD"),
            Map.entry("z", "xx"),
            Map.entry("Z", "O"),
            Map.entry("F", "uuuu-MM-dd"),
            Map.entry("T", "HH:mm:ss"),
            Map.entry("%", "'%'"));

    /** The one function of the {@code sem:} module that has nothing to do with RDF. */
    static Library semantics() {
        return new Library(Namespaces.SEMANTICS).effect("uuid-string() as xs:string", Utilities::uuid);
    }

    Library library() {
        return new Library(Namespaces.XDMP)
                .returningOnlyData()
                .action(
                        "log($message as item()*[, $level as xs:string?])",
                        call -> log.write(call, call.string(1, "info"), call.value(0)))
                .action(
                        "trace($event as xs:string, $message as item()*)",
                        call -> log.write(call, "debug", Values.concat(call.value(0), call.value(1))))
                .pure(
                        "diacritic-less($text as xs:string) as xs:string",
                        call -> Values.string(Normalizer.normalize(
                                Normalizer.normalize(call.string(0), Normalizer.Form.NFD)
                                        .replaceAll("\\p{InCombiningDiacriticalMarks}", ""),
                                Normalizer.Form.NFC)))
                .pure(
                        "binary-size($binary as item()?) as xs:integer?",
                        call -> call.isEmpty(0) ? Values.EMPTY : Values.integer(Binaries.of(call, 0).length))
                .pure(
                        "binary-decode($binary as item(), $encoding as xs:string) as xs:string",
                        call -> Values.string(Binaries.decode(
                                Binaries.of(call, 0), Encodings.named(call.string(1)), false, "err:FOUT1190")))
                .action("sleep($milliseconds as xs:integer)", Utilities::sleep)
                .pure(
                        "url-encode($text as xs:string[, $no-plus as xs:boolean?]) as xs:string",
                        call -> Values.string(UrlParameters.encodeAsMarkLogic(call.string(0))
                                .replace("+", call.isTrue(1) ? "%20" : "+")))
                .pure(
                        "url-decode($text as xs:string) as xs:string",
                        call -> Values.string(WebFunctions.decode(call.string(0))))
                .pure("base64-encode($text as xs:string) as xs:string", Utilities::base64Encode)
                .pure("base64-decode($text as xs:string) as xs:string", XdmpUtilityFunctions::base64Decode)
                .pure(
                        "integer-to-hex($number as xs:integer) as xs:string",
                        call -> Values.string(new BigInteger(call.string(0)).toString(16)))
                .pure(
                        "hex-to-integer($hex as xs:string) as xs:integer",
                        call -> IntegerValue.makeIntegerValue(new BigInteger(call.string(0), 16)))
                .pure("uri-content-type($uri as xs:string) as xs:string", XdmpUtilityFunctions::contentType)
                .pure(
                        "strftime($format as xs:string, $moment as xs:dateTime) as xs:string",
                        XdmpUtilityFunctions::strftime)
                .effect(
                        "elapsed-time() as xs:dayTimeDuration",
                        call -> JavaValues.fromJava(
                                WorkContext.of(call).deadline().timeUsed(), xml))
                .pure(
                        "request() as xs:integer",
                        call -> Values.integer(
                                System.identityHashCode(Exchange.of(call).work())))
                .pure(
                        "host() as xs:integer",
                        call -> Values.integer(Integer.toUnsignedLong(
                                request(call).getLocalName().hashCode())))
                .pure(
                        "host-name([$host as xs:integer?]) as xs:string",
                        call -> Values.string(request(call).getLocalName()))
                .pure("content-type($uri as xs:string) as xs:string", XdmpUtilityFunctions::contentType)
                .pure(
                        "subbinary($binary as item(), $start as xs:double[, $length as xs:double?]) as xs:base64Binary",
                        XdmpUtilityFunctions::subbinary)
                .pure(
                        "type($value as xs:anyAtomicType) as xs:QName",
                        call -> new QNameValue(
                                ((AtomicValue) call.item(0)).getItemType().getTypeName(), BuiltInAtomicType.QNAME))
                .pure("version() as xs:string", call -> Values.string(VERSION))
                .pure("modules-root() as xs:string", call -> Values.string("/"));
    }

    private static GroundedValue contentType(Call call) {
        return Values.string(WebFunctions.contentType(call.string(0)));
    }

    /** Positions count from 1, and are rounded as by {@code fn:substring}. */
    private static GroundedValue subbinary(Call call) {
        byte[] bytes = Binaries.of(call, 0);
        double start = Math.floor(((NumericValue) call.item(1)).getDoubleValue() + 0.5);
        double end = call.optionalItem(2) instanceof NumericValue length
                ? start + Math.floor(length.getDoubleValue() + 0.5)
                : Double.POSITIVE_INFINITY;
        int from = (int) Math.min(bytes.length, Math.max(0, start - 1));
        int to = (int) Math.min(bytes.length, Math.max(0, end - 1));
        return Values.binary(Arrays.copyOfRange(bytes, from, Math.max(from, to)));
    }

    private static GroundedValue base64Decode(Call call) {
        byte[] bytes = Binaries.fromBase64(call.string(0));
        if (bytes == null) {
            throw QueryException.of("err:FORG0001", "The text is not Base64.");
        }
        return Values.string(Encodings.text(bytes, UTF_8));
    }

    private static GroundedValue strftime(Call call) {
        Object given = PlainValues.scalar((AtomicValue) call.item(1));
        OffsetDateTime moment =
                given instanceof LocalDateTime local ? local.atOffset(ZoneOffset.UTC) : (OffsetDateTime) given;
        return Values.string(Pattern.compile("%(.)").matcher(call.string(0)).replaceAll(field -> {
            String pattern = STRFTIME.get(field.group(1));
            if (pattern == null) {
                throw QueryException.of(
                        "xqrest:option", "xdmp:strftime does not know " + field.group() + ". Use format-dateTime().");
            }
            return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(moment);
        }));
    }
}
