package io.github.xqrest.functions.validation;

import com.thaiopensource.resolver.Identifier;
import com.thaiopensource.resolver.Input;
import com.thaiopensource.resolver.Resolver;
import com.thaiopensource.util.PropertyMapBuilder;
import com.thaiopensource.validate.IncorrectSchemaException;
import com.thaiopensource.validate.Schema;
import com.thaiopensource.validate.ValidateProperty;
import com.thaiopensource.validate.rng.CompactSchemaReader;
import com.thaiopensource.validate.rng.SAXSchemaReader;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import net.sf.saxon.om.NodeInfo;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.XMLReader;
import org.xml.sax.helpers.DefaultHandler;

/** Validates against RELAX NG with Jing. Jing opens no file itself, and reads everything through the resolver. */
public final class RngValidator {
    private final Xml xml;
    private final Resources resources;
    private final SchemaCache<Schema> cache = new SchemaCache<>();

    public RngValidator(Xml xml, Resources resources) {
        this.xml = xml;
        this.resources = resources;
    }

    public List<Finding> validate(ValidatedInput input, NodeInfo schema, String callerBase) {
        Object key = SchemaCache.keyOf(schema, xml);
        return validate(input, key, () -> xml.serialize(schema), SchemaLocation.systemIdOf(schema, callerBase), false);
    }

    /** @param schema the text or the location of a schema in the compact syntax */
    public List<Finding> validateCompact(ValidatedInput input, String schema, String callerBase) {
        boolean isText = schema.matches("(?s).*[{=].*");
        SchemaLocation location = new SchemaLocation(schema, callerBase);
        String text = isText ? schema : compact(location);
        return validate(input, text, () -> text, isText ? callerBase : location.systemId(), true);
    }

    private List<Finding> validate(
            ValidatedInput input, Object key, Supplier<String> text, String systemId, boolean isCompact) {
        return FindingCollector.of(handler -> {
            Schema schema = cache.get(
                    List.of(key, systemId), dependencies -> compile(text.get(), systemId, isCompact, dependencies));
            PropertyMapBuilder properties = new PropertyMapBuilder();
            properties.put(ValidateProperty.ERROR_HANDLER, handler);
            XMLReader reader = xml.configuration().getSourceParser();
            reader.setContentHandler(
                    schema.createValidator(properties.toPropertyMap()).getContentHandler());
            reader.setErrorHandler(handler);
            reader.parse(new InputSource(FindingCollector.stoppable(input.text())));
        });
    }

    private Schema compile(String text, String systemId, boolean isCompact, Consumer<BooleanSupplier> dependencies)
            throws SAXException, IOException {
        PropertyMapBuilder properties = new PropertyMapBuilder();
        properties.put(ValidateProperty.XML_READER_CREATOR, xml.configuration()::getSourceParser);
        properties.put(ValidateProperty.RESOLVER, new IncludeResolver(isCompact, dependencies));
        properties.put(ValidateProperty.ERROR_HANDLER, new DefaultHandler() {
            @Override
            public void error(SAXParseException fault) throws SAXException {
                throw fault;
            }
        });
        InputSource source = new InputSource(new StringReader(text));
        source.setSystemId(systemId);
        try {
            return (isCompact ? CompactSchemaReader.getInstance() : SAXSchemaReader.getInstance())
                    .createSchema(source, properties.toPropertyMap());
        } catch (IncorrectSchemaException faulty) {
            throw new SAXException("The schema is faulty.", faulty);
        }
    }

    private String compact(SchemaLocation location) {
        byte[] bytes = resources.bytes(location.reference(), location.base());
        if (bytes == null) {
            throw location.notFound();
        }
        return Encodings.file(bytes, null);
    }

    private final class IncludeResolver implements Resolver {
        private final boolean isCompact;
        private final Consumer<BooleanSupplier> dependencies;

        IncludeResolver(boolean isCompact, Consumer<BooleanSupplier> dependencies) {
            this.isCompact = isCompact;
            this.dependencies = dependencies;
        }

        @Override
        public void resolve(Identifier identifier, Input input) {
            SchemaLocation location = new SchemaLocation(identifier.getUriReference(), identifier.getBase());
            if (isCompact) {
                String text = compact(location);
                dependencies.accept(() -> text.equals(compact(location)));
                input.setUri(location.systemId());
                input.setCharacterStream(new StringReader(text));
            } else if (resources.document(location.reference(), location.base()) instanceof NodeInfo schema) {
                dependencies.accept(() -> schema.equals(resources.document(location.reference(), location.base())));
                input.setUri(SchemaLocation.systemIdOf(schema, location.base()));
                input.setCharacterStream(new StringReader(xml.serialize(schema)));
            } else {
                throw location.notFound();
            }
        }

        @Override
        public void open(Input input) {
            if (!input.isOpen()) {
                throw new SchemaLocation(String.valueOf(input.getUri()), "").notFound();
            }
        }
    }
}
