package io.github.xqrest.functions.common;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.Digests;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.zip.CRC32;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.serialize.charcode.XMLCharacterData;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.HexBinaryValue;
import net.sf.saxon.value.IntegerValue;
import org.jsoup.nodes.Entities;
import org.springframework.util.StringUtils;

/** The functions on text that XQuery 4.0 has taken over from BaseX's modules. */
public record NewerTextFunctions(LibraryContext context) {
    public Library library() {
        return new Library(Namespaces.FN)
                .returningOnlyData()
                .pure("characters($text as xs:string?) as xs:string*", Utilities::characters)
                .pure("char($name as xs:anyAtomicType) as xs:string", NewerTextFunctions::character)
                .pure(
                        "hash($value as xs:anyAtomicType?[, $algorithm as xs:string?]) as xs:hexBinary?",
                        NewerTextFunctions::hash)
                .pure(
                        "is-NaN($value as xs:anyAtomicType) as xs:boolean",
                        call -> Values.bool(((AtomicValue) call.item(0)).isNaN()))
                .pure(
                        "parse-integer($text as xs:string?[, $radix as xs:integer?]) as xs:integer?",
                        NewerTextFunctions::integer)
                .pure(
                        "parse-html($html as xs:anyAtomicType?[, $options as item()?]) as document-node()?",
                        call -> Converters.parseHtml(call, context))
                .action(
                        "message($input as item()*[, $label as xs:string?])",
                        call -> context.log().write(call, "info", Values.concat(call.value(1), call.value(0))));
    }

    private static GroundedValue character(Call call) {
        String name = call.string(0);
        String text = Map.of("\\n", "\n", "\\r", "\r", "\\t", "\t").get(name);
        if (call.item(0) instanceof IntegerValue && XMLCharacterData.isValid10(call.integer(0, 0))) {
            text = Character.toString(call.integer(0, 0));
        } else if (text == null && Entities.isNamedEntity(name)) {
            text = Entities.getByName(name);
        }
        if (text == null) {
            throw QueryException.of("err:FOCH0005", "There is no character " + StringUtils.truncate(name) + ".");
        }
        return Values.string(text);
    }

    private static GroundedValue hash(Call call) {
        if (call.isEmpty(0)) {
            return Values.EMPTY;
        }
        byte[] bytes = Binaries.orText(call.item(0));
        String algorithm = call.string(1, "MD5").strip();
        if (!algorithm.equalsIgnoreCase("CRC-32")) {
            return new HexBinaryValue(Digests.of(algorithm, bytes, "err:FOHA0001"));
        }
        CRC32 checksum = new CRC32();
        checksum.update(bytes);
        return new HexBinaryValue(ByteBuffer.allocate(Integer.BYTES)
                .putInt((int) checksum.getValue())
                .array());
    }

    private static GroundedValue integer(Call call) {
        try {
            return call.isEmpty(0)
                    ? Values.EMPTY
                    : Values.integer(Long.parseLong(call.string(0).replaceAll("[\\s_]", ""), call.integer(1, 10)));
        } catch (NumberFormatException invalid) {
            throw QueryException.of(
                    "err:FORG0012",
                    "This is no 64-bit integer in base " + call.integer(1, 10) + ": "
                            + StringUtils.truncate(call.string(0)));
        }
    }
}
