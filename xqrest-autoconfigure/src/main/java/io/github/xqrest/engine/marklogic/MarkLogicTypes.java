package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.Namespaces;
import java.util.Map;
import java.util.regex.Pattern;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.ma.arrays.ArrayItemType;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.pattern.qname.NamespaceQNameTest;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.JavaExternalObjectType;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.gnode.NamedXNodeType;
import org.jspecify.annotations.Nullable;

/** The item types that MarkLogic adds. */
final class MarkLogicTypes {
    private static final Map<String, ItemType> NAMED = Map.of(
            "Q{" + Namespaces.XDMP_MAP + "}map", JavaExternalObjectType.of(MutableMap.Entries.class),
            "Q{" + Namespaces.XDMP_JSON + "}object", JavaExternalObjectType.of(MutableMap.Entries.class),
            "Q{" + Namespaces.XDMP_JSON + "}array", ArrayItemType.ANY_ARRAY_TYPE,
            "Q{" + Namespaces.XDMP + "}function", AnyItemType.INSTANCE,
            "Q{" + NamespaceUri.SCHEMA + "}anySimpleType", BuiltInAtomicType.ANY_ATOMIC);
    private static final Pattern BEFORE_TEST = Pattern.compile("(instance\\s+of|\\bcase(\\s+\\$\\S+\\s+as)?|\\|)\\s*$");
    private static final int LOOK_BACK = 200;

    private MarkLogicTypes() {}

    /** Reads one of MarkLogic's types if it comes next. Otherwise reads nothing and returns null. */
    static @Nullable ItemType parse(XPathParser parser) throws XPathException {
        if (!(parser.getTokenizer().currentToken instanceof Token.NameToken token)) {
            return null;
        }
        if (token.getValue().equals("binary") && parser.getTokenizer().peekAhead() == Token.LPAREN) {
            parser.nextToken();
            parser.readToken(Token.LPAREN);
            parser.readToken(Token.RPAREN);
            return BuiltInAtomicType.BASE64_BINARY;
        }
        if (token.getValue().equals("schema-element") && parser.getTokenizer().peekAhead() == Token.LPAREN) {
            return parseSchemaElement(parser);
        }
        StructuredQName name = resolved(token, parser);
        ItemType type = name == null
                ? null
                : name.getURI().equals(Namespaces.CTS) ? ofCts(name, parser) : NAMED.get(name.getEQName());
        if (type != null) {
            parser.nextToken();
        }
        return type;
    }

    private static @Nullable StructuredQName resolved(Token token, XPathParser parser) {
        String[] parts = token instanceof Token.NameToken name ? name.getValue().split(":") : new String[0];
        NamespaceUri namespace = parts.length == 2
                ? parser.getStaticContext().getNamespaceResolver().getURIForPrefix(parts[0], false)
                : null;
        return namespace == null ? null : new StructuredQName(parts[0], namespace, parts[1]);
    }

    /** A string may be passed as a {@code cts:query}, but a type test must not take a string for a query. */
    private static ItemType ofCts(StructuredQName name, XPathParser parser) {
        Tokenizer tokens = parser.getTokenizer();
        int at = tokens.currentTokenStartOffset;
        boolean isTest = BEFORE_TEST
                .matcher(tokens.input)
                .region(Math.max(0, at - LOOK_BACK), at)
                .find();
        return name.getLocalPart().equals("query") && !isTest ? AnyItemType.INSTANCE : element(name, parser);
    }

    private static ItemType parseSchemaElement(XPathParser parser) throws XPathException {
        parser.nextToken();
        parser.readToken(Token.LPAREN);
        StructuredQName name = resolved(parser.getTokenizer().currentToken, parser);
        if (name == null || !name.getURI().equals(Namespaces.CTS)) {
            throw new XPathException(
                            "schema-element() needs schema awareness, unless it names a cts: query. Write element().",
                            "XPST0008")
                    .asStaticError()
                    .withLocation(parser.makeLocation());
        }
        parser.nextToken();
        parser.readToken(Token.RPAREN);
        return element(name, parser);
    }

    /** Queries, references and orders are elements here. */
    private static ItemType element(StructuredQName name, XPathParser parser) {
        Configuration configuration = parser.getStaticContext().getConfiguration();
        return name.getLocalPart().contains("-")
                ? new NamedXNodeType(Type.ELEMENT, name, configuration)
                : new NamedXNodeType(Type.ELEMENT, new NamespaceQNameTest(name.getNamespaceUri()), configuration);
    }
}
