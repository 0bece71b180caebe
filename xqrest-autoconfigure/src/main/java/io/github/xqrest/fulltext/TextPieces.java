package io.github.xqrest.fulltext;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.paged.NodeNumbers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/** Walks an XML or JSON value, and gives each text that is not blank. It keeps its own stack, so depth is no limit. */
final class TextPieces {
    /** A longer text is cut at white space. */
    private static final int LONGEST = 1 << 16;

    private static final Pattern BLANK_LINE = Pattern.compile("\n[ \t\r]*+\n");

    private final Set<String> phraseThrough;
    private final Set<? extends Item> ignored;
    private final @Nullable Extents extents;
    private final Deque<Open> open = new ArrayDeque<>();
    private final Deque<Piece> ready = new ArrayDeque<>(2);
    private final Map<StructuredQName, String> names = new HashMap<>(0);
    private @Nullable Open lastParent;
    private int node;
    private int offset;
    private boolean apart = true;
    private boolean continued;
    private boolean newParagraph;
    private Token.Boundary boundary = Token.Boundary.NONE;

    /** How a text stands to the text before it. */
    enum Link {
        APART,
        TOUCHING,
        /** An element with {@code break="no"} says that the word goes on. */
        CONTINUED,
        /** The same, and the two texts have different parents. */
        CONTINUED_ELSEWHERE
    }

    record Piece(
            String text,
            int node,
            int nodeLength,
            int offset,
            Link link,
            Token.Boundary boundary,
            boolean newParagraph) {}

    /**
     * A value whose parts are being read.
     *
     * @param parts gives each child node, member or entry, and then null
     * @param between what separates the parts
     * @param fields whether no word runs from one part to the next
     * @param around what separates the value itself from its neighbours
     * @param extent the handle of its extent, or -1
     */
    private record Open(
            Supplier<@Nullable Object> parts, Token.Boundary between, boolean fields, Edge around, int extent) {}

    private record Edge(boolean endsWords, Token.Boundary boundary, boolean ofParagraph) {
        static final Edge OF_VALUE = new Edge(true, Token.Boundary.HARD, true);
        static final Edge NONE = new Edge(false, Token.Boundary.NONE, false);
    }

    /** An item of a JSON value, with the key under which it stands. */
    private record Member(@Nullable String key, Item item) {}

    /** @param extents null if the nodes need no numbers */
    TextPieces(GroundedValue value, Set<String> phraseThrough, Set<? extends Item> ignored, @Nullable Extents extents) {
        this.phraseThrough = phraseThrough;
        this.ignored = ignored;
        this.extents = extents;
        openMembers(members(null, value), -1);
    }

    private static Stream<Member> members(@Nullable String key, GroundedValue value) {
        return Values.items(value).stream().map(item -> new Member(key, item));
    }

    private void openMembers(Stream<Member> members, int extent) {
        Iterator<Member> each = members.toList().iterator();
        open.push(
                new Open(() -> each.hasNext() ? each.next() : null, Token.Boundary.HARD, true, Edge.OF_VALUE, extent));
    }

    /** Returns null after the last text. */
    @Nullable
    Piece next() {
        while (ready.isEmpty() && !open.isEmpty()) {
            Object part = open.getFirst().parts.get();
            if (part == null) {
                Open done = open.pop();
                pass(done.around);
                endExtent(done.extent);
            } else if (part instanceof Member member) {
                read(member);
            } else {
                read((NodeInfo) part, open.getFirst());
            }
        }
        return ready.poll();
    }

    private void pass(Edge edge) {
        apart |= edge.endsWords;
        boundary = boundary.or(edge.boundary);
        newParagraph |= edge.ofParagraph;
    }

    private void endExtent(int handle) {
        if (extents != null && handle >= 0) {
            extents.end(handle, node, offset);
        }
    }

