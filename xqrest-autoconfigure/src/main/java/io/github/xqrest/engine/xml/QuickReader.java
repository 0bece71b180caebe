package io.github.xqrest.engine.xml;

import static io.github.xqrest.engine.xml.Utf8Cursor.expect;

import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.xml.WrittenNames.Name;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.EmptyAttributeMap;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.SingletonAttributeMap;
import net.sf.saxon.om.SmallAttributeMap;
import net.sf.saxon.om.StandardNames;
import net.sf.saxon.str.Slice8;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Untyped;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * Builds the tree of a well-formed XML 1.0 document in UTF-8 without a DOCTYPE, straight from its bytes. It judges nothing
 * else: it throws {@link Utf8Cursor.Unusual}, and Woodstox starts over. So no tree and no error depends on the reader.
 */
final class QuickReader {
    /** They are compared with each other. */
    private static final int MOST_ATTRIBUTES = 64;

    private static final String CDATA = "<![CDATA[";
    private static final int LONGEST_DECLARATION = 80;
    private static final Pattern DECLARATION = Pattern.compile("<\\?xml +version=(['\"])1\\.0\\1"
            + "( +encoding=(['\"])(?i:utf-8)\\3)?( +standalone=(['\"])(yes|no)\\5)? *\\?>");

    private static final Pattern LIKE_DECLARATION = Pattern.compile("(?i)xml(\\P{ASCII}.*)?");

    private final Utf8Cursor in;
    private final TinyBuilder builder;
    private final WrittenNames names;
    private final NamespaceScopes scopes;
    private final int maxDepth;
    private final LongConsumer meter;

    private Name[] open = new Name[16];
    private long memory;
    private long nextCheck = XmlEvents.BYTES_BETWEEN_CHECKS;

    /** An attribute or a declaration, before the prefixes of its tag are known. */
    private record Written(
            Name name, String value, @Nullable Written before) {}

    QuickReader(
            Utf8Cursor in,
            TinyBuilder builder,
            NameBudget.Share budget,
            NamespaceScopes scopes,
            int maxDepth,
            LongConsumer meter) {
        this.in = in;
        this.builder = builder;
        this.names = new WrittenNames(in, budget);
        this.scopes = scopes;
        this.maxDepth = maxDepth;
        this.meter = meter;
    }

    NodeInfo build() throws XPathException {
        skipDeclaration();
        builder.open();
        builder.startDocument(ReceiverOption.NONE);
        besideRoot();
        expect(in.skip('<'));
        startTag();
        while (scopes.depth() > 0) {
            content();
        }
        besideRoot();
        expect(in.at == in.bytes.length);
        builder.endDocument();
        builder.close();
        return builder.getCurrentRoot();
    }

    private void skipDeclaration() {
        if (in.peek(1) == '?') {
            int size = Math.min(LONGEST_DECLARATION, in.bytes.length - in.at);
            Matcher declaration = DECLARATION.matcher(new String(in.bytes, in.at, size, StandardCharsets.ISO_8859_1));
            in.at += declaration.lookingAt() ? declaration.end() : 0;
        }
    }

    private void besideRoot() throws XPathException {
        in.skipSpace();
        while (in.peek(0) == '<' && (in.peek(1) == '!' || in.peek(1) == '?')) {
            commentOrInstruction();
            in.skipSpace();
        }
    }

    private void content() throws XPathException {
        if (in.peek(0) != '<') {
            text();
        }
        switch (in.peek(1)) {
            case '/' -> {
                expect(open[scopes.depth() - 1].skipEndTag());
                endElement();
            }
            case '!', '?' -> {
                if (in.startsWith(CDATA)) {
                    collectedText();
                } else {
                    commentOrInstruction();
                }
            }
            default -> {
                in.at++;
                startTag();
            }
        }
    }

    private void text() throws XPathException {
        int size = in.endOfLiteral(']') - in.at;
        if (isWholeText(size)) {
            builder.characters(new Slice8(in.bytes, in.at, in.at + size), Loc.NONE, ReceiverOption.WHOLE_TEXT_NODE);
            in.at += size;
        } else {
            collectedText();
        }
    }

    /** Whether so many bytes are a text node as they stand, and not one of white space. */
    private boolean isWholeText(int size) {
        return size > 0
                && in.peek(size) == '<'
                && in.peek(size + 1) != '!'
                && (in.peek(0) > ' ' || in.peek(size - 1) > ' ');
    }

    private void collectedText() throws XPathException {
        in.collectText();
        while (in.skip(CDATA)) {
            in.collectUntil("]]>");
            in.collectText();
        }

        if (in.length > 0) {
            XmlEvents.addText(builder, in.collected, in.length);
            in.length = 0;
        }
    }

