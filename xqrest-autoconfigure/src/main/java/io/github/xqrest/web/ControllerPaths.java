package io.github.xqrest.web;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.PathContainer;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.handler.AbstractHandlerMapping;
import org.springframework.web.servlet.handler.HandlerMethodMappingNamingStrategy;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import org.springframework.web.util.pattern.PathPatternParser;

/**
 * Tells by the start of a path that no annotated controller has it. To find that out, Spring tries every controller method
 * twice, and each XQuery request would pay for that.
 *
 * <p>Methods can be registered at any time. The mapping tells only its naming strategy of that, so this wraps the strategy.
 */
final class ControllerPaths implements HandlerMethodMappingNamingStrategy<RequestMappingInfo> {
    private final RequestMappingHandlerMapping mapping;
    private final HandlerMethodMappingNamingStrategy<RequestMappingInfo> names;
    private final AtomicInteger registrations = new AtomicInteger();
    private volatile @Nullable Known known;

    private record Known(int registrations, Segment root) {}

    private static final class Segment {
        /** A pattern does not tell whether it heeds case. */
        private final Map<String, Segment> literals = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

        private boolean endsPattern;
        private boolean precedesAnything;
    }

    private ControllerPaths(
            RequestMappingHandlerMapping mapping, HandlerMethodMappingNamingStrategy<RequestMappingInfo> names) {
        this.mapping = mapping;
        this.names = names;
    }

    /** Does nothing to a mapping that may match by rules of its own. */
    static void watch(AbstractHandlerMapping mapping) {
        PathPatternParser parser = mapping.getPatternParser();
        if (mapping instanceof RequestMappingHandlerMapping annotated
                && mapping.getClass() == RequestMappingHandlerMapping.class
                && parser != null
                && parser.getPathOptions() == PathContainer.Options.HTTP_PATH) {
            HandlerMethodMappingNamingStrategy<RequestMappingInfo> names = annotated.getNamingStrategy();
            if (names != null) {
                annotated.setHandlerMethodMappingNamingStrategy(new ControllerPaths(annotated, names));
            }
        }
    }

    /** False only if the mapping is sure to have no handler for the request. */
    static boolean mayServe(AbstractHandlerMapping mapping, HttpServletRequest request) {
        return !(mapping instanceof RequestMappingHandlerMapping annotated
                        && annotated.getNamingStrategy() instanceof ControllerPaths paths)
                || mapping.getDefaultHandler() != null
                || paths.mayMatch(XQueryHandlerMapping.requestPath(request).pathWithinApplication());
    }

    @Override
    public String getName(HandlerMethod method, RequestMappingInfo registered) {
        registrations.incrementAndGet();
        return names.getName(method, registered);
    }

    private boolean mayMatch(PathContainer path) {
        Segment reached = root();
        for (PathContainer.Element element : path.elements()) {
            if (element instanceof PathContainer.PathSegment segment && !reached.precedesAnything) {
                reached = reached.literals.get(segment.valueToMatch());
                if (reached == null) {
                    return false;
                }
            }
        }
        return reached.endsPattern || reached.precedesAnything;
    }

    private Segment root() {
        int count = registrations.get();
        Known latest = known;
        if (latest == null || latest.registrations != count) {
            Segment root = new Segment();
            // This waits for a registration that is under way.
            mapping.getHandlerMethods().keySet().forEach(info -> add(info, root));
            latest = new Known(count, root);
            known = latest;
        }
        return latest.root;
    }

    private static void add(RequestMappingInfo info, Segment root) {
        if (info.getPathPatternsCondition() == null) {
            root.precedesAnything = true;
        }
        info.getPatternValues().forEach(pattern -> add(pattern, root));
    }

    private static void add(String pattern, Segment root) {
        Segment reached = root;
        for (String segment : pattern.split("/")) {
            if (!segment.matches("[\\w.~-]*")) {
                reached.precedesAnything = true;
                return;
            }
            if (!segment.isEmpty()) {
                reached = reached.literals.computeIfAbsent(segment, key -> new Segment());
            }
        }
        reached.endsPattern = true;
    }
}
