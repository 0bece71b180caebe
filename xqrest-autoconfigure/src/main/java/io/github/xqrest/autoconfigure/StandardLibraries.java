package io.github.xqrest.autoconfigure;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.exchange.Services;
import io.github.xqrest.functions.PropertyFunctions;
import io.github.xqrest.functions.PutFunction;
import io.github.xqrest.functions.QueryLog;
import io.github.xqrest.functions.SqlFunctions;
import io.github.xqrest.functions.ValueText;
import io.github.xqrest.functions.basex.AdminFunctions;
import io.github.xqrest.functions.basex.ArchiveFunctions;
import io.github.xqrest.functions.basex.ConvertFunctions;
import io.github.xqrest.functions.basex.CsvFunctions;
import io.github.xqrest.functions.basex.DbCatalogFunctions;
import io.github.xqrest.functions.basex.DbFunctions;
import io.github.xqrest.functions.basex.EvalFunctions;
import io.github.xqrest.functions.basex.FetchFunctions;
import io.github.xqrest.functions.basex.HashFunctions;
import io.github.xqrest.functions.basex.HtmlFunctions;
import io.github.xqrest.functions.basex.InspectFunctions;
import io.github.xqrest.functions.basex.JsonFunctions;
import io.github.xqrest.functions.basex.ProfFunctions;
import io.github.xqrest.functions.basex.RandomFunctions;
import io.github.xqrest.functions.basex.UpdateFunctions;
import io.github.xqrest.functions.basex.UtilFunctions;
import io.github.xqrest.functions.basex.ValidateFunctions;
import io.github.xqrest.functions.basex.XsltFunctions;
import io.github.xqrest.functions.exist.ConsoleFunctions;
import io.github.xqrest.functions.exist.ExistEvalFunctions;
import io.github.xqrest.functions.exist.ExistRequestFunctions;
import io.github.xqrest.functions.exist.ExistSessionFunctions;
import io.github.xqrest.functions.exist.ExistUtilFunctions;
import io.github.xqrest.functions.exist.NgramFunctions;
import io.github.xqrest.functions.exist.ResponseFunctions;
import io.github.xqrest.functions.exist.SecurityFunctions;
import io.github.xqrest.functions.exist.SystemFunctions;
import io.github.xqrest.functions.exist.TransformFunctions;
import io.github.xqrest.functions.exist.XmldbFunctions;
import io.github.xqrest.functions.expath.BinaryFunctions;
import io.github.xqrest.functions.expath.CryptoFunctions;
import io.github.xqrest.functions.expath.FileFunctions;
import io.github.xqrest.functions.expath.FileWriteFunctions;
import io.github.xqrest.functions.http.HttpFunctions;
import io.github.xqrest.functions.http.HttpSender;
import io.github.xqrest.functions.marklogic.CtsFunctions;
import io.github.xqrest.functions.marklogic.CtsHighlightFunctions;
import io.github.xqrest.functions.marklogic.CtsLexiconFunctions;
import io.github.xqrest.functions.marklogic.CtsQueryFunctions;
import io.github.xqrest.functions.marklogic.SearchFunctions;
import io.github.xqrest.functions.marklogic.XdmpCallFunctions;
import io.github.xqrest.functions.marklogic.XdmpClientFunctions;
import io.github.xqrest.functions.marklogic.XdmpContent;
import io.github.xqrest.functions.marklogic.XdmpHashFunctions;
import io.github.xqrest.functions.marklogic.XdmpHttpFunctions;
import io.github.xqrest.functions.marklogic.XdmpJsonFunctions;
import io.github.xqrest.functions.marklogic.XdmpNameFunctions;
import io.github.xqrest.functions.marklogic.XdmpNodeFunctions;
import io.github.xqrest.functions.marklogic.XdmpQuoteFunctions;
import io.github.xqrest.functions.marklogic.XdmpStoreFunctions;
import io.github.xqrest.functions.marklogic.XdmpUtilityFunctions;
import io.github.xqrest.functions.marklogic.XdmpZipFunctions;
import io.github.xqrest.functions.web.Accounts;
import io.github.xqrest.functions.web.CallerFunctions;
import io.github.xqrest.functions.web.RequestFunctions;
import io.github.xqrest.functions.web.SessionFunctions;
import io.github.xqrest.functions.web.UserFunctions;
import io.github.xqrest.functions.web.WebFunctions;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.transaction.Transactions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.springframework.core.env.PropertyResolver;
import org.springframework.core.io.Resource;

