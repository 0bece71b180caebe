package io.github.xqrest.engine.resources;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.xml.DtdCache;
import io.github.xqrest.engine.xml.Entity;
import io.github.xqrest.engine.xml.XmlParser;
import java.net.URI;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.xml.XMLConstants;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** Resolves documents, stylesheets and schemas through the catalogs. The resource policy does not apply to these files. */
final class CatalogResolver {
    private final ModuleRoots roots;
    private final XmlParser parser;
    private final ParsedFileCache parsed;
    private final Set<String> handedOut = ConcurrentHashMap.newKeySet();

    CatalogResolver(ModuleRoots roots, XmlParser parser, ParsedFileCache parsed) {
        this.roots = roots;
        this.parser = parser;
        this.parsed = parsed;
    }

    NodeInfo document(Entity file) {
        ModuleRoots.Entry entry = roots.find(file.uri());
        if (entry != null) {
            return parsed.inRoots(entry);
        }
        handedOut.add(file.uri().toString());
        return parsed.mapped(file);
    }

    /** Returns the mapped file, or null. A mapped stylesheet or schema may also refer to other files in the catalog's folder. */
    @Nullable
    Entity find(URI uri, String reference, String base) {
        DtdCache dtds = parser.dtds();
        Entity beside = handedOut.contains(base) ? dtds.own().beside(reference, URI.create(base)) : null;
        if (beside != null
                && (dtds.own().covers(beside.uri()) || dtds.standard().covers(beside.uri()))) {
            return beside;
        }
        return ModuleUris.SCHEME.equals(uri.getScheme()) ? null : dtds.own().resource(uri.toString());
    }

    @Nullable
    NodeInfo schemaOf(String namespace) {
        Entity file = parser.dtds().own().resource(namespace);
        file = file != null || !namespace.equals(XMLConstants.XML_NS_URI)
                ? file
                : parser.dtds().standard().resource("http://www.w3.org/2001/xml.xsd");
        return file == null ? null : document(file);
    }
}
