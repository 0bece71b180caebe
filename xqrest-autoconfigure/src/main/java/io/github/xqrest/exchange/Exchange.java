package io.github.xqrest.exchange;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.work.UnitOfWork;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.web.cors.CorsUtils;

/** One dispatch of a request: what came in, and the {@link Reply} that is being built. Belongs to one thread. */
public final class Exchange {
    private HttpServletRequest request;
    private @Nullable HttpServletRequest beforeForward;
    private final Services services;
    private final RequestState state;
    private final RoutePath path;
    private boolean guardsController;

    private boolean guarded;
    private boolean answersPreflight;

    private final Steps steps = new Steps(this);
    private @Nullable Runnable presenter;
    private Reply reply = new Reply();
    private Destination destination = Destination.NONE;
    private final Parameters parameters = new Parameters(this);
    private @Nullable String rewrittenUrl;
    private @Nullable Map<Class<?>, Object> attachments;

    public Exchange(HttpServletRequest request, RoutePath path, Services services) {
        this.request = request;
        this.path = path;
        this.services = services;
        this.state = RequestState.of(request, services);
    }

    /** An exchange for interceptors that guard a Java controller. It leaves the form for that controller to read. */
    public static Exchange guarding(HttpServletRequest request, RoutePath path, Services services) {
        Exchange exchange = new Exchange(request, path, services);
        exchange.guardsController = true;
        return exchange;
    }

    /** The exchange whose XQuery is running on this thread. */
    public static Exchange current() {
        Exchange exchange = currentIfAny();
        if (exchange == null) {
            throw QueryException.of(
                    "xqrest:no-request",
                    "It needs an HTTP request that an XQuery route is serving. From Java, pass the value in.");
        }
        return exchange;
    }

    public static @Nullable Exchange currentIfAny() {
        UnitOfWork work = UnitOfWork.currentIfAny();
        return work != null && work.client() instanceof Exchange exchange ? exchange : null;
    }

    /** Makes this the current exchange while the step runs. */
    public <T extends @Nullable Object> T run(Supplier<T> step) {
        return work().run(this, step);
    }

    /** Runs a step of the dispatch. If it meets a conflict, it is run again, after the steps before it. */
    public void step(Runnable step) {
        steps.run(step);
    }

    public void setAttribute(String name, @Nullable Object value) {
        Object before = request.getAttribute(name);
        steps.undoOnRestart(() -> request.setAttribute(name, before));
        request.setAttribute(name, value);
    }

    /** What steps can change. */
    record Saved(Reply reply, @Nullable Runnable presenter, Map<Class<?>, Object> attachments) {}

    Saved save() {
        return new Saved(reply.copy(), presenter, attachments == null ? Map.of() : Map.copyOf(attachments));
    }

    /** Attachments that steps have made can be dropped, but not put back as they were. */
    boolean isRestorable(Saved earlier) {
        return attachments == null || attachments.size() == earlier.attachments.size();
    }

    void restore(Saved saved) {
        reply = saved.reply.copy();
        presenter = saved.presenter;
        attachments = new HashMap<>(saved.attachments);
    }

    public HttpServletRequest request() {
        return request;
    }

    public Services services() {
        return services;
    }

    public Xml xml() {
        return services.engine().xml();
    }

    public RequestState state() {
        return state;
    }

    public UnitOfWork work() {
        return state.work();
    }

    public RoutePath path() {
        return path;
    }

    /** Whether this is a CORS preflight that Spring is to answer. */
    public boolean isPreflight() {
        return !answersPreflight && CorsUtils.isPreFlightRequest(request);
    }

    /** Makes a preflight an ordinary OPTIONS request. */
    public void answerPreflight() {
        this.answersPreflight = true;
    }

