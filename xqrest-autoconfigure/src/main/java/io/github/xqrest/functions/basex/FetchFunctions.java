package io.github.xqrest.functions.basex;

import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Markup;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.update.Updater;
import io.github.xqrest.engine.update.WorkContext;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.common.Converters;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.http.HttpClientErrors;
import io.github.xqrest.functions.http.HttpSender;
import io.github.xqrest.functions.http.OutgoingRequest;
import java.nio.charset.Charset;
import java.util.List;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** BaseX's {@code fetch:} module, and the {@code doc} functions of its formats. They read a URL, a file or a stored document. */
record FetchFunctions(LibraryContext context) {
    List<Library> libraries() {
        Library fetch = new Library(Namespaces.basex("fetch"))
                .returningOnlyData()
                .read(
                        "binary($source as xs:string) as xs:base64Binary",
                        call -> Values.binary(read(call, false).bytes()))
                .read(
                        "text($source as xs:string[, $encoding as xs:string?]) as xs:string",
                        call -> Values.string(text(call, call.optionalString(1))))
                .read(
                        "content-type($source as xs:string) as xs:string",
                        call -> Values.string(read(call, false).type().toString()));
        for (String name : List.of("doc", "xml")) {
            fetch.read(name + "($source as xs:string[, $options as map(*)?]) as document-node()", this::document);
        }
        for (String name : List.of("binary-doc", "xml-binary")) {
            fetch.read(
                    name + "($value as xs:anyAtomicType[, $options as map(*)?]) as document-node()",
                    call -> converted(
                            parsed(new Rendered(MediaType.APPLICATION_XML, Binaries.of(call, 0))),
                            call,
                            call.baseUri()));
        }
        return List.of(fetch, docOf(Format.JSON), docOf(Format.CSV), docOf(Format.HTML));
    }

    private Library docOf(Format format) {
        return new Library(Namespaces.basex(format.label()))
                .returningOnlyData()
                .read("doc($source as xs:string?[, $options as item()?]) as item()?", call -> {
                    Options options = Options.ofArgument(format, call.optionalItem(1));
                    if (call.isEmpty(0)) {
                        return Values.EMPTY;
                    }
                    Rendered file = read(call, true);
                    Charset charset = options.charset() != null
                            ? options.charset()
                            : file.type().getCharset();
                    String text =
                            Encodings.decode(file.bytes(), Encodings.detect(file.bytes(), charset, format.markup()));
                    return Converters.parse(text, format, options, context.reader());
                });
    }

    private String text(Call call, @Nullable String encoding) {
        Rendered file = read(call, true);
        return Encodings.file(
                file.bytes(),
                encoding != null ? Encodings.named(encoding) : file.type().getCharset());
    }

    private NodeInfo document(Call call) {
        if (isUrl(call)) {
            return converted(
                    parsed(read(call, false)),
                    call,
                    OutgoingRequest.uri(call.string(0)).toString());
        }
        if (context.resources().document(call.string(0), call.baseUri()) instanceof NodeInfo document) {
            // Return a copy, so that an update does not reach the file.
            return converted(Updater.copyOf(document, context.xml()), call, call.baseUri());
        }
        throw missing(call, "");
    }

    private NodeInfo parsed(Rendered file) {
        Encodings.Encoding encoding = Encodings.detect(file.bytes(), file.type().getCharset(), Markup.XML);
        return context.xml().parser().parse(file.bytes(), encoding, memory -> {});
    }

    private NodeInfo converted(NodeInfo document, Call call, String base) {
        return new ImportOptions("fetch:doc", call.entries(1))
                .onlyForTrees()
                .applyTo(document, base, context.resources(), context.xml());
    }

    private static boolean isUrl(Call call) {
        return call.string(0).matches("(?is)https?://.*");
    }

    private Rendered read(Call call, boolean asText) {
        if (!isUrl(call)) {
            byte[] bytes = asText
                    ? context.resources().bytes(call.string(0), call.baseUri())
                    : context.resources().bytesAsPut(call.string(0), call.baseUri());
            if (bytes == null) {
                throw missing(call, "");
            }
            return new Rendered(Format.typeOfFile(call.string(0)), bytes);
        }
        WorkContext.of(call).markNotRetryable();
        HttpSender.Response received;
        try {
            received = context.http().send(OutgoingRequest.get(call.string(0)));
        } catch (QueryException failure) {
            throw HttpClientErrors.includes(failure) ? QueryException.of("fetch:open", failure.description()) : failure;
        }
        if (received.status() / 100 != 2) {
            throw missing(call, " The server has answered " + received.status() + ".");
        }
        return new Rendered(received.type(), received.body());
    }

    private static QueryException missing(Call call, String more) {
        return QueryException.of(
                "fetch:open", "There is nothing to read at " + call.string(0).replaceFirst("\\?.*", "") + "." + more);
    }
}
