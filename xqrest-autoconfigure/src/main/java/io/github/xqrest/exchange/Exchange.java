package io.github.xqrest.exchange;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.Format;
import io.github.xqrest.content.Options;
import io.github.xqrest.content.Rendered;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FileBinary;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Profiler;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Deadline;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.work.UnitOfWork;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletRequest;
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

/**
 * One dispatch of an HTTP request: what came in, and the {@link Reply} that is being built. A forward makes a new exchange, which
 * shares the body and the {@link UnitOfWork} with the earlier one. An exchange belongs to one thread.
 */
public final class Exchange implements User.Holder {
    private static final String LATEST = Exchange.class.getName();

    private HttpServletRequest request;
    private @Nullable HttpServletRequest beforeForward;
    private final Services services;
    private final ForwardChain forwards;
    private final RequestBody requestBody;
    private final RoutePath path;
    private boolean guardsController;

    private boolean guarded;
    private boolean answersPreflight;

    private final RetryableSteps steps = new RetryableSteps(this);
    private @Nullable Runnable deferredRendering;
    private Reply reply = new Reply();
    private Destination destination = Destination.NONE;
    private final Parameters parameters = new Parameters(this);
    private @Nullable String rewrittenUrl;
    private @Nullable Map<Class<?>, Object> attachments;

    public Exchange(HttpServletRequest request, RoutePath path, Services services) {
        this.request = request;
        this.path = path;
        this.services = services;
        Exchange earlier = latestOf(request);

        this.forwards = earlier != null && request.getDispatcherType() != DispatcherType.ERROR
                ? earlier.forwards
                : new ForwardChain(new UnitOfWork(services.engine()));
        this.requestBody = RequestBody.of(request, services);
        request.setAttribute(LATEST, this);
        work().diagnostics().setProfiler((Profiler) request.getAttribute(Profiler.class.getName()));
    }

    /** Creates an exchange for the interceptors that guard a Java controller. The form is left for the controller to read. */
    public static Exchange guarding(HttpServletRequest request, RoutePath path, Services services) {
        Exchange exchange = new Exchange(request, path, services);
        exchange.guardsController = true;
        return exchange;
    }

    /** Returns the exchange that a function is called for. */
    public static Exchange of(Call call) {
        Exchange exchange = ofIfAny(call);
        if (exchange == null) {
            throw QueryException.of(
                    "xqrest:no-request",
                    "It needs an HTTP request that an XQuery route is serving. From Java, pass the value in.");
        }
        return exchange;
    }

    public static @Nullable Exchange ofIfAny(Call call) {
        UnitOfWork work = call.find(UnitOfWork.class);
        return work != null && work.client() instanceof Exchange exchange ? exchange : null;
    }

    /** Returns the latest exchange of a request, or null if it has had none. */
    public static @Nullable Exchange latestOf(ServletRequest request) {
        return (Exchange) request.getAttribute(LATEST);
    }

    /** Runs a step of the dispatch. After a conflict the earlier steps are run again, and then this step. */
    public void step(Runnable step) {
        steps.run(step);
    }

    /** Sets a request attribute. A retry restores the earlier value. */
    public void setAttribute(String name, @Nullable Object value) {
        Object before = request.getAttribute(name);
        steps.undoOnRestart(() -> request.setAttribute(name, before));
        request.setAttribute(name, value);
    }

    /** The state that a step can change, saved so that a retry can restore it. */
    record Snapshot(Reply reply, @Nullable Runnable deferredRendering, Map<Class<?>, Object> attachments) {}

    Snapshot save() {
        return new Snapshot(reply.copy(), deferredRendering, attachments == null ? Map.of() : Map.copyOf(attachments));
    }

    /** Returns whether no attachment was added since the snapshot. A retry can drop attachments, but cannot undo changes inside them. */
    boolean isRestorable(Snapshot earlier) {
        return attachments == null || attachments.size() == earlier.attachments.size();
    }

