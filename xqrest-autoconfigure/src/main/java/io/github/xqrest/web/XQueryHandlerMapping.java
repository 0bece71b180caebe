package io.github.xqrest.web;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.application.Application;
import io.github.xqrest.application.LiveApplication;
import io.github.xqrest.content.Format;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.RequestBody;
import io.github.xqrest.exchange.RoutePath;
import io.github.xqrest.routing.Match;
import io.github.xqrest.routing.Route;
import io.github.xqrest.routing.RouteTable;
import io.github.xqrest.routing.Selection;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.http.MediaType;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsConfigurationSource;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.filter.ServerHttpObservationFilter;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.handler.AbstractHandlerMapping;
import org.springframework.web.servlet.handler.MappedInterceptor;
import org.springframework.web.servlet.resource.ResourceUrlProvider;

/**
 * Maps requests to XQuery routes. It runs just before Spring's own mappings and asks them first. If it ran after them, a
 * Java GET would answer 405 to an XQuery POST on the same path.
 */
public final class XQueryHandlerMapping extends AbstractHandlerMapping {

    private final LiveApplication live;
    private final String basePath;
    private final InterceptorChain chain;
    private final JavaHandlers java;
    private final AbstractHandlerMapping controllers;

    /** @param controllers the mapping whose {@code WebMvcConfigurer} interceptors and CORS rules apply to ours too */
    public XQueryHandlerMapping(
            LiveApplication live, Pipeline pipeline, AbstractHandlerMapping controllers, ApplicationContext context) {
        this.live = live;
        this.basePath = pipeline.basePath();
        this.chain = new InterceptorChain(pipeline);
        this.java = javaHandlers(context);
        this.controllers = controllers;

        setOrder(JavaHandlers.FIRST_CONTROLLER_ORDER - 1);
        if (controllers.getCorsConfigurationSource() != null) {
            setCorsConfigurationSource(controllers.getCorsConfigurationSource());
        }
        setCorsProcessor(controllers.getCorsProcessor());
    }

    /** Returns a guard for the mappings that no {@code WebMvcConfigurer} reaches, such as Actuator's. Every mapping detects such a bean. */
    public static MappedInterceptor guardForOtherMappings(
            LiveApplication live, Pipeline pipeline, ApplicationContext context) {
        return new MappedInterceptor(null, new ControllerGuard(live, pipeline, javaHandlers(context)));
    }

    private static JavaHandlers javaHandlers(ApplicationContext context) {
        return new JavaHandlers(
                () -> context.getBeanProvider(AbstractHandlerMapping.class)
                        .orderedStream()
                        .filter(mapping -> !(mapping instanceof XQueryHandlerMapping))
                        .toList(),
                context.getBeanProvider(ResourceUrlProvider.class));
    }

    /** Copies the controllers' interceptors. These include the MappedInterceptor beans, which are therefore not detected again. */
    @Override
    protected void detectMappedInterceptors(List<HandlerInterceptor> interceptors) {
        Arrays.stream(requireNonNullElse(controllers.getAdaptedInterceptors(), new HandlerInterceptor[0]))
                .filter(interceptor -> !ControllerGuard.is(interceptor))
                .forEach(interceptors::add);
    }

    /** Returns whether a request may be for an XQuery route. Runs no XQuery, so that a filter can call it. */
    boolean mayServe(HttpServletRequest request) throws Exception {
        RoutePath path = routePath(request);
        RouteTable table = PinnedApplication.of(request, live).routes();
        return path != null
                && (table.hasFallbacks() || !table.routesFor(path).isEmpty())
                && !hasController(request, table.routesFor(path));
    }

    private boolean hasController(HttpServletRequest request, List<Route> routes) throws Exception {
        // A template that merely matches /error does not take that path, which security rules often leave open.
        return java.hasController(request)
                && (routes.stream().allMatch(route -> route.endpoint().path().matches(".*[{*].*"))
                        || !java.hasOnlyErrorController(request));
    }

    boolean guardsJava(HttpServletRequest request) {
        return ControllerGuard.isNeededBy(PinnedApplication.of(request, live));
    }

    RequestBody bodyOf(HttpServletRequest request) {
        return RequestBody.of(request, PinnedApplication.of(request, live).services());
    }

    private @Nullable RoutePath routePath(HttpServletRequest request) {
        return RoutePath.of(Pipeline.requestPath(request), basePath);
    }

