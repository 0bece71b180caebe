package io.github.xqrest.functions.marklogic;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.store.DocumentStore;
import java.util.List;
import org.springframework.core.io.Resource;

/** MarkLogic's function modules. */
public record MarkLogicLibraries(DocumentStore store) implements LibraryProvider {
    @Override
    public List<Library> libraries(LibraryContext context) {
        Xml xml = context.xml();
        XdmpContent content = new XdmpContent(xml, context.reader(), context.text());
        CtsFunctions cts = new CtsFunctions(store, xml);
        return List.of(
                new XdmpStoreFunctions(store, xml).library(),
                new XdmpNodeFunctions(store, xml).library(),
                new XdmpHttpFunctions(xml).library(),
                new XdmpUtilityFunctions(xml, context.log()).library(),
                XdmpUtilityFunctions.semantics(),
                XdmpNameFunctions.library(),
                new XdmpQuoteFunctions(xml, context.reader(), context.writer()).library(),
                new XdmpZipFunctions(content).library(),
                new XdmpHttpClientFunctions(context.http(), content).library(),
                XdmpCallFunctions.inScope(),
                XdmpCallFunctions.forWrittenNames(),
                XdmpHashFunctions.library(),
                new XdmpSpawnFunctions(context.jobs()).library(),
                new XdmpCallFunctions(context.xslt()).library(),
                new XdmpJsonFunctions(context).library(),
                cts.library(),
                new CtsHighlightFunctions(store, xml).library(),
                new CtsQueryFunctions(xml).library(),
                new CtsLexiconFunctions(store, xml).library(),
                new CtsWordFunctions(store).library(),
                CtsFunctions.ranks(),
                new SearchFunctions(store, xml).library());
    }

    @Override
    public List<Resource> modules() {
        return List.of(XdmpJsonFunctions.module(), SearchFunctions.translations());
    }
}