    void restore(Snapshot saved) {
        reply = saved.reply.copy();
        deferredRendering = saved.deferredRendering;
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

    ForwardChain forwards() {
        return forwards;
    }

    public RequestBody requestBody() {
        return requestBody;
    }

    /**
     * Reads the body before a transaction begins, so that a slow client holds no connection. Work that may call a bean is exempt,
     * because the bean may want to stream the body.
     */
    public void receiveBodyBeforeBeginning() {
        UnitOfWork work = work();
        work.beforeEnlisting(() -> {
            if (!work.expects(Library.Kind.JAVA)) {
                requestBody.receive();
            }
        });
    }

    /** Returns the headers that guards have set. They are sent with an error response too. */
    public Map<String, List<String>> guardHeaders() {
        return forwards.guardHeaders();
    }

    public UnitOfWork work() {
        return forwards.work();
    }

    public RoutePath path() {
        return path;
    }

    /** Returns whether this is a CORS preflight that Spring is to answer. */
    public boolean isPreflight() {
        return !answersPreflight && CorsUtils.isPreFlightRequest(request);
    }

    /** Makes a preflight an ordinary OPTIONS request. */
    public void answerPreflight() {
        this.answersPreflight = true;
    }

    /** Returns the request's method or, for a CORS preflight, the method that the preflight asks about. */
    public String routingMethod() {
        return isPreflight() ? request.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD) : request.getMethod();
    }

    /** Returns the path below the base path, and the query, as the client wrote them. */
    public String url() {
        return UrlParameters.append(path.raw(), request.getQueryString());
    }

    /** Returns the URL that a rule has rewritten {@link #url} to, or else that URL itself. */
    public String rewrittenUrl() {
        return rewrittenUrl != null ? rewrittenUrl : url();
    }

    /** Returns the prefix of links into the XQuery application: context path, servlet path and base path. */
    public String prefix() {
        return path.servletPrefix() + services.basePath();
    }

    public Reply reply() {
        return reply;
    }

    /** Defers a step that makes the body, such as running a view, until the before-response interceptors have run. */
    public void deferRendering(Runnable step) {
        this.deferredRendering = step;
    }

    public boolean hasDeferredRendering() {
        return deferredRendering != null;
    }

    /** Runs any deferred rendering, and serializes the reply on the first call. Returns null if the reply has no body. */
    public @Nullable Rendered render() {
        Runnable pending = deferredRendering;
        deferredRendering = null;
        Deadline.Binding bound = work().bind(this);
        try (bound) {
            if (pending != null) {
                pending.run();
            }
            return serialized();
        }
    }

    private @Nullable Rendered serialized() {
        try {
            return work().deadline().guarded(() -> reply.render(services.writer()));
        } catch (QueryException unserializable) {
            throw !unserializable.stack().isEmpty()
                    ? unserializable
                    : unserializable.at(requireNonNullElse(reply.origin(), new Origin(destination.module(), 1)));
        }
    }

    /** Returns the media type if the body is a {@link FileBinary} that can be streamed, or else null. */
    public @Nullable MediaType typeOfUnreadFile() {
        return reply.typeOfUnreadFile(services.writer());
    }

    /** Undoes what the request has done so far, so that an error can be answered from a clean state. */
    public void resetForError() {
        work().abandon();
        deferredRendering = null;
        reply = new Reply();
        if (guarded) {
            forwards.guardHeaders().forEach((name, values) -> values.forEach(value -> reply.addHeader(name, value)));
        }
    }

    /** Records the headers so far as a guard's, such as a challenge or CORS headers, so that an error response keeps them. */
    public void keepHeadersOnError() {
        guarded = true;
        forwards.guardHeaders(reply.headersForAnyStatus());
    }

    public Destination destination() {
        return destination;
    }

    public void routeTo(Destination routed) {
        this.destination = routed;
        work().diagnostics().setRoute(services.basePath() + routed.template());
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

    /** Returns the parsed body, or the empty sequence if there is no body. */
    public GroundedValue body(BodyReader.Shape shape, Map<Format, Options> options) {
        if (guardsController) {
            requestBody.leaveToContainer();
        }
        byte[] bytes = requestBody.bytes();
        return bytes.length == 0
                ? Values.EMPTY
                : HttpError.orBadRequest(() -> reader().read(bytes, requestBody.type(), shape, options));
    }

    /** Returns a reader that charges what it parses to the {@link BodyBudget}. */
    public BodyReader reader() {
        return services.reader().within(requestBody::reserve);
    }

    @Override
    public User user() {
        return caller();
    }

    public Caller caller() {
        return new Caller(request);
    }

    public <T> @Nullable T attached(Class<T> type) {
        return attachments == null ? null : type.cast(attachments.get(type));
    }

    /** Returns the state of that type which a front end keeps for this dispatch, and creates it on first use. */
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
        if (forwards.forwardWith(parameters.query(), UrlParameters.of(target).keySet()) > services.maxForwards()) {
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
