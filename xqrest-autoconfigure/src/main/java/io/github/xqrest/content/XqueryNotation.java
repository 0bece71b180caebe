package io.github.xqrest.content;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.NumericValue;
import org.springframework.web.util.HtmlUtils;

/** Writes maps, arrays and their content much as XQuery constructs them, which is how BaseX's own output method shows them. */
final class XqueryNotation {
    private XqueryNotation() {}

    static String of(GroundedValue value, Xml xml) {
        if (value.getLength() != 1) {
            return "(" + String.join(",", Values.each(Values.items(value), item -> of(item, xml))) + ")";
        }
        Item item = value.head();
        if (item instanceof MapItem map) {
            return "{"
                    + String.join(
                            ",",
                            Values.each(map.keyValuePairs(), pair -> of(pair.key(), xml) + ":" + of(pair.value(), xml)))
                    + "}";
        }
        if (item instanceof ArrayItem array) {
            return "[" + String.join(",", Values.each(array.members(), member -> of(member, xml))) + "]";
        }
        if (item instanceof NodeInfo node) {
            return Nodes.isAttribute(node)
                    ? node.getDisplayName() + "=\"" + HtmlUtils.htmlEscape(node.getStringValue(), UTF_8.name()) + '"'
                    : xml.serialize(node);
        }
        if (item instanceof FunctionItem function) {
            StructuredQName name = function.getFunctionName();
            return (name == null ? "fn" : name.getDisplayName()) + "#" + function.getArity();
        }
        String text = item.getStringValue();
        return item instanceof BooleanValue
                ? text + "()"
                : item instanceof NumericValue ? text : '"' + text.replace("\"", "\"\"") + '"';
    }
}
