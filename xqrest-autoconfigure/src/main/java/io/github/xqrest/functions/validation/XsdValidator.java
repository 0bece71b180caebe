package io.github.xqrest.functions.validation;

import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.ls.DOMImplementationLS;
import org.w3c.dom.ls.LSInput;
import org.w3c.dom.ls.LSResourceResolver;
import org.xml.sax.SAXException;

/** Validates against XML Schema 1.0. A compiled schema is cached until its source or an imported schema changes. */
public final class XsdValidator {
    private final Xml xml;
    private final Resources resources;
    private final DOMImplementationLS inputs = domImplementation();
    private final SchemaCache<Schema> cache = new SchemaCache<>();

    public XsdValidator(Xml xml, Resources resources) {
        this.xml = xml;
        this.resources = resources;
    }

    private static DOMImplementationLS domImplementation() {
        try {
            return (DOMImplementationLS) DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .getDOMImplementation();
        } catch (ParserConfigurationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /**
     * @param schema null to use the schema that the input names in {@code xsi:schemaLocation}
     * @param features the validator's features, by URI
     */
    public List<Finding> validate(
            ValidatedInput input, @Nullable NodeInfo schema, Map<String, Boolean> features, String callerBase) {
        return FindingCollector.of(handler -> {
            Schema compiled = schema == null ? factory(features).newSchema() : compiled(schema, features, callerBase);
            Validator validator = compiled.newValidator();
            validator.setErrorHandler(handler);
            validator.setResourceResolver(resolver(part -> {}));
            validator.validate(source(input.node(), input.text(), callerBase));
        });
    }

    public void forgetSchemas() {
        cache.clear();
    }

    private Schema compiled(NodeInfo schema, Map<String, Boolean> features, String callerBase)
            throws SAXException, IOException {
        return cache.get(List.of(SchemaCache.keyOf(schema, xml), features, callerBase), dependencies -> {
            SchemaFactory factory = factory(features);
            factory.setResourceResolver(resolver(dependencies));
            return factory.newSchema(source(schema, xml.serialize(schema), callerBase));
        });
    }

    /** Returns a factory that opens no file itself, and reads everything through the resolver. */
    private static SchemaFactory factory(Map<String, Boolean> features) throws SAXException {
        SchemaFactory factory = SchemaFactory.newDefaultInstance();
        for (Map.Entry<String, Boolean> feature : features.entrySet()) {
            factory.setFeature(feature.getKey(), feature.getValue());
        }
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "");
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
        return factory;
    }

    private LSResourceResolver resolver(Consumer<BooleanSupplier> dependencies) {
        return (type, namespace, publicId, reference, base) -> {
            SchemaLocation location = reference == null ? null : new SchemaLocation(reference, base);
            Item found = location != null ? find(location) : namespace == null ? null : resources.schemaOf(namespace);
            if (found == null && location == null) {
                return null;
            }
            if (!(found instanceof NodeInfo schema)) {
                throw new SchemaLocation(String.valueOf(reference), base).notFound();
            }
            if (location != null) {
                dependencies.accept(() -> schema.equals(find(location)));
            }
            LSInput input = inputs.createLSInput();
            input.setSystemId(SchemaLocation.systemIdOf(schema, base));
            input.setCharacterStream(new StringReader(xml.serialize(schema)));
            return input;
        };
    }

    private @Nullable Item find(SchemaLocation location) {
        return resources.document(location.reference(), location.base());
    }

    private static StreamSource source(NodeInfo node, String text, String callerBase) {
        return new StreamSource(FindingCollector.stoppable(text), SchemaLocation.systemIdOf(node, callerBase));
    }
}
