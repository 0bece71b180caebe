package io.github.xqrest.engine.resources;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.StoreUris;
import io.github.xqrest.engine.limits.Watchdog;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.lib.Resource;
import net.sf.saxon.lib.ResourceCollection;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.resource.XmlResource;
import net.sf.saxon.trans.XPathException;

/** A collection as XSLT sees it. Saxon has by then resolved the name against the stylesheet's URI. */
record ResolvedCollection(Resources resources, String uri) implements ResourceCollection {

    @Override
    public String getCollectionURI() {
        return uri;
    }

    @Override
    public Iterator<String> getResourceURIs(XPathContext context) throws XPathException {
        try {
            List<String> files = new Folders(resources).uris(uri, uri);
            DocumentSource store = resources.store();
            return (files != null ? files : store != null ? store.uris(List.of(storeName(store))) : List.<String>of())
                    .iterator();
        } catch (RuntimeException error) {
            throw QueryException.raise(error);
        }
    }

    private String storeName(DocumentSource store) {
        String inStore = StoreUris.within(uri, uri);
        String path = inStore != null ? StoreUris.unescaped(inStore) : ModuleUris.pathOf(uri);
        return path.startsWith("/") && store.uris(List.of(path)).isEmpty() ? path.substring(1) : path;
    }

    @Override
    public Iterator<? extends Resource> getResources(XPathContext context) throws XPathException {
        List<Resource> documents = new ArrayList<>();
        for (Iterator<String> members = getResourceURIs(context); members.hasNext(); ) {
            Watchdog.unwindIfStopped();
            if (resources.document(members.next(), uri) instanceof NodeInfo document) {
                documents.add(new XmlResource(document));
            }
        }
        return documents.iterator();
    }

    @Override
    public boolean isStable(XPathContext context) {
        return false;
    }
}
