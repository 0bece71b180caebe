package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.common.Utilities;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.value.NumericValue;

/** BaseX's {@code util:} module, with the functions that it had before version 11 gave them names of XQuery 4.0. */
record UtilFunctions(Xml xml) {
    Library library() {
        Library library = new Library(Namespaces.basex("util"))
                .with(new SpecialForm.Conditional(), "if")
                .with(new SpecialForm.Otherwise(), "or")
                .pure(
                        "if($condition as item()*, $then as item()*[, $else as item()*]) as item()*",
                        call -> call.value(call.isTrue(0) ? 1 : 2))
                .pure("or($input as item()*, $default as item()*) as item()*", call -> call.orDefault(call.value(0), 1))
                .pure(
                        "count-within($input as item()*, $min as xs:integer[, $max as xs:integer?]) as xs:boolean",
                        call -> Values.bool(length(call) >= call.longValue(1, 0)
                                && length(call) <= call.longValue(2, Long.MAX_VALUE)))
                .pure(
                        "range($input as item()*, $first as xs:double, $last as xs:double) as item()*",
                        call -> range(call.value(0), Math.ceil(number(call, 1)), Math.floor(number(call, 2))))
                .pure(
                        "item($input as item()*, $position as xs:double) as item()?",
                        call -> range(call.value(0), Math.ceil(number(call, 1)), Math.floor(number(call, 1))))
                .pure("last($input as item()*) as item()?", call -> range(call.value(0), length(call), length(call)))
                .pure("init($input as item()*) as item()*", call -> range(call.value(0), 1, length(call) - 1))
                .pure("replicate($input as item()*, $count as xs:integer) as item()*", UtilFunctions::replicate)
                .pure("intersperse($input as item()*, $separator as item()*) as item()*", Utilities::intersperse)
                .pure("chars($text as xs:string?) as xs:string*", Utilities::characters)
                .pure(
                        "root($nodes as node()*) as node()*",
                        call -> inDocumentOrder(nodes(call).map(NodeInfo::getRoot)))
                .pure("ddo($nodes as node()*) as node()*", call -> inDocumentOrder(nodes(call)))
                .pure("array-values($array as array(*)) as item()*", Utilities::arrayValues)
                .pure(
                        "array-members($array as array(*)) as array(*)*",
                        call -> Values.sequence(Values.each(
                                ((ArrayItem) call.item(0)).members(), member -> Values.array(List.of(member)))))
                .pure(
                        "map-values($map as map(*)) as item()*",
                        call -> Values.flat(
                                Values.each(((MapItem) call.item(0)).keyValuePairs(), pair -> pair.value())))
                .pure(
                        "map-entries($map as map(*)) as map(*)*",
                        call -> Values.sequence(Values.each(
                                ((MapItem) call.item(0)).keyValuePairs(),
                                pair -> Values.map(Map.of("key", pair.key(), "value", pair.value())))))
                .effect(
                        "strip-namespaces($node as node()[, $prefixes as xs:string*]) as node()",
                        call -> stripped(call.node(0), call.strings(1)));
        return library.adopting(library, Map.of("within", "count-within"));
    }

    private static int length(Call call) {
        return call.value(0).getLength();
    }

    private static double number(Call call, int index) {
        return ((NumericValue) call.item(index)).getDoubleValue();
    }

    private static GroundedValue range(GroundedValue input, double first, double last) {
        double from = Math.max(1, first);
        double to = Math.min(input.getLength(), last);
        return from <= to ? input.subsequence((int) from - 1, (int) (to - from) + 1) : Values.EMPTY;
    }

    private static GroundedValue replicate(Call call) {
        if (call.longValue(1, 0) < 0) {
            throw QueryException.of("util:negative", "The count cannot be negative.");
        }
        List<Item> items = new ArrayList<>();
        for (long done = 0; done < call.longValue(1, 0); done++) {
            Watchdog.unwindIfStopped();
            items.addAll(Values.items(call.value(0)));
        }
        return Values.sequence(items);
    }

    private static Stream<NodeInfo> nodes(Call call) {
        return Values.items(call.value(0)).stream().map(NodeInfo.class::cast);
    }

    private static GroundedValue inDocumentOrder(Stream<NodeInfo> nodes) {
        return Values.sequence(nodes.distinct().sorted(Nodes::inDocumentOrder).toList());
    }

    private NodeInfo stripped(NodeInfo node, List<String> prefixes) {
        if (!Nodes.isElement(node) && !Nodes.isDocument(node)) {
            return node;
        }
        TreeBuilder tree = xml.tree();
        strip(node, prefix -> prefixes.isEmpty() || prefixes.contains(prefix), tree);
        return Provenance.derived(Nodes.isDocument(node) ? tree.document() : tree.element(), node);
    }

    private static void strip(NodeInfo node, Predicate<String> isStripped, TreeBuilder tree) {
        if (Nodes.isElement(node)) {
            boolean plain = isStripped.test(node.getPrefix());
            tree.start(plain ? "" : node.getURI(), plain ? node.getLocalPart() : node.getDisplayName());
            Set<String> names = new HashSet<>();
            for (AttributeInfo attribute : node.attributes()) {
                NodeName name = attribute.getNodeName();
                boolean loses = !name.getPrefix().equals("xml") && isStripped.test(name.getPrefix());
                if (!names.add(loses ? name.getLocalPart() : name.getDisplayName())) {
                    throw QueryException.of(
                            "basex:namespace",
                            "Without its namespace, the attribute " + name.getDisplayName()
                                    + " has the name of another.");
                }
                tree.attribute(loses ? new NoNamespaceName(name.getLocalPart()) : name, attribute.getValue());
            }
        }
        for (NodeInfo child : Nodes.children(node)) {
            if (Nodes.isElement(child)) {
                strip(child, isStripped, tree);
            } else {
                tree.copy(child);
            }
        }
        if (Nodes.isElement(node)) {
            tree.end();
        }
    }
}
