package io.github.xqrest.engine.update;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import java.util.List;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.QNameParser;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.QNameValue;
import net.sf.saxon.value.StringValue;

/** Computes and checks the names that updates give to nodes. */
final class NewNames {
    private NewNames() {}

    /** Computes the name of an element, attribute or processing instruction by the rules of its computed constructor. */
    static NodeName forNode(NodeInfo target, GroundedValue value, UpdateSite site) {
        List<Item> atoms = InsertionSequence.atomized(value);
        if (atoms.size() != 1
                || !(atoms.get(0) instanceof QNameValue
                        || (atoms.get(0) instanceof StringValue && !(atoms.get(0) instanceof AnyURIValue)))) {
            throw QueryException.of("err:XPTY0004", "A new name must be one QName or string.");
        }
        Item given = atoms.get(0);
        if (target.getNodeKind() == Type.PROCESSING_INSTRUCTION) {
            return forInstruction(given);
        }
        boolean element = Nodes.isElement(target);
        StructuredQName name = given instanceof QNameValue qualified
                ? qualified.getStructuredQName()
                : resolve(given.getStringValue().strip(), element, site);
        boolean xmlns = name.getPrefix().equals("xmlns")
                || name.hasURI(NamespaceUri.XMLNS)
                || (!element
                        && name.hasURI(NamespaceUri.NULL)
                        && name.getLocalPart().equals("xmlns"));
        boolean getsXmlPrefix = !element && name.getPrefix().isEmpty();
        if (xmlns || (name.getPrefix().equals("xml") != name.hasURI(NamespaceUri.XML) && !getsXmlPrefix)) {
            throw QueryException.of(
                    element ? "err:XQDY0096" : "err:XQDY0044", "The name " + name.getEQName() + " is reserved.");
        }
        return new FingerprintedQName(name);
    }

    private static StructuredQName resolve(String lexical, boolean element, UpdateSite site) {
        try {
            NamespaceUri unprefixed = element ? site.namespaces().getURIForPrefix("", true) : null;
            return new QNameParser(site.namespaces())
                    .withAcceptEQName(true, 31)
                    .parse(lexical, requireNonNullElse(unprefixed, NamespaceUri.NULL));
        } catch (XPathException invalid) {
            throw QueryException.of("err:XQDY0074", "'" + lexical + "' cannot be a name: " + invalid.getMessage());
        }
    }

    private static NodeName forInstruction(Item given) {
        if (given instanceof QNameValue name && !name.getNamespaceURI().isEmpty()) {
            throw QueryException.of("err:XUDY0025", "The name of a processing instruction cannot have a namespace.");
        }
        String name = given.getStringValue().strip();
        if (!NameChecker.isValidNCName(name)) {
            throw QueryException.of("err:XQDY0041", "'" + name + "' cannot be the name of a processing instruction.");
        }
        if (name.equalsIgnoreCase("xml")) {
            throw QueryException.of("err:XQDY0064", "A processing instruction cannot be named '" + name + "'.");
        }
        return new NoNamespaceName(name);
    }

    /** Refuses a name whose prefix, or lack of one, means another namespace on the element. */
    static void checkBinding(NodeName name, boolean ofAttribute, NodeInfo element) {
        NamespaceUri bound = ofAttribute && name.getPrefix().isEmpty()
                ? null
                : element.getAllNamespaces().getNamespaceUri(name.getPrefix());
        if (bound != null && !bound.isEmpty() && !bound.equals(name.getNamespaceUri())) {
            throw QueryException.of(
                    "err:XUDY0023",
                    "The name " + name.getStructuredQName().getEQName() + " conflicts with "
                            + Nodes.path(element) + ", where "
                            + (name.getPrefix().isEmpty() ? "the default namespace" : "the prefix " + name.getPrefix())
                            + " is " + bound + ".");
        }
    }
}
