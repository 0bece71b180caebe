package io.github.xqrest.web;

import io.github.xqrest.work.Work;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.PrintWriter;

/** Ends the request's work just before the target of a forward, which may be Java code, starts to answer. */
final class CommittingResponse extends HttpServletResponseWrapper {
    private final Work work;

    CommittingResponse(HttpServletResponse response, Work work) {
        super(response);
        this.work = work;
    }

    void finishWork(int status) {
        if (status < 400) {
            work.commit();
        } else {
            work.rollBack();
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