    private void commentOrInstruction() throws XPathException {
        spend(XmlParser.BYTES_PER_NODE);
        if (in.skip("<!--")) {
            in.collectUntil("--");
            expect(in.skip('>'));
            builder.comment(StringView.of(in.takeCollected()), Loc.NONE, ReceiverOption.NONE);
            return;
        }
        expect(in.skip("<?"));
        Name target = names.read();
        expect(target.prefix.isEmpty()
                && !LIKE_DECLARATION.matcher(target.local).matches());
        if (!in.skip("?>")) {
            expect(in.skipSpace());
            in.collectUntil("?>");
        }
        XmlEvents.addInstruction(
                builder, target.ofAttribute(NamespaceMap.emptyMap()), StringView.of(in.takeCollected()), Loc.NONE);
    }

    private void startTag() throws XPathException {
        int depth = scopes.depth();
        expect(depth < maxDepth);
        spend(XmlParser.BYTES_PER_NODE);
        Name name = names.read();
        if (depth == 0 || !readsAsLeaf(name)) {
            startElement(name, depth);
        }
    }

    private boolean readsAsLeaf(Name name) {
        int before = in.at;
        if (in.skip('>')) {
            int start = in.at;
            int size = in.endOfLiteral(']') - start;
            if (isWholeText(size)) {
                in.at += size;
                if (name.skipEndTag()
                        && LeafWriter.add(
                                builder, name.ofElement(scopes.current()), new Slice8(in.bytes, start, start + size))) {
                    return true;
                }
            }
        }
        in.at = before;
        return false;
    }

    private void startElement(Name name, int depth) throws XPathException {
        Written attributes = in.peek(0) == '>' ? null : readAttributes();
        NamespaceMap scope = scopes.enter();
        builder.startElement(
                name.ofElement(scope),
                Untyped.getInstance(),
                resolved(attributes, scope),
                scope,
                Loc.NONE,
                ReceiverOption.NONE);
        if (in.skip('>')) {
            if (depth == open.length) {
                open = Arrays.copyOf(open, 2 * depth);
            }
            open[depth] = name;
        } else {
            expect(in.skip("/>"));
            endElement();
        }
    }

    private void endElement() throws XPathException {
        builder.endElement();
        scopes.leave();
    }

    /** Returns the last one. */
    private @Nullable Written readAttributes() {
        Written last = null;
        for (int count = 0; in.skipSpace() && in.peek(0) != '>' && in.peek(0) != '/'; count++) {
            Name name = names.read();
            for (Written other = last; other != null; other = other.before) {
                expect(other.name != name);
            }
            in.skipSpace();
            expect(in.skip('=') && count < MOST_ATTRIBUTES);
            in.skipSpace();
            last = new Written(name, in.attributeValue(), last);
            if (name.declared != null) {
                declare(name.declared, last.value);
            }
        }
        return last;
    }

    private void declare(String prefix, String uri) {
        expect(!prefix.startsWith("xml")
                && (prefix.isEmpty() || !uri.isEmpty())
                && !uri.equals(XMLConstants.XML_NS_URI)
                && !uri.equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI)
                && !StringUtils.containsWhitespace(uri));
        scopes.declare(prefix, uri);
    }

    private AttributeMap resolved(@Nullable Written last, NamespaceMap scope) {
        if (last == null) {
            return EmptyAttributeMap.getInstance();
        }
        if (last.before == null && last.name.declared == null) {
            return SingletonAttributeMap.of(attribute(last, scope));
        }
        List<AttributeInfo> attributes = new ArrayList<>();
        for (Written written = last; written != null; written = written.before) {
            if (written.name.declared == null) {
                AttributeInfo attribute = attribute(written, scope);
                for (AttributeInfo other : attributes) {
                    expect(other.getNodeName().getFingerprint()
                            != attribute.getNodeName().getFingerprint());
                }
                attributes.add(attribute);
            }
        }
        Collections.reverse(attributes);
        return new SmallAttributeMap(attributes);
    }

    private AttributeInfo attribute(Written written, NamespaceMap scope) {
        NodeName name = written.name.ofAttribute(scope);
        String value = written.value;
        // Woodstox would normalize it.
        expect(name.getFingerprint() != StandardNames.XML_ID || !StringUtils.containsWhitespace(value));
        spend(XmlParser.BYTES_PER_ATTRIBUTE);
        return new AttributeInfo(name, BuiltInAtomicType.UNTYPED_ATOMIC, value, Loc.NONE, ReceiverOption.NONE);
    }

    private void spend(int overhead) {
        memory += overhead;
        if (memory > nextCheck) {
            nextCheck = memory + XmlEvents.BYTES_BETWEEN_CHECKS;
            meter.accept(memory + in.at);
            Watchdog.unwindIfStopped();
        }
    }
}
