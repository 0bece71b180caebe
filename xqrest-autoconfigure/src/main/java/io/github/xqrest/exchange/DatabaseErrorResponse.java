package io.github.xqrest.exchange;

import io.github.xqrest.work.DatabaseException;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.web.ErrorResponseException;

/** A {@link DatabaseException} in the form in which the application sees it: in its advice, and from {@code XQueryClient}. */
@SuppressWarnings("serial")
public final class DatabaseErrorResponse extends ErrorResponseException {
    public DatabaseErrorResponse(DatabaseException failure) {
        super(
                statusOf(failure),
                ProblemDetail.forStatusAndDetail(statusOf(failure), failure.getMessage()),
                failure.getCause());
    }

    private static HttpStatus statusOf(DatabaseException failure) {
        return switch (failure.reason()) {
            case INVALID_INPUT -> HttpStatus.BAD_REQUEST;
            case CONFLICT -> HttpStatus.CONFLICT;
            case ROLLBACK_ONLY -> HttpStatus.INTERNAL_SERVER_ERROR;
            case UNAVAILABLE -> HttpStatus.SERVICE_UNAVAILABLE;
        };
    }

    @Override
    public String getMessage() {
        return String.valueOf(getBody().getDetail());
    }
}
