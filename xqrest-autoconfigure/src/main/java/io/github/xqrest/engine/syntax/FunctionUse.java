package io.github.xqrest.engine.syntax;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Expressions;
import io.github.xqrest.engine.Namespaces;
import java.util.List;
import net.sf.saxon.expr.DraftFunctionCall;
import net.sf.saxon.expr.DraftFunctionReference;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.PlaceHolder;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.trans.SymbolicName;
import net.sf.saxon.value.Whitespace;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.HtmlUtils;

/** A call of, or a reference to, a named function that Saxon has parsed but not yet bound. */
public record FunctionUse(String written, StructuredQName name, int arity, boolean isReference) {
    public static @Nullable FunctionUse of(Expression expression, DeclarationParser parser) {
        if (expression instanceof DraftFunctionCall) {
            List<Expression> arguments = Expressions.children(expression);
            return of(
                    expression,
                    parser,
                    expression.getExpressionName(),
                    arguments.size(),
                    arguments.stream().anyMatch(PlaceHolder.class::isInstance));
        }
        if (expression instanceof DraftFunctionReference) {
            String text = expression.toString();
            int hash = text.lastIndexOf('#');
            return of(expression, parser, text.substring(0, hash), Integer.parseInt(text.substring(hash + 1)), true);
        }
        return null;
    }

    private static FunctionUse of(
            Expression expression, DeclarationParser parser, String written, int arity, boolean isReference) {
        StructuredQName name;
        int colon = written.indexOf(':');
        if (written.startsWith("Q{")) {
            int close = written.indexOf('}');
            name = new StructuredQName(
                    "",
                    Whitespace.collapse(HtmlUtils.htmlUnescape(written.substring(2, close))),
                    written.substring(close + 1));
        } else if (colon < 0) {
            name = parser.unprefixedFunction(written, arity);
        } else {
            String prefix = written.substring(0, colon);
            NamespaceUri uri = expression.getRetainedStaticContext().getURIForPrefix(prefix, false);
            name = new StructuredQName(
                    prefix,
                    requireNonNullElse(uri, NamespaceUri.of(Namespaces.UNDECLARED + prefix)),
                    written.substring(colon + 1));
        }
        name = parser.substituteFunction(orOfExist(name, arity, parser), arity);
        StructuredQName helper = parser.asHelper(name);
        boolean isHelper = parser.module().getLocalFunctionLibrary().getDeclaration(helper, arity) != null;
        return new FunctionUse(written, isHelper ? helper : name, arity, isReference);
    }

    public String key() {
        return key(name, arity);
    }

    /** Returns the {@linkplain Code#key key} by which the passes of the compiler refer to a function. */
    public static String key(StructuredQName name, int arity) {
        return name.getEQName() + "#" + arity;
    }

    /** Returns the function that any module of the program declares with this name and arity, or null. */
    public static @Nullable XQueryFunction declaration(StructuredQName name, int arity, QueryModule module) {
        return module.getTopLevelModule().getGlobalFunctionLibrary().getDeclaration(name, arity);
    }

    /** BaseX and eXist predeclare some prefixes for different modules. Undeclared, such a prefix means the module that has the function. */
    private static StructuredQName orOfExist(StructuredQName name, int arity, DeclarationParser parser) {
        String prefix = name.getPrefix();
        if (!Namespaces.ALSO_OF_EXIST.contains(prefix)
                || !name.getURI().equals(Namespaces.PREDECLARED.get(prefix))
                || parser.source().prolog().prefixes().containsKey(prefix)
                || (isAvailable(name, arity, parser.module()) && !meansExistsCache(prefix, parser))) {
            return name;
        }
        StructuredQName other = new StructuredQName(
                prefix, Namespaces.exist(prefix.equals("ft") ? "lucene" : prefix), name.getLocalPart());
        return isAvailable(other, arity, parser.module()) ? other : name;
    }

    /** The two modules for caches have functions of one name and arity, with the arguments in another order. */
    private static boolean meansExistsCache(String prefix, DeclarationParser parser) {
        return prefix.equals("cache")
                && ((SpecialForms) parser.module().getUserQueryContext())
                        .profile()
                        .has(Profile.Switch.EXIST_FUNCTIONS);
    }

    public static boolean isAvailable(StructuredQName name, int arity, QueryModule module) {
        return module.getFunctionLibrary().isAvailable(new SymbolicName.F(name, arity), module.getImportedSchema(), 31);
    }
}
