package io.github.xqrest.functions.marklogic;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.QueryLog;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.functions.common.XsltArguments;
import io.github.xqrest.store.DocumentStore;
import java.util.List;
import org.springframework.core.io.Resource;

/** MarkLogic's function modules. */
public record MarkLogicLibraries(DocumentStore store) implements LibraryProvider {
    @Override
    public List<Library> libraries(LibraryContext context) {
        Xml xml = context.xml();

        BodyReader reader = context.reader();
        ResultWriter writer = context.writer();
        QueryLog log = context.log();
        XdmpContent content = new XdmpContent(xml, reader, writer);
        CtsFunctions cts = new CtsFunctions(store, xml);
        return List.of(
                new XdmpStoreFunctions(store, xml).library(),
                XdmpNodeFunctions.library(store, xml),
                XdmpHttpFunctions.library(xml),
                new XdmpUtilityFunctions(xml, log).library(),
                XdmpUtilityFunctions.semantics(),
                XdmpNameFunctions.library(),
                new XdmpQuoteFunctions(xml, reader, writer).library(),
                new XdmpZipFunctions(content).library(),
                new XdmpClientFunctions(context.http(), content).library(),
                XdmpCallFunctions.inScope(),
                XdmpCallFunctions.forWrittenNames(),
                XdmpHashFunctions.library(),
                new XdmpCallFunctions(new XsltArguments(xml, context.resources())).library(),
                XdmpJsonFunctions.library(reader, writer),
                cts.library(),
                new CtsHighlightFunctions(cts, xml).library(),
                new CtsQueryFunctions(xml).library(),
                new CtsLexiconFunctions(store, xml).library(),
                new SearchFunctions(store, xml).library());
    }

    @Override
    public List<Resource> modules() {
        return List.of(XdmpJsonFunctions.module(), SearchFunctions.translations());
    }
}
