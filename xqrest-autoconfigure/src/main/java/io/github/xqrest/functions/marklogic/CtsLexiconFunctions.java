package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Query;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.AtomicValue;

/** The {@code cts:} functions that list values, URIs and collections. */
record CtsLexiconFunctions(DocumentStore store, Xml xml) {
    private static final String REST =
            "$options as xs:string*, $query as item()*, $quality-weight as xs:double?]) as item()*";

    Library library() {
        Library library = new Library(Namespaces.CTS)
                .returningOnlyData()
                .pure(
                        "frequency($value as item()) as xs:integer",
                        call -> Values.integer(Lexicon.frequency(call.item(0))));
        Function<Call, List<NodeInfo>> given = call -> Values.each(Values.items(call.value(0)), NodeInfo.class::cast);
        add(library, "values", "value-match", "$references as element()+", 1, given);
        for (String kind : List.of("uri", "collection")) {
            Function<Call, List<NodeInfo>> reference = call -> List.of(xml.tree()
                    .start(Namespaces.CTS, "cts:" + kind + "-reference")
                    .end()
                    .element());
            add(library, kind + "s", kind + "-match", "", 0, reference);
        }
        for (String kind : List.of("element", "element-attribute")) {
            add(
                    library,
                    kind + "-values",
                    kind + "-value-match",
                    CtsQueryFunctions.parametersOf(kind),
                    CtsQueryFunctions.arityOf(kind),
                    call -> List.of(new CtsQueryFunctions(xml).reference(kind, call, List.of())));
        }
        return library;
    }

    /** @param next the number of leading parameters that identify the lexicon */
    private void add(
            Library library,
            String listing,
            String matching,
            String parameters,
            int next,
            Function<Call, List<NodeInfo>> references) {
        String comma = next == 0 ? "" : ", ";
        Function<Call, Lexicon> lexicon =
                call -> new Lexicon(store.documents(call), references.apply(call), call.strings(next + 1), xml);
        Function<Call, Query> query =
                call -> call.isEmpty(next + 2) ? Query.ALL : CtsFunctions.query(call.value(next + 2));
        library.read(
                        listing + "(" + parameters + "[" + comma + "$start as xs:anyAtomicType?, " + REST,
                        call -> lexicon.apply(call).values(query.apply(call), (AtomicValue) call.optionalItem(next)))
                .read(
                        matching + "(" + parameters + comma + "$pattern as xs:anyAtomicType[, " + REST,
                        call -> lexicon.apply(call).matching(query.apply(call), call.string(next)));
    }
}
