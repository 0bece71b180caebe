package io.github.xqrest.search;

import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.ObjectValue;

/**
 * The search option that makes nodes the results, and not documents. It is run as the first argument of {@code cts:search}.
 *
 * @param prolog declares the prefixes that the expression may use
 */
public record SearchableExpression(String prolog, String expression) {

    /**
     * @param scores those of the nodes
     * @param documents the documents of all matching nodes, if they have been asked for
     */
    public record Page(long total, List<NodeInfo> nodes, List<Double> scores, Query documents) {}

    static SearchableExpression of(NodeInfo option) {
        StringBuilder prolog = new StringBuilder("xquery version '1.0-ml'; ");
        option.getAllNamespaces().forEach(binding -> {
            if (!binding.getPrefix().isEmpty()) {
                prolog.append("declare namespace " + binding.getPrefix() + " = "
                        + ModuleSource.literal(binding.getNamespaceUri().toString()) + "; ");
            }
        });
        return new SearchableExpression(prolog.toString(), option.getStringValue());
    }

    public Page page(
            Codebase codebase, Query query, List<Search.Order> orders, int start, int length, boolean withDocuments) {
        String text = prolog + "declare variable $search external; let $all := Q{" + Namespaces.CTS + "}search(("
                + expression + "), $search[1], $search[2]) "
                + "return (count($all), subsequence($all, $search[3], $search[4]) ! (., Q{" + Namespaces.CTS
                + "}score(.)), "
                + (withDocuments ? "distinct-values($all ! Q{" + Namespaces.XDMP + "}node-uri(.))" : "()") + ")";
        CompiledModule module = CompileException.raising(() -> codebase.query(text, ModuleUris.uri("/")));
        if (!module.onlyReads()) {
            throw QueryException.of("xqrest:search", "A searchable-expression may only read.");
        }
        GroundedValue arguments = Values.sequence(List.of(
                new ObjectValue<>(query), new ObjectValue<>(orders), Values.integer(start), Values.integer(length)));
        Deque<Item> items = new ArrayDeque<>(Values.items(module.run(Map.of("search", arguments))));
        long total = Long.parseLong(items.pop().getStringValue());
        List<NodeInfo> nodes = new ArrayList<>();
        List<Double> scores = new ArrayList<>();
        while (items.peek() instanceof NodeInfo) {
            nodes.add((NodeInfo) items.pop());
            scores.add(Double.parseDouble(items.pop().getStringValue()) / Rankings.SCALE);
        }
        return new Page(
                total, nodes, scores, new Query.Or(Values.each(items, uri -> new Query.HasUri(uri.getStringValue()))));
    }
}