    /** The request's method or, for a CORS preflight, the one that it asks about. */
    public String routingMethod() {
        return isPreflight() ? request.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD) : request.getMethod();
    }

    /** The path below the base path, and the query, as the client wrote them. */
    public String url() {
        return UrlParameters.append(path.raw(), request.getQueryString());
    }

    /** The URL that a rule turned {@link #url} into. */
    public String rewrittenUrl() {
        return rewrittenUrl != null ? rewrittenUrl : url();
    }

    /** What a link to {@code /} of the XQuery application starts with: context path, servlet path and base path. */
    public String prefix() {
        return path.servletPrefix() + services.basePath();
    }

    public Reply reply() {
        return reply;
    }

    /** Leaves the making of the body, such as running a view, until the before-response interceptors have run. */
    public void presentWith(Runnable step) {
        this.presenter = step;
    }

    public boolean hasPresenter() {
        return presenter != null;
    }

    /** Serializes the reply, on the first call. Null if it has no body. */
    public @Nullable Rendered render() {
        Runnable pending = presenter;
        presenter = null;
        if (pending != null) {
            run(() -> {
                pending.run();
                return reply;
            });
        }
        try {
            return reply.render(services.writer());
        } catch (QueryException unserializable) {
            throw !unserializable.stack().isEmpty()
                    ? unserializable
                    : unserializable.at(requireNonNullElse(reply.origin(), new Origin(destination.module(), 1)));
        }
    }

    /** The media type, if the body is a {@link FileBinary} that can be streamed. */
    public @Nullable MediaType typeOfUnreadFile() {
        return reply.typeOfUnreadFile(services.writer());
    }

    /** Undoes what the request has done so far, so that an error can be answered from a clean state. */
    public void startOver() {
        work().abandon();
        presenter = null;
        reply = new Reply();
        if (guarded) {
            state.headersOfGuards().forEach((name, values) -> values.forEach(value -> reply.addHeader(name, value)));
        }
    }

    /** The headers so far are a guard's, such as a challenge or those of CORS, and belong to an error too. */
    public void keepHeadersOnError() {
        guarded = true;
        state.headersOfGuards(reply.headersForAnyStatus());
    }

    public Destination destination() {
        return destination;
    }

    public void routeTo(Destination routed) {
        this.destination = routed;
    }

    /** Records a rule's result. Its parameters come before the client's own of the same name. */
    public void rewrite(String url, Map<String, List<String>> ofRoute) {
        this.rewrittenUrl = url;
        parameters.ofRoute(ofRoute);
    }

    /** Records a rewriter's URL, whose query takes the place of the client's. */
    public void rewrite(String url) {
        this.rewrittenUrl = url;
        parameters.replaceQuery(UrlParameters.of(url));
    }

    public Parameters parameters() {
        return parameters;
    }

    boolean guardsController() {
        return guardsController;
    }

    public List<String> headers(String name) {
        return Collections.list(request.getHeaders(name));
    }

    public Map<String, List<String>> cookies() {
        Map<String, List<String>> cookies = new LinkedHashMap<>();
        for (Cookie cookie : requireNonNullElse(request.getCookies(), new Cookie[0])) {
            cookies.computeIfAbsent(cookie.getName(), name -> new ArrayList<>())
                    .add(cookie.getValue().replaceAll("^\"(.*)\"$", "$1"));
        }
        return cookies;
    }

    /** The parsed body; empty if there is none. */
    public GroundedValue body(BodyReader.Shape shape, Map<Format, Options> options) {
        RequestBody body = state.body();
        if (guardsController) {
            body.leaveToContainer();
        }
        byte[] bytes = body.bytes();
        return bytes.length == 0
                ? Values.EMPTY
                : HttpError.blamingClient(() -> reader().read(bytes, body.type(), shape, options));
    }

    /** Parses what the client has sent, within the budget for bodies. */
    public BodyReader reader() {
        return services.reader().within(state.body()::need);
    }

    public Caller caller() {
        return new Caller(request);
    }

    public <T> @Nullable T attached(Class<T> type) {
        return attachments == null ? null : type.cast(attachments.get(type));
    }

    /** State that a front end keeps for this dispatch. */
    public <T> T attachment(Class<T> type, Supplier<T> create) {
        if (attachments == null) {
            attachments = new HashMap<>();
        }
        Object attached = attachments.get(type);
        if (attached == null) {
            attached = create.get();
            attachments.put(type, attached);
        }
        return type.cast(attached);
    }

    /** Counts a forward, and hands the query on to its target. */
    public void beginForward(String target) {
        beforeForward = new UnforwardedRequest(request);
        steps.forwarding();
        if (state.forwardWith(parameters.query(), UrlParameters.of(target).keySet()) > services.maxForwards()) {
            throw QueryException.of(
                    "xqrest:limit",
                    "The request was forwarded more than " + services.maxForwards()
                            + " times (xqrest.limits.forwards).");
        }
    }

    void showRequestAsBeforeForward() {
        request = requireNonNull(beforeForward);
    }
}
