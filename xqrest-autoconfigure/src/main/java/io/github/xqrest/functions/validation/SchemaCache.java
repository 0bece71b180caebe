package io.github.xqrest.functions.validation;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import net.sf.saxon.om.NodeInfo;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;

/** Caches a compiled schema until its source, or a file that the source refers to, changes. */
final class SchemaCache<S> {
    private static final int MAX_SIZE = 100;

    private final Cache<Object, Compiled<S>> cache =
            Caffeine.newBuilder().maximumSize(MAX_SIZE).executor(Runnable::run).build();

    private record Compiled<S>(S schema, List<BooleanSupplier> dependencies) {}

    interface Compiler<S> {
        /** @param dependencies receives, for each file that is read, a check of whether the file is unchanged */
        S compile(Consumer<BooleanSupplier> dependencies) throws SAXException, IOException;
    }

    /** A file or stored document keeps its node until it changes. A constructed schema is a new node each time, so its text is the key. */
    static Object keyOf(NodeInfo schema, Xml xml) {
        return DocumentHome.of(schema) != null ? schema : xml.serialize(schema);
    }

    S get(Object key, Compiler<S> compiler) throws SAXException, IOException {
        Compiled<S> known = cache.getIfPresent(key);
        if (known == null || !known.dependencies.stream().allMatch(BooleanSupplier::getAsBoolean)) {
            List<BooleanSupplier> dependencies = new ArrayList<>();
            try {
                known = new Compiled<>(compiler.compile(dependencies::add), dependencies);
            } catch (SAXParseException fault) {
                throw QueryException.of(
                        "validate:init",
                        "The schema " + ModuleUris.pathOf(String.valueOf(fault.getSystemId())) + " is faulty: "
                                + fault.getMessage());
            }
            cache.put(key, known);
        }
        return known.schema;
    }

    void clear() {
        cache.invalidateAll();
    }
}
