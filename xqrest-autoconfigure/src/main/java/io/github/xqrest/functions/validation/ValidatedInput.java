package io.github.xqrest.functions.validation;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.xml.Xml;
import java.util.regex.Pattern;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * A document to validate, and the text that the lines and columns of findings refer to.
 *
 * @param text without an XML declaration and a DOCTYPE
 */
public record ValidatedInput(NodeInfo node, String text) {
    private static final Pattern DECLARATION = Pattern.compile("\\A\\s*+<\\?xml\\s[^>]*+>");

    /** @param written the text that the node has been parsed from, if that is known. With a DOCTYPE it may need its DTD, and is not used */
    public static ValidatedInput of(NodeInfo node, @Nullable String written, Xml xml) {
        return new ValidatedInput(
                node,
                written == null || written.contains("<!DOCTYPE")
                        ? xml.serialize(node)
                        : DECLARATION
                                .matcher(Encodings.withoutBom(written))
                                .replaceFirst(found -> found.group().replaceAll("[^\r\n]", " ")));
    }
}
