package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.search.CtsOptions;
import io.github.xqrest.search.CtsQueries;
import io.github.xqrest.store.FieldValue;
import io.github.xqrest.store.Search;
import java.util.List;
import java.util.Objects;
import net.sf.saxon.om.NodeInfo;

/** Reads the elements that {@code cts:element-reference} and similar functions return. */
final class IndexReferences {
    private IndexReferences() {}

    static List<String> optionsOf(NodeInfo reference) {
        if (!reference.getLocalPart().endsWith("-reference")) {
            throw QueryException.of(
                    "err:XPTY0004",
                    "Expected a reference such as cts:element-reference(), not " + reference.getDisplayName() + ".");
        }
        return Values.each(Nodes.elements(reference, "option"), NodeInfo::getStringValue);
    }

    /** Orders by numeric value and then by text. The reference's type can ask for text only, or for dates in place of numbers. */
    static List<Search.Order> ordersBy(NodeInfo reference, boolean descending) {
        List<String> options = optionsOf(reference);
        XdmpOptions.allowOnly(
                "cts:index-order",
                options.stream()
                        .filter(option -> !option.endsWith("/collation/codepoint"))
                        .toList(),
                List.of("type=", "nullable", "unchecked"));
        List<String> fields = CtsQueries.fieldsOf(reference);
        if (fields.size() != 1) {
            throw QueryException.of(
                    "xqrest:search", "cts:index-order takes a reference to one element, attribute or property.");
        }
        String type = Objects.toString(CtsOptions.setting(options, "type"), "");
        Search.Order text = new Search.Order(fields.get(0), false, descending);
        if (type.equals("string")) {
            return List.of(text);
        }
        String numeric = type.matches("date(Time)?") ? FieldValue.momentsOf(fields.get(0)) : fields.get(0);
        return List.of(new Search.Order(numeric, true, descending), text);
    }
}