    @Override
    protected @Nullable Object getHandlerInternal(HttpServletRequest request) throws Exception {
        RoutePath path = routePath(request);
        if (path == null) {
            return null;
        }
        Application application = PinnedApplication.of(request, live);
        RouteTable table = application.routes();
        List<Route> routes = table.routesFor(path);
        boolean slashMismatch =
                routes.isEmpty() && !table.routesFor(path.toggleTrailingSlash()).isEmpty();
        boolean init = live.watchesFiles() && path.raw().equals("/.init");
        if (live.rejected() != null && !init && showsBrokenEdit(request)) {
            throw new ErrorPageResolver.BrokenEdit();
        }
        if ((routes.isEmpty() && !slashMismatch && !init && !table.hasFallbacks()) || isForJava(request, routes)) {
            return null;
        }
        Exchange exchange = new Exchange(request, path, application.services());
        if (exchange.isPreflight()
                && !hasCorsRule(request)
                && routes.stream().anyMatch(route -> route.methods().contains("OPTIONS"))) {
            exchange.answerPreflight();
        }
        Match match = init ? BuiltInResponses.reload(live) : route(table, routes, exchange, slashMismatch);
        if (match == null) {
            return null;
        }
        path.requireCanonical();
        Destination destination = match.destination();
        MediaType negotiated = match.negotiated();
        if (negotiated != null && destination.format().isEmpty()) {
            destination = destination.withFormat(Format.of(negotiated).label());
        }
        exchange.routeTo(destination);
        publish(match, request);
        return new XQueryHandler(application, exchange, match);
    }

    /** Returns whether to show the failed reload. That includes a path that no route has, because the edit may have added the route. */
    private boolean showsBrokenEdit(HttpServletRequest request) throws Exception {
        return ErrorPage.isWanted(live, request)
                && request.getDispatcherType() != DispatcherType.ERROR
                && !java.hasController(request)
                && (!live.current()
                                .routes()
                                .routesFor(requireNonNull(routePath(request)))
                                .isEmpty()
                        || !java.hasFallbackHandler(request));
    }

    /** Returns whether a controller is to serve the request. OPTIONS on a shared path stays here: Spring would list only Java's methods. */
    private boolean isForJava(HttpServletRequest request, List<Route> routes) throws Exception {
        if (!hasController(request, routes)) {
            return false;
        }
        if (routes.isEmpty() || !request.getMethod().equals("OPTIONS") || CorsUtils.isPreFlightRequest(request)) {
            return true;
        }
        Set<String> methods = java.methods(request);
        return methods == null || methods.isEmpty() || methods.contains("OPTIONS");
    }

    private boolean hasCorsRule(HttpServletRequest request) {
        CorsConfigurationSource rules = getCorsConfigurationSource();
        return rules != null && rules.getCorsConfiguration(request) != null;
    }

    private @Nullable Match route(RouteTable table, List<Route> routes, Exchange exchange, boolean slashMismatch)
            throws Exception {
        Selection selection = table.select(routes, exchange);
        if (selection instanceof Selection.Found found) {
            return found.match();
        }
        Match match = table.hasFallbacks() ? matchRules(table, exchange) : null;
        if (match == null && slashMismatch) {
            match = BuiltInResponses.toggleTrailingSlash(exchange);
        }
        if (match == null && selection instanceof Selection.NotFound) {
            match = table.matchPathless(exchange);
            return match == null || java.hasFallbackHandler(exchange.request()) ? null : match;
        }
        if (match == null && selection instanceof Selection.WrongMethod wrong) {
            Set<String> methods = java.methods(exchange.request());
            // A controller that accepts the method has refused the request for another reason, which it will report.
            return methods == null || methods.contains(exchange.routingMethod())
                    ? null
                    : BuiltInResponses.miss(wrong.orAnyOf(methods), exchange);
        }
        return match != null ? match : BuiltInResponses.miss(selection, exchange);
    }

    private static @Nullable Match matchRules(RouteTable table, Exchange exchange) {
        boolean forwardedWork = exchange.work().hasBegun();
        Deadline.Binding bound = exchange.work().bind(exchange);
        try (bound) {
            return table.matchRules(exchange);
        } finally {
            // No interceptor would end a transaction that was begun while routing.
            if (!forwardedWork) {
                exchange.work().rollBack();
            }
        }
    }

    private void publish(Match match, HttpServletRequest request) {
        String template = basePath + match.destination().template();
        request.setAttribute(BEST_MATCHING_PATTERN_ATTRIBUTE, template);
        request.setAttribute(URI_TEMPLATE_VARIABLES_ATTRIBUTE, match.variables());
        if (request.getDispatcherType() == DispatcherType.REQUEST) {
            ServerHttpObservationFilter.findObservationContext(request)
                    .ifPresent(context -> context.setPathPattern(template));
        }
    }

    @Override
    protected HandlerExecutionChain getHandlerExecutionChain(Object handler, HttpServletRequest request) {
        HandlerExecutionChain applications = super.getHandlerExecutionChain(handler, request);
        XQueryHandler routed = (XQueryHandler) handler;
        return routed.exchange().isPreflight() ? applications : chain.around(routed, applications.getInterceptorList());
    }

    /** Leaves a preflight to a {@code %rest:OPTIONS} function, where applications from other engines answer it. */
    @Override
    protected HandlerExecutionChain getCorsHandlerExecutionChain(
            HttpServletRequest request, HandlerExecutionChain routed, @Nullable CorsConfiguration rule) {
        boolean leftToXquery = CorsUtils.isPreFlightRequest(request)
                && !((XQueryHandler) routed.getHandler()).exchange().isPreflight();
        return leftToXquery ? routed : super.getCorsHandlerExecutionChain(request, routed, rule);
    }
}
