package io.github.xqrest.functions.exist;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.QueryLog;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.functions.common.XsltArguments;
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
        Resources resources = context.resources();
        BodyReader reader = context.reader();
        QueryLog log = context.log();
        List<Library> libraries = new ArrayList<>(SystemFunctions.libraries(resources.deployed()));
        Collections.addAll(
                libraries,
                new XmldbFunctions(store, resources, xml, accounts).library(),
                new ExistUtilFunctions(store, resources, xml, log).library(reader),
                new ExistEvalFunctions(resources).library(),
                ExistRequestFunctions.library(xml),
                ResponseFunctions.library(xml),
                ExistSessionFunctions.library(xml),
                new TransformFunctions(new XsltArguments(xml, resources), resources, xml).library(),
                SecurityFunctions.library(xml),
                NgramFunctions.library(),
                ConsoleFunctions.library(log));
        return libraries;
    }
}
