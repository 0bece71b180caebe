package io.github.xqrest.web;

import io.github.xqrest.exchange.RequestState;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.PrintWriter;

/** Ends the request's work just before the target of a forward, which may be Java code, starts to answer. */
final class CommittingResponse extends HttpServletResponseWrapper {
    private final RequestState state;

    CommittingResponse(HttpServletResponse response, RequestState state) {
        super(response);
        this.state = state;
    }

    void finishWork(int status) {
        if (status < 400) {
            state.commit();
        } else {
            state.rollBack();
        }
    }

    @Override
    public ServletOutputStream getOutputStream() throws IOException {
        finishWork(getStatus());
        return super.getOutputStream();
    }

    @Override
    public PrintWriter getWriter() throws IOException {
        finishWork(getStatus());
        return super.getWriter();
    }

    @Override
    public void flushBuffer() throws IOException {
        finishWork(getStatus());
        super.flushBuffer();
    }

    @Override
    public void sendRedirect(String location) throws IOException {
        finishWork(SC_FOUND);
        super.sendRedirect(location);
    }

    @Override
    public void sendError(int status) throws IOException {
        finishWork(status);
        super.sendError(status);
    }

    @Override
    public void sendError(int status, String message) throws IOException {
        finishWork(status);
        super.sendError(status, message);
    }
}
