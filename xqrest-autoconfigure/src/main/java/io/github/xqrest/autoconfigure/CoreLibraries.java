package io.github.xqrest.autoconfigure;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.IndexFunctions;
import io.github.xqrest.functions.PropertyFunctions;
import io.github.xqrest.functions.PutFunction;
import io.github.xqrest.functions.SqlFunctions;
import io.github.xqrest.functions.common.BackgroundFunctions;
import io.github.xqrest.functions.common.Converters;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.functions.common.NewerMapFunctions;
import io.github.xqrest.functions.common.NewerSequenceFunctions;
import io.github.xqrest.functions.common.NewerTextFunctions;
import io.github.xqrest.functions.common.TestFunctions;
import io.github.xqrest.functions.expath.BinaryFunctions;
import io.github.xqrest.functions.expath.CryptoFunctions;
import io.github.xqrest.functions.expath.FileFunctions;
import io.github.xqrest.functions.expath.FileWriteFunctions;
import io.github.xqrest.functions.http.HttpFunctions;
import io.github.xqrest.functions.text.FullTextFunctions;
import io.github.xqrest.functions.web.CurrentUserFunctions;
import io.github.xqrest.functions.web.RequestFunctions;
import io.github.xqrest.functions.web.SessionFunctions;
import io.github.xqrest.functions.web.WebFunctions;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.transaction.Transactions;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.core.env.PropertyResolver;

/** The function modules that every application has: xqrest's own, those of RESTXQ, and EXPath's. */
record CoreLibraries(
        DocumentStore store, Transactions transactions, PropertyResolver properties, List<String> readablePrefixes)
        implements LibraryProvider {
    @Override
    public List<Library> libraries(LibraryContext context) {
        Xml xml = context.xml();
        Resources resources = context.resources();
        BodyReader reader = context.reader();
        ResultWriter writer = context.writer();
        return Stream.concat(
                        Stream.concat(
                                NewerMapFunctions.libraries().stream(),
                                new TestFunctions(context).libraries().stream()),
                        Stream.of(
                                NewerSequenceFunctions.library(),
                                new NewerTextFunctions(context).library(),
                                Converters.serialize(context),
                                SqlFunctions.library(transactions),
                                IndexFunctions.library(store),
                                new BackgroundFunctions(context.jobs()).library(),
                                new FullTextFunctions(store, resources).library(),
                                new PutFunction(store, xml, resources, writer).library(),
                                PropertyFunctions.library(properties, readablePrefixes),
                                WebFunctions.library(xml),
                                RequestFunctions.library(xml),
                                new SessionFunctions(xml).library(),
                                CurrentUserFunctions.library(xml),
                                new FileFunctions(resources, xml.profile()).library(),
                                new FileWriteFunctions(xml, resources, writer).library(),
                                new HttpFunctions(context.http(), xml, resources, reader, writer).library(),
                                BinaryFunctions.library(),
                                CryptoFunctions.library()))
                .toList();
    }
}
