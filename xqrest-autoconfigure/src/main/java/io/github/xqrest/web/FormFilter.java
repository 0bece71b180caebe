package io.github.xqrest.web;

import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.exchange.RequestBody;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRegistration;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.function.Supplier;
import org.springframework.boot.servlet.filter.OrderedFilter;
import org.springframework.core.Ordered;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.multipart.MultipartRequest;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.util.ServletRequestPathUtils;

/**
 * Takes over the forms and multipart bodies that are meant for XQuery routes, before the container or Spring parses
 * them under limits of their own. Forms for Java controllers pass untouched.
 */
public final class FormFilter implements Filter, Ordered {
    /** Runs before Spring's hidden-method and form-content filters, which read the body. */
    private static final int ORDER = OrderedFilter.REQUEST_WRAPPER_FILTER_MAX_ORDER - 10_100;

    private final Supplier<XQueryHandlerMapping> mapping;

    private final MessageConverters converters;

    /** Takes a supplier because the container makes its filters before the rest of the application. */
    public FormFilter(Supplier<XQueryHandlerMapping> mapping, MessageConverters converters) {
        this.mapping = SingletonSupplier.of(mapping);

        this.converters = converters;
    }

    @Override
    public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        try {
            takeOverForm(servletRequest, response, chain);
        } finally {
            RequestBody body = servletRequest.getDispatcherType() == DispatcherType.REQUEST
                    ? RequestBody.existing(servletRequest)
                    : null;
            if (body != null) {
                body.release();
            }
        }
    }

    private void takeOverForm(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        if (!(servletRequest instanceof HttpServletRequest request)
                || request.getDispatcherType() != DispatcherType.REQUEST) {
            chain.doFilter(servletRequest, response);
            return;
        }
        if (!RequestBody.isForm(request)) {
            boolean guardMayRead =
                    RequestBody.isAnnounced(request) && mapping.get().guardsJava(request);
            chain.doFilter(guardMayRead ? new CachedBodyRequest(request) : request, response);
            return;
        }
        if (request instanceof MultipartRequest || !isOurs(request)) {
            chain.doFilter(request, response);
            return;
        }
        RequestBody body = mapping.get().bodyOf(request);
        try {
            body.checkDeclaredSize();
            chain.doFilter(FormRequest.wrap(request, body), response);
        } catch (HttpError readByAnotherFilter) {
            XQueryExceptionResolver.send(readByAnotherFilter, request, (HttpServletResponse) response, converters);
        }
    }

    private static boolean isForDispatcherServlet(HttpServletRequest request) throws ClassNotFoundException {
        ServletContext container = request.getServletContext();
        ServletRegistration servlet =
                container.getServletRegistration(request.getHttpServletMapping().getServletName());
        // MockMvc registers no servlet.
        return servlet == null
                || DispatcherServlet.class.isAssignableFrom(
                        ClassUtils.forName(servlet.getClassName(), container.getClassLoader()));
    }

    private boolean isOurs(HttpServletRequest request) throws ServletException {
        try {
            return isForDispatcherServlet(request) && mapping.get().mayServe(request);
        } catch (IllegalArgumentException malformedPath) {
            return false;
        } catch (Exception error) {
            throw new ServletException(error);
        } finally {
            ServletRequestPathUtils.clearParsedRequestPath(request);
        }
    }

    @Override
    public int getOrder() {
        return ORDER;
    }
}
