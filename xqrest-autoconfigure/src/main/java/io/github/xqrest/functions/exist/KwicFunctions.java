package io.github.xqrest.functions.exist;

import static java.util.Objects.requireNonNullElseGet;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;
import org.jspecify.annotations.Nullable;

/** eXist's module for key words in context. */
record KwicFunctions(Xml xml) {
    private static final String REST = "$config as element()?[, $filter as function(*)?]) as element()";
    private static final String DOTS = "...";

    Library library() {
        return new Library(Namespaces.exist("kwic"))
                .read("expand($hit as element()) as element()", this::expanded)
                .read(
                        "get-matches($hit as element()) as element()*",
                        call -> Values.sequence(matchesIn(expanded(call))))
                .read(
                        "get-summary($root as node(), $match as element(), " + REST,
                        call -> new Lines(call.node(0), call, 2).of(call.node(1)))
                .read("summarize($hit as element(), " + REST + "*", call -> {
                    NodeInfo root = expanded(call);
                    return Values.sequence(Values.each(matchesIn(root), new Lines(root, call, 1)::of));
                });
    }

    private NodeInfo expanded(Call call) {
        return requireNonNullElseGet(
                LuceneFunctions.withMatches(call.node(0), call, xml),
                () -> Provenance.derived(xml.tree().copy(call.node(0)).element(), call.node(0)));
    }

    private static List<NodeInfo> matchesIn(NodeInfo root) {
        return below(root, NodeKindType.ELEMENT).stream()
                .filter(element -> Nodes.isNamed(element, LuceneFunctions.EXIST, "match"))
                .toList();
    }

    private static List<NodeInfo> below(NodeInfo root, NodeKindType kind) {
        List<NodeInfo> nodes = new ArrayList<>();
        SequenceIterator all = root.iterateDescendantAxis(kind);
        while (all.next() instanceof NodeInfo node) {
            nodes.add(node);
        }
        return nodes;
    }

    /** Writes a line for each match in one node. */
    private final class Lines {
        private static final int USUAL_WIDTH = 40;

        private final List<NodeInfo> texts;
        private final Call call;
        private final @Nullable NodeInfo config;
        private final @Nullable FunctionItem filter;
        private final int width;

        /** @param first the index of the configuration among the arguments */
        Lines(NodeInfo root, Call call, int first) {
            this.texts = below(root, NodeKindType.TEXT);
            this.call = call;
            this.config = (NodeInfo) call.optionalItem(first);
            this.filter = (FunctionItem) call.optionalItem(first + 1);
            String given = Nodes.attribute(config, "width", String.valueOf(USUAL_WIDTH))
                    .strip();
            if (!given.matches("\\d{1,9}")) {
                throw QueryException.of("err:FORG0001", "The width of a summary is a number, not '" + given + "'.");
            }
            this.width = Integer.parseInt(given);
        }

        NodeInfo of(NodeInfo match) {
            int at = -Collections.binarySearch(texts, match, Nodes::inDocumentOrder) - 1;
            boolean table = Nodes.attribute(config, "table", "").matches("yes|true");
            String before = context(at - 1, -1, width);
            // In a paragraph, the text after the match gets the room that the text before has left.
            String after = context(
                    at + below(match, NodeKindType.TEXT).size(),
                    1,
                    table ? width : 2 * width - before.codePointCount(0, before.length()));
            String cell = table ? "td" : "span";
            String link = Nodes.attribute(config, "link");
            TreeBuilder line = xml.tree().start(table ? "tr" : "p");
            line.start(cell).attribute("class", "previous").text(before).end();
            line.start(link == null || table ? cell : "a").attribute("class", "hi");
            if (link != null && table) {
                line.start("a")
                        .attribute("href", link)
                        .text(match.getStringValue())
                        .end();
            } else {
                line.attribute("href", link).text(match.getStringValue());
            }
            return line.end()
                    .start(cell)
                    .attribute("class", "following")
                    .text(after)
                    .end()
                    .end()
                    .element();
        }

        /** Collects so many characters of the text nodes from one on, backwards or forwards. */
        private String context(int first, int direction, int length) {
            Deque<String> parts = new ArrayDeque<>();
            Consumer<String> add = direction < 0 ? parts::addFirst : parts::addLast;
            int left = Math.max(0, length);
            for (int at = first; at >= 0 && at < texts.size(); at += direction) {
                String text = shown(texts.get(at), direction < 0 ? "before" : "after");
                int count = text.codePointCount(0, text.length());
                if (count > left) {
                    add.accept(
                            direction < 0
                                    ? text.substring(text.offsetByCodePoints(text.length(), -left))
                                    : text.substring(0, text.offsetByCodePoints(0, left)));
                    add.accept(DOTS);
                    break;
                }
                add.accept(text);
                left -= count;
            }
            return String.join("", parts);
        }

        private String shown(NodeInfo text, String side) {
            String blanks = Nodes.attribute(config, "whitespace-text-nodes", "");
            if (text.getStringValue().isBlank() && blanks.matches("collapse|drop")) {
                return blanks.equals("drop") ? "" : " ";
            }
            return filter == null
                    ? text.getStringValue()
                    : Values.joined(call.apply(filter, List.of(text, Values.string(side))));
        }
    }
}
