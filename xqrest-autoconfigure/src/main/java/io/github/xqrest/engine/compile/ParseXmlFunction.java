package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NoElementsSpaceStrippingRule;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.style.StylesheetPackage;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.wrapper.SpaceStrippedDocument;

/** {@code fn:parse-xml} and {@code fn:parse-xml-fragment} on the parser that reads all other data, with its limits and catalogs. */
final class ParseXmlFunction extends SystemFunction {
    @Override
    public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
        Item text = arguments[0].head();
        if (text == null) {
            return Values.EMPTY;
        }
        Xml xml = ((EngineConfiguration) context.getConfiguration()).xml();
        try {
            return stripped(
                    getFunctionName().getLocalPart().equals("parse-xml")
                            ? xml.parser().parse(Encodings.withoutBom(text.getStringValue()), getStaticBaseUriString())
                            : xml.parseFragment(text.getStringValue(), "", getStaticBaseUriString()));
        } catch (RuntimeException failure) {
            throw QueryException.raise(failure).withXPathContext(context);
        }
    }

    /** Applies the {@code xsl:strip-space} of a calling stylesheet, as Saxon's own functions do. */
    private NodeInfo stripped(NodeInfo document) {
        return getRetainedStaticContext().getPackageData() instanceof StylesheetPackage stylesheet
                        && stylesheet.getSpaceStrippingRule() != NoElementsSpaceStrippingRule.INSTANCE
                ? Provenance.derived(
                        new SpaceStrippedDocument(document.getTreeInfo(), stylesheet.getSpaceStrippingRule())
                                .wrap(document),
                        document)
                : document;
    }
}
