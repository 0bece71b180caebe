package io.github.xqrest.engine.language;

import io.github.xqrest.engine.QueryException;
import net.sf.saxon.expr.EarlyEvaluationContext;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.instruct.ForEachGroup;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.sort.AtomicComparer;
import net.sf.saxon.expr.sort.SortExpression;
import net.sf.saxon.expr.sort.SortKeyDefinition;
import net.sf.saxon.expr.sort.SortKeyDefinitionList;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Gives {@code xsl:sort lang=} an ICU collation. Saxon always takes the JDK's collator, which lacks many letters. */
public final class SortLanguages {
    private SortLanguages() {}

    public static void applyTo(Expression expression) {
        if (expression instanceof SortExpression sort) {
            apply(sort.getSortKeyDefinitionList(), sort.getComparators(), expression);
        } else if (expression instanceof ForEachGroup groups && groups.getSortKeyDefinitions() != null) {
            apply(groups.getSortKeyDefinitions(), groups.getSortKeyComparators(), expression);
        }
    }

    /** @param comparators the comparators that Saxon has made already */
    private static void apply(SortKeyDefinitionList keys, AtomicComparer @Nullable [] comparators, Expression sort) {
        for (int at = 0; at < keys.size(); at++) {
            SortKeyDefinition key = keys.getSortKeyDefinition(at);
            if (key.getCollation() != null || key.getCollationNameExpression() != null) {
                continue;
            }
            key.setCollationNameExpression(SystemFunction.makeCall(
                    "concat",
                    sort.getRetainedStaticContext(),
                    new StringLiteral(Collations.UCA + "?fallback=yes;lang="),
                    key.getLanguage().copy(new RebindingMap()),
                    new StringLiteral(";caseFirst="),
                    SystemFunction.makeCall(
                            "substring-before",
                            sort.getRetainedStaticContext(),
                            key.getCaseOrder().copy(new RebindingMap()),
                            new StringLiteral("-"))));
            try {
                if (key.getFinalComparator() != null) {
                    key.setFinalComparator(key.makeComparator(new EarlyEvaluationContext(sort.getConfiguration())));
                }
            } catch (XPathException error) {
                throw QueryException.from(error);
            }
            if (comparators != null) {
                comparators[at] = key.getFinalComparator();
            }
        }
    }
}
