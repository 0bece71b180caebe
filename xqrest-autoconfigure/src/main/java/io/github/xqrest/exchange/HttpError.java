package io.github.xqrest.exchange;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.work.DatabaseException;
import java.util.function.Supplier;
import net.sf.saxon.value.IntegerValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;
import org.springframework.web.ErrorResponseException;

/** An answer with an error status. Its detail is meant for the client, so it names no file and no code. */
@SuppressWarnings("serial")
public final class HttpError extends ErrorResponseException {
    private boolean codeNotLoaded;

    public HttpError(int status, @Nullable String detail) {
        this(status, detail, null);
    }

    public HttpError(int status, @Nullable String detail, @Nullable Throwable cause) {
        super(
                HttpStatusCode.valueOf(status),
                ProblemDetail.forStatusAndDetail(HttpStatusCode.valueOf(status), detail),
                cause);
    }

    /** Creates the error that answers in place of code that did not load. */
    public static HttpError codeNotLoaded(int status, @Nullable String detail) {
        HttpError error = new HttpError(status, detail);
        error.codeNotLoaded = true;
        return error;
    }

    public boolean isCodeNotLoaded() {
        return codeNotLoaded;
    }

    public static HttpError badRequest(String detail) {
        return new HttpError(400, detail);
    }

    /** Creates a 503 with Retry-After, for a valid request that is likely to succeed a moment later. */
    public static HttpError busy(String detail, @Nullable Throwable cause) {
        HttpError error = new HttpError(503, detail, cause);
        error.getHeaders().set(HttpHeaders.RETRY_AFTER, "2");
        return error;
    }

    /** Runs code that reads the client's input, and turns an XQuery error in that code into a 400. */
    public static <T extends @Nullable Object> T orBadRequest(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (QueryException fault) {
            throw badRequest(fault.description());
        }
    }

    /** Returns the status that an XQuery error carries as its value, as errors of {@code web:error} do, or else 0. */
    public static int statusOf(QueryException error) {
        if (error.code().getURI().equals(Namespaces.XQREST)
                && error.code().getLocalPart().equals("forbidden")) {
            return 403;
        }
        long lowest = error.code().getURI().equals(Namespaces.REST) ? 200 : 400;
        double status = error.value().head() instanceof IntegerValue number ? number.getDoubleValue() : 0;
        return status >= lowest && status <= 599 ? (int) status : 0;
    }

    /** Returns whether an XQuery error wraps a Java exception that has its own status. No XQuery error handler gets such an error. */
    public static boolean hasOwnStatus(QueryException error) {
        return error.getCause() instanceof ErrorResponseException || error.getCause() instanceof DatabaseException;
    }

    @Override
    public String getMessage() {
        return requireNonNullElse(getBody().getDetail(), getStatusCode().toString());
    }

    /** Returns the reason phrase, or the empty string for an unknown status. */
    public static String phraseOf(int status) {
        HttpStatus known = HttpStatus.resolve(status);
        return known == null ? "" : known.getReasonPhrase();
    }
}
