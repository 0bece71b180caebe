package io.github.xqrest.functions.basex;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Markup;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.engine.xml.XmlParser;
import io.github.xqrest.functions.validation.DtdValidator;
import io.github.xqrest.functions.validation.Finding;
import io.github.xqrest.functions.validation.RngValidator;
import io.github.xqrest.functions.validation.SchematronValidator;
import io.github.xqrest.functions.validation.ValidatedInput;
import io.github.xqrest.functions.validation.XsdValidator;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

/** BaseX's {@code validate:} module. An input or schema is a node, its text, or its URI. */
final class ValidateFunctions {
    private final Xml xml;
    private final Resources resources;
    private final Supplier<XsdValidator> xsd;
    private final DtdValidator dtd;
    private final Supplier<RngValidator> rng;

    ValidateFunctions(Xml xml, Resources resources) {
        this.xml = xml;
        this.resources = resources;
        // These validators are created lazily, because they load much XML code that start-up does not need.
        this.xsd = SingletonSupplier.of(() -> new XsdValidator(xml, resources));
        this.rng = SingletonSupplier.of(() -> new RngValidator(xml, resources));
        this.dtd = new DtdValidator(xml, resources);
    }

    Library library() {
        Library library = new Library(Namespaces.basex("validate"))
                .pure("xsd-processor() as xs:string", call -> Values.string("Java"))
                .pure("xsd-version() as xs:string", call -> Values.string("1.0"))
                .action("xsd-init()", call -> xsd.get().forgetSchemas());
        defineVariants(
                library,
                "xsd",
                "($input as item()[, $schema as item()?, $features as map(*)?])",
                (input, call) -> xsd.get()
                        .validate(input, call.isEmpty(1) ? null : node(call, 1), features(call), call.baseUri()));
        defineVariants(
                library,
                "dtd",
                "($input as item()[, $schema as xs:string?])",
                (input, call) -> dtd.validate(input, call.optionalString(1), call.baseUri()));
        if (ClassUtils.isPresent("com.thaiopensource.validate.Schema", ValidateFunctions.class.getClassLoader())) {
            defineVariants(
                    library,
                    "rng",
                    "($input as item(), $schema as item()[, $compact as xs:boolean?])",
                    (input, call) -> call.isTrue(2)
                            ? rng.get().validateCompact(input, call.string(1), call.baseUri())
                            : rng.get().validate(input, node(call, 1), call.baseUri()));
        }
        if (new ClassPathResource(SchematronValidator.COMPILER).exists()) {
            defineVariants(
                    library,
                    "schematron",
                    "($input as item(), $schema as item()[, $phase as xs:string?])",
                    (input, call) ->
                            new SchematronValidator(xml).validate(input.node(), node(call, 1), call.string(2), call));
        }
        return library;
    }

    /** Defines {@code x}, which raises an error, {@code x-info} and {@code x-report}. */
    private void defineVariants(
            Library library,
            String name,
            String parameters,
            BiFunction<ValidatedInput, Call, List<Finding>> validation) {
        library.action(name + parameters, call -> raise(findings(call, validation)))
                .effect(
                        name + "-info" + parameters + " as xs:string*",
                        call -> Values.strings(Values.each(findings(call, validation), Finding::toString)))
                .effect(
                        name + "-report" + parameters + " as element(report)",
                        call -> report(findings(call, validation)));
    }

    private List<Finding> findings(Call call, BiFunction<ValidatedInput, Call, List<Finding>> validation) {
        NodeInfo input;
        try {
            input = node(call, 0);
        } catch (QueryException error) {
            if (!error.code().getLocalPart().equals("FODC0006")) {
                throw error;
            }
            int line = XmlParser.lineOf(error);
            return List.of(new Finding(Finding.Level.FATAL, line, 0, error.description()));
        }
        return validation.apply(ValidatedInput.of(input, asWritten(input, call), xml), call);
    }

    /** Returns null for a node, a stored document, and a file whose tree a profile may have changed. */
    private @Nullable String asWritten(NodeInfo input, Call call) {
        DocumentHome home = DocumentHome.of(input);
        if (call.item(0) instanceof NodeInfo || home instanceof DocumentHome.Stored) {
            return null;
        }
        if (home == null) {
            return call.string(0).contains("<") ? call.string(0) : null;
        }
        byte[] file = xml.has(Profile.Switch.BASEX_PARSING) ? null : resources.bytes(call.string(0), call.baseUri());
        return file == null ? null : Encodings.decode(file, Encodings.detect(file, null, Markup.XML));
    }

    private NodeInfo node(Call call, int index) {
        NodeInfo node =
                call.item(index) instanceof NodeInfo given ? given : resources.xml(call.string(index), call.baseUri());
        if (!Nodes.isDocument(node) && !Nodes.isElement(node)) {
            throw QueryException.of(
                    "err:XPTY0004", "Expected a document or an element, not " + node.toShortString() + ".");
        }
        return node;
    }

    /** Schemas are always cached and never stale, so the option {@code cache} is accepted and ignored. */
    private static Map<String, Boolean> features(Call call) {
        Map<String, GroundedValue> given = call.entries(2);
        String[] names = given.keySet().stream()
                .filter(name -> name.equals("cache") || name.startsWith("http://apache.org/xml/features/"))
                .toArray(String[]::new);
        FunctionOptions options = new FunctionOptions("validate:xsd", given, names);
        return Arrays.stream(names)
                .filter(name -> !name.equals("cache"))
                .collect(Collectors.toMap(name -> name, options::flag));
    }

    private static void raise(List<Finding> findings) {
        List<Finding> errors = errors(findings);
        if (!errors.isEmpty()) {
            throw new QueryException(
                    new StructuredQName("validate", Namespaces.basex("validate"), "error"),
                    "Validation failed: " + errors.get(0),
                    Values.strings(errors.stream().map(Finding::toString).toList()));
        }
    }

    private static List<Finding> errors(List<Finding> findings) {
        return findings.stream()
                .filter(finding -> finding.level() != Finding.Level.WARNING)
                .toList();
    }

    private GroundedValue report(List<Finding> findings) {
        TreeBuilder report =
                xml.tree().start("report").leaf("", "status", errors(findings).isEmpty() ? "valid" : "invalid");
        for (Finding finding : findings) {
            report.start("message")
                    .attribute(
                            "level",
                            StringUtils.capitalize(finding.level().name().toLowerCase(Locale.ROOT)))
                    .attribute("line", finding.line())
                    .attribute("column", finding.column())
                    .text(finding.message())
                    .end();
        }
        return report.end().element();
    }
}
