package io.github.xqrest.fulltext.exist;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.fulltext.Token;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.StructuredQName;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/** Reads texts with one of Lucene's analyzers. The positions of the texts follow each other, with a gap that no phrase crosses. */
public final class AnalyzedText {
    private static final int GAP = 100;

    private final Analyzer analyzer;
    private int position = -1;

    public AnalyzedText(Analyzer analyzer) {
        this.analyzer = analyzer;
    }

    public List<Token> read(String text) {
        return read(text, 0, offset -> offset);
    }

    /** @param offsets gives the offset of each character in the string value that the text comes from */
    List<Token> read(String text, int node, IntUnaryOperator offsets) {
        Watchdog.unwindIfStopped();
        List<Token> tokens = new ArrayList<>();
        try (TokenStream stream = analyzer.tokenStream("", text)) {
            CharTermAttribute term = stream.addAttribute(CharTermAttribute.class);
            OffsetAttribute range = stream.addAttribute(OffsetAttribute.class);
            PositionIncrementAttribute step = stream.addAttribute(PositionIncrementAttribute.class);
            stream.reset();
            while (stream.incrementToken()) {
                position += step.getPositionIncrement();
                if (!term.isEmpty()) {
                    int end = offsets.applyAsInt(Math.max(range.startOffset(), range.endOffset() - 1)) + 1;
                    tokens.add(new Token(
                            term.toString(),
                            position,
                            0,
                            Token.Boundary.NONE,
                            node,
                            node,
                            text.length(),
                            offsets.applyAsInt(range.startOffset()),
                            end,
                            0,
                            0));
                }
            }
            stream.end();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        position += GAP;
        return tokens;
    }

    /** Reads a node as eXist does: each element ends a word unless it is inline, and an ignored element is not there at all. */
    List<Token> read(NodeInfo node, int number, Set<StructuredQName> inline, Set<StructuredQName> ignored) {
        NavigableMap<Integer, Integer> shifts = new TreeMap<>(Map.of(0, 0));
        return read(
                textOf(node, inline, ignored, shifts),
                number,
                at -> at + shifts.floorEntry(at).getValue());
    }

    /** @param shifts is told, for the start of each text node in the result, how much further on it stands in the string value */
    static String textOf(
            NodeInfo node, Set<StructuredQName> inline, Set<StructuredQName> ignored, Map<Integer, Integer> shifts) {
        if (!Nodes.isElement(node)) {
            return node.getStringValue();
        }
        record Open(SequenceIterator children, boolean endsWords) {}
        StringBuilder text = new StringBuilder();
        int offset = 0;
        Deque<Open> open = new ArrayDeque<>(List.of(new Open(node.iterateChildAxis(null), false)));
        while (!open.isEmpty()) {
            NodeInfo child = (NodeInfo) open.getFirst().children.next();
            if (child == null) {
                text.append(open.pop().endsWords ? " " : "");
            } else if (Nodes.isText(child)) {
                shifts.put(text.length(), offset - text.length());
                int before = text.length();
                offset += text.append(child.getStringValue()).length() - before;
            } else if (Nodes.isElement(child) && ignored.contains(child.getQName())) {
                offset += child.getStringValue().length();
            } else if (Nodes.isElement(child)) {
                open.push(new Open(child.iterateChildAxis(null), !inline.contains(child.getQName())));
                text.append(open.getFirst().endsWords ? " " : "");
            }
        }
        return text.toString();
    }
}
