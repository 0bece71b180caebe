package io.github.xqrest.functions;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.content.Options;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.content.Serialization;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.ValueDocument;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.Type;

/** Renders any value as readable text: nodes as markup, maps and arrays as JSON. */
public record ValueText(Xml xml, ResultWriter writer) {
    public String of(GroundedValue value, String separator) {
        return Values.items(value).stream()
                .map(ValueDocument::content)
                .map(item -> {
                    if (Values.isMap(item) || item instanceof ArrayItem) {
                        return writer.text(item, Serialization.json(Options.NONE));
                    }
                    boolean markup = item instanceof NodeInfo node
                            && !Nodes.isText(node)
                            && node.getNodeKind() != Type.ATTRIBUTE;
                    return markup
                            ? xml.serialize((NodeInfo) item)
                            : item instanceof FunctionItem ? item.toShortString() : item.getStringValue();
                })
                .collect(joining(separator));
    }
}
