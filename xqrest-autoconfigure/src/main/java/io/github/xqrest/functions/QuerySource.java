package io.github.xqrest.functions;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** The text of a query to evaluate, and its base URI. */
public record QuerySource(String text, URI base) {
    /** Returns null if the reference names no resource. */
    public static @Nullable QuerySource read(String reference, Call call, Resources resources) {
        URI uri = Resources.resolve(reference, call.baseUri());
        byte[] bytes = resources.bytes(reference, call.baseUri());
        return bytes == null
                ? null
                : new QuerySource(
                        CompileException.raising(() -> ModuleSource.read(uri, bytes))
                                .text(),
                        uri);
    }

    public static QuerySource written(String text, Call call) {
        return new QuerySource(text, URI.create(call.baseUri()));
    }
}