/** The function modules that every application has. */
final class StandardLibraries {
    private StandardLibraries() {}

    static List<Library> all(
            Services services,
            DocumentStore store,
            Transactions transactions,
            HttpSender http,
            Accounts accounts,
            PropertyResolver properties,
            List<String> readablePrefixes) {
        Xml xml = services.engine().xml();
        Resources resources = services.engine().resources();
        BodyReader reader = services.reader();
        ResultWriter writer = services.writer();
        QueryLog log = new QueryLog(new ValueText(xml, writer));
        XdmpContent content = new XdmpContent(xml, reader, writer);
        XsltFunctions xslt = new XsltFunctions(xml, resources);
        List<Library> libraries = new ArrayList<>(new FetchFunctions(http, xml, resources, reader).libraries());
        Collections.addAll(
                libraries,
                SqlFunctions.library(transactions),
                new PutFunction(store, xml, resources, writer).library(),
                PropertyFunctions.library(properties, readablePrefixes),
                WebFunctions.library(xml),
                RequestFunctions.library(xml),
                new SessionFunctions(xml).library(),
                CallerFunctions.library(xml),
                new FileFunctions(resources).library(),
                new FileWriteFunctions(xml, resources, writer).library(),
                new DbFunctions(store, xml, resources, writer).library(),
                new DbCatalogFunctions(store, xml).library(),
                new HttpFunctions(http, xml, resources, reader, writer).library(),
                BinaryFunctions.library(),
                CryptoFunctions.library(),
                HashFunctions.library(),
                ConvertFunctions.library(),
                new ArchiveFunctions(xml, resources).library(),
                UpdateFunctions.library(),
                new EvalFunctions(xml, resources).library(),
                new ValidateFunctions(xml, resources).library(),
                JsonFunctions.library(reader, writer),
                CsvFunctions.library(reader),
                HtmlFunctions.library(reader),
                xslt.library(),
                RandomFunctions.library(),
                AdminFunctions.library(log),
                ProfFunctions.library(log),
                UtilFunctions.library(xml),
                new InspectFunctions(xml).library(),
                UserFunctions.library(accounts, xml),
                new XmldbFunctions(store, resources, xml, accounts).library(),
                new ExistUtilFunctions(store, resources, xml, log).library(reader),
                new ExistEvalFunctions(resources).library(),
                ExistRequestFunctions.library(xml),
                ResponseFunctions.library(xml),
                ExistSessionFunctions.library(xml),
                new TransformFunctions(xslt, resources, xml).library(),
                SecurityFunctions.library(xml),
                NgramFunctions.library(),
                ConsoleFunctions.library(log),
                new XdmpStoreFunctions(store, xml).library(),
                XdmpNodeFunctions.library(store, xml),
                XdmpHttpFunctions.library(xml),
                new XdmpUtilityFunctions(xml, log).library(),
                XdmpUtilityFunctions.semantics(),
                XdmpNameFunctions.library(),
                new XdmpQuoteFunctions(xml, reader, writer).library(),
                new XdmpZipFunctions(content).library(),
                new XdmpClientFunctions(http, content).library(),
                XdmpCallFunctions.inScope(),
                XdmpCallFunctions.forWrittenNames(),
                XdmpHashFunctions.library(),
                new XdmpCallFunctions(xslt).library(),
                XdmpJsonFunctions.library(reader, writer),
                new CtsFunctions(store, xml).library(),
                new CtsHighlightFunctions(new CtsFunctions(store, xml), xml).library(),
                new CtsQueryFunctions(xml).library(),
                new CtsLexiconFunctions(store, xml).library(),
                new SearchFunctions(store, xml).library());
        libraries.addAll(SystemFunctions.libraries(resources.deployed()));
        return libraries;
    }

    /** Those that are written in XQuery, and have to be imported. */
    static List<Resource> modules() {
        return List.of(XdmpJsonFunctions.module(), SearchFunctions.translations());
    }
}
