package io.github.xqrest.web;

import io.github.xqrest.work.UnitOfWork;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.web.ErrorResponse;
import org.springframework.web.context.request.async.WebAsyncManager;
import org.springframework.web.context.request.async.WebAsyncUtils;

/**
 * Wraps a response that Java code writes, such as the target of a forward. It ends the request's unit of work at the last moment at
 * which the status can still change.
 */
final class CommittingResponse extends HttpServletResponseWrapper {
    private static final int MAX_BYTES_PER_CHAR = 4;
    private static final long POLL_NANOS = 1_000_000;

    private final UnitOfWork work;
    private final Committer committer;
    private final Thread owner = Thread.currentThread();
    private final CompletableFuture<Integer> statusOfOtherThread = new CompletableFuture<>();
    /** Completes when the unit of work has ended, with true if writes were lost, so that a 2xx status would be wrong. */
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    private long buffered;

    CommittingResponse(HttpServletResponse response, UnitOfWork work, Committer committer) {
        super(response);
        this.work = work;
        this.committer = committer;
    }

    /** Called when the Java code has returned. Only this thread can end the transaction, so it waits for an asynchronous result. */
    void finish(HttpServletRequest request) {
        if (!request.isAsyncStarted()) {
            settleStatus();
            return;
        }
        WebAsyncManager async = WebAsyncUtils.getAsyncManager(request);
        long deadline = System.nanoTime() + work.deadline().timeLeft().toNanos();
        int status = work.hasWritten() ? 0 : SC_OK;
        while (status == 0) {
            LockSupport.parkNanos(POLL_NANOS);
            status = async.hasConcurrentResult()
                    ? statusOf(async.getConcurrentResult())
                    : statusOfOtherThread.getNow(System.nanoTime() - deadline > 0 ? SC_SERVICE_UNAVAILABLE : 0);
        }
        try {
            endWork(status);
        } catch (RuntimeException notCommitted) {
            // Another thread writes the response now, so the failure can only be logged.
            LoggerFactory.getLogger(CommittingResponse.class)
                    .error("The commit before an asynchronous answer failed", notCommitted);
        }
    }

    private int statusOf(@Nullable Object result) {
        if (result instanceof ResponseEntity<?> entity) {
            return entity.getStatusCode().value();
        }
        return result instanceof Throwable || result instanceof ErrorResponse || result instanceof ProblemDetail
                ? SC_INTERNAL_SERVER_ERROR
                : getStatus();
    }

    private void endWork(int status) {
        if (Thread.currentThread() != owner) {
            statusOfOtherThread.complete(status);
            return;
        }
        boolean lost = true;
        try {
            if (status < SC_BAD_REQUEST && Committer.effectiveStatus(status, work) == status) {
                committer.commit(work, this, () -> 0);
            } else {
                work.abandon();
            }
            lost = work.undidWrites();
        } catch (RuntimeException notCommitted) {
            if (!isCommitted()) {
                reset();
            }
            throw notCommitted;
        } finally {
            ended.complete(lost);
        }
    }

    private void settleStatus() {
        if (!ended.isDone()) {
            endWork(getStatus());
        }
        if (ended.join() && getStatus() < SC_MULTIPLE_CHOICES) {
            setStatus(SC_INTERNAL_SERVER_ERROR);
        }
    }

    /** Ends the unit of work before the buffer fills or a declared length is reached, because the container then sends the status. */
    private void beforeWriting(int bytes) throws IOException {
        if (ended.isDone()) {
            settleStatus();
            return;
        }
        buffered += bytes;
        if (buffered >= getBufferSize() || containsHeader(HttpHeaders.CONTENT_LENGTH)) {
            flushBuffer();
        }
    }

    @Override
    public ServletOutputStream getOutputStream() throws IOException {
        ServletOutputStream out = super.getOutputStream();
        return new ServletOutputStream() {
            @Override
            public void write(int octet) throws IOException {
                beforeWriting(1);
                out.write(octet);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                beforeWriting(length);
                out.write(bytes, offset, length);
            }

            @Override
            public void flush() throws IOException {
                settleStatus();
                out.flush();
            }

            @Override
            public void close() throws IOException {
                settleStatus();
                out.close();
            }

            @Override
            public boolean isReady() {
                return out.isReady();
            }

            @Override
            public void setWriteListener(WriteListener listener) {
                out.setWriteListener(listener);
            }
        };
    }

    @Override
    public PrintWriter getWriter() throws IOException {
        PrintWriter out = super.getWriter();
        return new PrintWriter(new Writer() {
            @Override
            public void write(char[] characters, int offset, int length) throws IOException {
                beforeWriting(length * MAX_BYTES_PER_CHAR);
                out.write(characters, offset, length);
            }

            @Override
            public void flush() {
                settleStatus();
                out.flush();
            }

            @Override
            public void close() {
                settleStatus();
                out.close();
            }
        });
    }

    @Override
    public void flushBuffer() throws IOException {
        settleStatus();
        super.flushBuffer();
    }

    @Override
    public void sendRedirect(String location) throws IOException {
        endWork(SC_FOUND);
        super.sendRedirect(location);
    }

    @Override
    public void sendRedirect(String location, int status) throws IOException {
        sendRedirect(location, status, true);
    }

    @Override
    public void sendRedirect(String location, boolean clearBuffer) throws IOException {
        sendRedirect(location, SC_FOUND, clearBuffer);
    }

    @Override
    public void sendRedirect(String location, int status, boolean clearBuffer) throws IOException {
        endWork(status);
        super.sendRedirect(location, status, clearBuffer);
    }

    @Override
    public void sendError(int status) throws IOException {
        endWork(status);
        super.sendError(status);
    }

    @Override
    public void sendError(int status, String message) throws IOException {
        endWork(status);
        super.sendError(status, message);
    }
}
