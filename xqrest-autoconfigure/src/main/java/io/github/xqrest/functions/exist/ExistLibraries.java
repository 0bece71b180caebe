package io.github.xqrest.functions.exist;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.common.CachedValues;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.functions.web.Accounts;
import io.github.xqrest.store.DocumentStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** eXist's function modules. */
public record ExistLibraries(DocumentStore store, Accounts accounts) implements LibraryProvider {
    @Override
    public List<Library> libraries(LibraryContext context) {
        Xml xml = context.xml();
        List<Library> libraries =
                new ArrayList<>(SystemFunctions.libraries(context.resources().deployed()));
        Collections.addAll(
                libraries,
                new XmldbFunctions(store, accounts, context).library(),
                new ExistUtilFunctions(store, context).library(),
                new ExistEvalFunctions(context.resources()).library(),
                new ExistRequestFunctions(xml).library(),
                new ResponseFunctions(xml).library(),
                new ExistSessionFunctions(xml).library(),
                new TransformFunctions(context).library(),
                new SecurityFunctions(xml, accounts).library(),
                new CompressionFunctions(store, context).library(),
                NgramFunctions.library(),
                new SchedulerFunctions(context.jobs().queue(), context).library(),
                new ExistCacheFunctions(context.caches(), new CachedValues(context.caches(), xml), xml).library(),
                new LuceneFunctions(store, xml).library(),
                new LuceneFunctions(store, xml).withFocus(),
                new KwicFunctions(xml).library(),
                new ConsoleFunctions(context.log()).library());
        return libraries;
    }
}
