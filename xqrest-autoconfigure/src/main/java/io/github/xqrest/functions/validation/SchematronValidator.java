package io.github.xqrest.functions.validation;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.Stylesheets;
import io.github.xqrest.engine.xml.Xml;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.NodeInfo;

/** Validates against ISO Schematron. SchXslt compiles the rules to a stylesheet, which runs like any other stylesheet. */
public record SchematronValidator(Xml xml) {
    public static final String COMPILER = "xslt/2.0/pipeline-for-svrl.xsl";

    private static final String SVRL = "http://purl.oclc.org/dsdl/svrl";

    /** @param phase empty for the schema's default */
    public List<Finding> validate(NodeInfo input, NodeInfo schema, String phase, Call call) {
        NodeInfo root = Nodes.element(schema);
        if (root == null || !Nodes.isNamed(root, "http://purl.oclc.org/dsdl/schematron", "schema")) {
            throw QueryException.of("validate:init", "This is no schema of ISO Schematron.");
        }
        Stylesheets stylesheets = Codebase.of(call).stylesheets();
        Stylesheets.Stylesheet rules;
        try {
            String base = SchemaLocation.systemIdOf(schema, call.baseUri());
            rules = stylesheets.generated(
                    List.of(SchemaCache.keyOf(schema, xml), phase, base),
                    base,
                    () -> stylesheets
                            .onClassPath(COMPILER)
                            .transform(
                                    xml.tree(base).copy(schema).document(),
                                    phase.isEmpty() ? Map.of() : Map.of("phase", Values.string(phase))));
        } catch (CompileException | QueryException faulty) {
            throw QueryException.of("validate:init", "The schema is faulty: " + faulty.getMessage());
        }
        NodeInfo report = Nodes.element(rules.transform(
                Nodes.isDocument(input) ? input : xml.tree().copy(input).document(), Map.of()));
        return Nodes.elements(report).stream()
                .filter(entry ->
                        Nodes.isNamed(entry, SVRL, "failed-assert") || Nodes.isNamed(entry, SVRL, "successful-report"))
                .map(SchematronValidator::finding)
                .toList();
    }

    private static Finding finding(NodeInfo entry) {
        boolean isWarning = Nodes.attribute(entry, "role", "").matches("(?i)warn(ing)?|info(rmation)?");
        String text = requireNonNullElse(Nodes.text(entry, "text"), "").strip().replaceAll("\\s+", " ");
        String location = Nodes.attribute(entry, "location", "").replace("Q{}", "");
        return new Finding(
                isWarning ? Finding.Level.WARNING : Finding.Level.ERROR, 0, 0, text + " (at " + location + ")");
    }
}
