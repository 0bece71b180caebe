package io.github.xqrest.web;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.handler.AbstractHandlerMapping;
import org.springframework.web.servlet.resource.ResourceUrlProvider;

/** Asks the rest of the Spring application whether it serves a request, because Java wins over XQuery. */
final class JavaHandlers {
    /** Router functions, annotated controllers and view controllers. The welcome page and static files come later. */
    private static final int LAST_CONTROLLER_ORDER = 1;

    private final Supplier<List<AbstractHandlerMapping>> mappings;
    private final ObjectProvider<ResourceUrlProvider> staticResources;

    JavaHandlers(ApplicationContext context) {
        this.mappings = SingletonSupplier.of(() -> context.getBeanProvider(AbstractHandlerMapping.class)
                .orderedStream()
                .filter(mapping -> mapping.getOrder() > XQueryHandlerMapping.ORDER
                        && mapping.getOrder() < Ordered.LOWEST_PRECEDENCE - 1)
                .toList());
        this.staticResources = context.getBeanProvider(ResourceUrlProvider.class);
    }

    boolean hasController(HttpServletRequest request) throws Exception {
        return anyServes(request, order -> order <= LAST_CONTROLLER_ORDER);
    }

    boolean hasAnythingElse(HttpServletRequest request, String pathWithinApplication) throws Exception {
        return anyServes(request, order -> order > LAST_CONTROLLER_ORDER)
                || staticResources.stream().anyMatch(files -> files.getForLookupPath(pathWithinApplication) != null);
    }

    private boolean anyServes(HttpServletRequest request, IntPredicate orders) throws Exception {
        for (AbstractHandlerMapping mapping : mappings.get()) {
            if (orders.test(mapping.getOrder()) && serves(mapping, request)) {
                return true;
            }
        }
        return false;
    }

    private static boolean serves(AbstractHandlerMapping mapping, HttpServletRequest request) throws Exception {
        try {
            return mapping.getHandler(request) != null;
        } catch (ServletException otherMethodOrType) {
            return false;
        }
    }
}