    private void read(Member member) {
        pass(Edge.OF_VALUE);
        continued = false;
        if (member.item instanceof NodeInfo tree) {
            read(tree, open.getFirst());
        } else if (member.item instanceof ArrayItem array) {
            openMembers(
                    StreamSupport.stream(array.members().spliterator(), false).flatMap(one -> members(member.key, one)),
                    -1);
        } else {
            int extent = extents == null || member.key == null ? -1 : extents.start("{}" + member.key, node, offset);
            if (member.item instanceof MapItem) {
                node++;
                openMembers(
                        Values.entries(member.item).entrySet().stream()
                                .flatMap(entry -> members(entry.getKey(), entry.getValue())),
                        extent);
                return;
            }
            if (member.item instanceof AtomicValue && Values.bytes(member.item) == null) {
                addParagraphs(member.item.getStringValue());
            }
            node++;
            endExtent(extent);
        }
    }

    private void addParagraphs(String text) {
        int from = 0;
        for (Matcher end = BLANK_LINE.matcher(text); end.find(); from = end.end()) {
            add(text.substring(from, end.end()));
            newParagraph = true;
        }
        add(text.substring(from));
    }

    private void read(NodeInfo child, Open parent) {
        boolean isParent = Nodes.isElement(child) || Nodes.isDocument(child);
        if (!ignored.isEmpty() && ignored.contains(child)) {
            skip(child, parent);
        } else if (isParent) {
            enter(child, parent);
        } else {
            // An attribute, comment or instruction counts only if it is searched by itself.
            if (Nodes.isText(child) || parent.around == Edge.OF_VALUE) {
                add(child.getStringValue());
            }
            node++;
        }
    }

    /** What is left out from within a word leaves the rest of the word joined. */
    private void skip(NodeInfo child, Open parent) {
        String text = Nodes.isElement(child) || Nodes.isText(child) ? child.getStringValue() : "";
        offset += text.length();
        apart |= !text.codePoints().allMatch(Words::isInWord)
                || (Nodes.isElement(child)
                        && (parent.fields
                                || Structure.endsWords(child.getLocalPart())
                                || !Nodes.elements(child).isEmpty()));
    }

    private void enter(NodeInfo child, Open parent) {
        boolean isElement = Nodes.isElement(child);
        String name = child.getLocalPart();
        boolean runsThrough = phraseThrough.contains(name) || !child.hasChildNodes();
        Edge around = isElement
                ? new Edge(
                        parent.fields || Structure.endsWords(name),
                        runsThrough ? Token.Boundary.NONE : parent.between,
                        Structure.isParagraph(name))
                : Edge.NONE;
        pass(around);
        continued |= isElement && Structure.isNoBreak(child);
        int extent = -1;
        if (extents != null && isElement) {
            extent = extents.start(
                    names.computeIfAbsent(child.getQName(), key -> "{" + key.getURI() + "}" + name), node, offset);
            node += NodeNumbers.attributeCount(child);
        }
        node++;
        int fields = Structure.fieldsOf(child);
        Token.Boundary between = fields == 0
                ? Token.Boundary.NONE
                : parent.between == Token.Boundary.HARD ? Token.Boundary.HARD : Token.Boundary.SOFT;
        open.push(new Open(child.iterateChildAxis(null)::next, between, fields > 1, around, extent));
    }

    private void add(String text) {
        if (text.isBlank()) {
            apart |= !text.isEmpty();
            offset += text.length();
            return;
        }
        Link link = continued
                ? lastParent == open.getFirst() ? Link.CONTINUED : Link.CONTINUED_ELSEWHERE
                : apart ? Link.APART : Link.TOUCHING;
        for (int from = 0, to; from < text.length(); from = to) {
            to = Math.min(text.length(), from + LONGEST);
            while (to < text.length() && !Character.isWhitespace(text.charAt(to))) {
                to++;
            }
            to = text.substring(to, Math.min(text.length(), to + LONGEST)).isBlank() ? text.length() : to;
            ready.add(new Piece(
                    text.substring(from, to), node, text.length(), offset + from, link, boundary, newParagraph));
            link = Link.APART;
            boundary = Token.Boundary.NONE;
            newParagraph = false;
        }
        offset += text.length();
        lastParent = open.getFirst();
        apart = false;
        continued = false;
    }
}
