package io.github.xqrest.web;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.webmvc.autoconfigure.error.AbstractErrorController;
import org.springframework.core.Ordered;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.HttpRequestMethodNotSupportedException;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.handler.AbstractHandlerMapping;
import org.springframework.web.servlet.resource.ResourceUrlProvider;

/** Asks the rest of the Spring application whether it serves a request, because Java wins over XQuery. */
final class JavaHandlers {
    /** These orders span router functions, annotated controllers and view controllers. The welcome page and static files come later. */
    static final int FIRST_CONTROLLER_ORDER = -1;

    private static final int LAST_CONTROLLER_ORDER = 1;

    private final Supplier<List<AbstractHandlerMapping>> all;
    private final Supplier<List<AbstractHandlerMapping>> mappings;
    private final ObjectProvider<ResourceUrlProvider> staticResources;

    JavaHandlers(
            Supplier<List<AbstractHandlerMapping>> javaMappings, ObjectProvider<ResourceUrlProvider> staticResources) {
        this.all = SingletonSupplier.of(javaMappings);
        this.mappings = SingletonSupplier.of(() -> all.get().stream()
                .filter(mapping -> mapping.getOrder() >= FIRST_CONTROLLER_ORDER
                        && mapping.getOrder() < Ordered.LOWEST_PRECEDENCE - 1)
                .toList());
        this.staticResources = staticResources;
    }

    boolean hasController(HttpServletRequest request) throws Exception {
        return anyServes(request, order -> order <= LAST_CONTROLLER_ORDER);
    }

    /** Whether the controller for the request is Spring Boot's for errors, which no client has reason to ask for by its path. */
    boolean hasOnlyErrorController(HttpServletRequest request) throws Exception {
        HandlerExecutionChain chain = request.getDispatcherType() == DispatcherType.ERROR ? null : firstChain(request);
        return chain != null
                && chain.getHandler() instanceof HandlerMethod method
                && AbstractErrorController.class.isAssignableFrom(method.getBeanType());
    }

    boolean hasFallbackHandler(HttpServletRequest request) throws Exception {
        String pathWithinApplication =
                Pipeline.requestPath(request).pathWithinApplication().value();
        return anyServes(request, order -> order > LAST_CONTROLLER_ORDER)
                || staticResources.stream().anyMatch(files -> files.getForLookupPath(pathWithinApplication) != null);
    }

    /** Returns the chain of the first mapping that serves the request, or null if none does. */
    @Nullable
    HandlerExecutionChain firstChain(HttpServletRequest request) throws Exception {
        for (AbstractHandlerMapping mapping : all.get()) {
            HandlerExecutionChain chain = chainOf(mapping, request);
            if (chain != null) {
                return chain;
            }
        }
        return null;
    }

    /** Returns the methods that controllers accept on the request's path, or null if a controller accepts any method. */
    @Nullable
    Set<String> methods(HttpServletRequest request) throws Exception {
        HttpServletRequest unheardOf = new HttpServletRequestWrapper(request) {
            @Override
            public String getMethod() {
                return "UNHEARD-OF";
            }
        };
        Set<String> methods = new TreeSet<>();
        for (AbstractHandlerMapping mapping : mappings.get()) {
            try {
                if (mapping.getOrder() <= LAST_CONTROLLER_ORDER && mapping.getHandler(unheardOf) != null) {
                    return null;
                }
            } catch (HttpRequestMethodNotSupportedException refused) {
                methods.addAll(List.of(requireNonNullElse(refused.getSupportedMethods(), new String[0])));
            } catch (ServletException otherType) {
                return null;
            }
        }
        return methods;
    }

    private boolean anyServes(HttpServletRequest request, IntPredicate orders) throws Exception {
        for (AbstractHandlerMapping mapping : mappings.get()) {
            if (orders.test(mapping.getOrder()) && chainOf(mapping, request) != null) {

                return true;
            }
        }
        return false;
    }

    private static @Nullable HandlerExecutionChain chainOf(AbstractHandlerMapping mapping, HttpServletRequest request)
            throws Exception {
        try {
            return mapping.getHandler(request);
        } catch (ServletException otherMethodOrType) {
            return null;
        }
    }
}
