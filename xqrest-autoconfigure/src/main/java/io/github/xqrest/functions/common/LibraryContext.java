package io.github.xqrest.functions.common;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.QueryLog;
import io.github.xqrest.functions.ValueText;
import io.github.xqrest.functions.http.HttpSender;
import io.github.xqrest.jobs.queue.JobWaiter;

/** The services of one engine, which a {@link LibraryProvider} builds its libraries on. */
public record LibraryContext(
        Xml xml,
        Resources resources,
        BodyReader reader,
        ResultWriter writer,
        HttpSender http,
        JobWaiter jobs,
        ValueCaches caches) {
    public ValueText text() {
        return new ValueText(xml, writer);
    }

    public QueryLog log() {
        return new QueryLog(text());
    }

    public XsltArguments xslt() {
        return new XsltArguments(xml, resources);
    }
}
