package io.github.xqrest.functions.http;

import io.github.xqrest.engine.QueryException;

/** The errors of the EXPath HTTP Client, whose codes start with {@code HC}. */
public final class HttpClientErrors {
    private HttpClientErrors() {}

    static QueryException of(String code, String description) {
        return QueryException.of("experr:" + code, description);
    }

    /** Returns false for other errors that sending can raise, such as an exceeded limit or a refusal by the resource policy. */
    public static boolean includes(QueryException error) {
        return error.code().getLocalPart().startsWith("HC");
    }
}
