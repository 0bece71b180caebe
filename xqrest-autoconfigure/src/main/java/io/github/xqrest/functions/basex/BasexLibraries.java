package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.common.CachedValues;
import io.github.xqrest.functions.common.Converters;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.functions.web.Accounts;
import io.github.xqrest.store.DocumentStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** BaseX's function modules. */
public record BasexLibraries(DocumentStore store, Accounts accounts) implements LibraryProvider {
    @Override
    public List<Library> libraries(LibraryContext context) {
        Xml xml = context.xml();
        List<Library> libraries = new ArrayList<>(new FetchFunctions(context).libraries());
        Collections.addAll(
                libraries,
                new DbFunctions(store, context).library(),
                new DbCatalogFunctions(store, xml).library(),
                new DbInfoFunctions(
                                store,
                                xml,
                                context.resources(),
                                context.jobs().queue().capacity())
                        .library(),
                new FtFunctions(store, xml).library(),
                HashFunctions.library(),
                ConvertFunctions.library(),
                new ArchiveFunctions(xml, context.resources()).library(),
                UpdateFunctions.library(),
                new JobFunctions("job", context.jobs(), context).library(),
                new JobFunctions("jobs", context.jobs(), context).library(),
                new StoreFunctions(store, xml).library(),
                new CacheFunctions(context.caches(), new CachedValues(context.caches(), xml)).library(),
                new EvalFunctions(xml, context.resources()).library(),
                new ValidateFunctions(xml, context.resources()).library(),
                Converters.json(Namespaces.basex("json"), context),
                new CsvFunctions(context).library(),
                new HtmlFunctions(context).library(),
                new XsltFunctions(context.xslt()).library(),
                RandomFunctions.library(),
                new AdminFunctions(context.log()).library(),
                new ProfFunctions(context.log()).library(),
                new UtilFunctions(xml).library(),
                new InspectFunctions(xml).library(),
                new UserFunctions(accounts, xml).library());
        return libraries;
    }
}
