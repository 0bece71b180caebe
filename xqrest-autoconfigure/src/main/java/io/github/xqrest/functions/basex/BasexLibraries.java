package io.github.xqrest.functions.basex;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.QueryLog;
import io.github.xqrest.functions.common.Converters;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.functions.common.XsltArguments;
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
        Resources resources = context.resources();
        BodyReader reader = context.reader();
        ResultWriter writer = context.writer();
        QueryLog log = context.log();
        List<Library> libraries =
                new ArrayList<>(new FetchFunctions(context.http(), xml, resources, reader).libraries());
        Collections.addAll(
                libraries,
                new DbFunctions(store, xml, resources, writer).library(),
                new DbCatalogFunctions(store, xml).library(),
                HashFunctions.library(),
                ConvertFunctions.library(),
                new ArchiveFunctions(xml, resources).library(),
                UpdateFunctions.library(),
                new EvalFunctions(xml, resources).library(),
                new ValidateFunctions(xml, resources).library(),
                Converters.json(Namespaces.basex("json"), reader, writer),
                CsvFunctions.library(reader),
                HtmlFunctions.library(reader),
                new XsltFunctions(new XsltArguments(xml, resources)).library(),
                RandomFunctions.library(),
                AdminFunctions.library(log),
                ProfFunctions.library(log),
                UtilFunctions.library(xml),
                new InspectFunctions(xml).library(),
                UserFunctions.library(accounts, xml));
        return libraries;
    }
}
