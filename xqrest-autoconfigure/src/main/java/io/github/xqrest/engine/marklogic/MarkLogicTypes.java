package io.github.xqrest.engine.marklogic;

import io.github.xqrest.engine.Namespaces;
import java.util.Map;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.ma.arrays.ArrayItemType;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.JavaExternalObjectType;
import org.jspecify.annotations.Nullable;

/** The item types that MarkLogic adds. */
final class MarkLogicTypes {
    private static final Map<String, ItemType> NAMED = Map.of(
            "Q{" + Namespaces.XDMP_MAP + "}map", JavaExternalObjectType.of(MutableMap.Entries.class),
            "Q{" + Namespaces.XDMP_JSON + "}object", JavaExternalObjectType.of(MutableMap.Entries.class),
            "Q{" + Namespaces.XDMP_JSON + "}array", ArrayItemType.ANY_ARRAY_TYPE,
            "Q{" + Namespaces.XDMP + "}function", AnyItemType.INSTANCE,
            "Q{" + Namespaces.CTS + "}query", AnyItemType.INSTANCE);

    private MarkLogicTypes() {}

    /** Reads such a type if the parser is at one; otherwise reads nothing and returns null. */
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
        String[] name = token.getValue().split(":");
        ItemType type = name.length != 2
                ? null
                : NAMED.get(
                        "Q{" + parser.getStaticContext().getNamespaceResolver().getURIForPrefix(name[0], false) + "}"
                                + name[1]);
        if (type != null) {
            parser.nextToken();
        }
        return type;
    }
}
