package io.github.xqrest.engine;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.limits.StoppedException;
import java.lang.reflect.UndeclaredThrowableException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.XPathContextMajor;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedRuntimeException;

/** An XQuery dynamic error. Functions throw it to raise one, and callers of XQuery catch it. */
@SuppressWarnings("serial")
public final class QueryException extends RuntimeException {
    /** The code under which XQuery can catch an exception that Java code threw. */
    static final StructuredQName JAVA_EXCEPTION = new StructuredQName("xqrest", Namespaces.XQREST, "java");

    private static final int STACK_FRAMES = 20;

    private final StructuredQName code;
    private final GroundedValue value;
    private final List<Origin> stack;
    private final int column;

    public QueryException(StructuredQName code, String description, GroundedValue value) {
        this(code, description, value, List.of(), 0, null);
    }

    private QueryException(
            StructuredQName code,
            String description,
            GroundedValue value,
            List<Origin> stack,
            int column,
            @Nullable Throwable cause) {
        super(description, cause);
        this.code = code;
        this.value = value;
        this.stack = stack;
        this.column = column;
    }

    /** Creates an error whose code is {@code prefix:local} with a predeclared prefix. */
    public static QueryException of(String code, String description) {
        String[] parts = code.split(":");
        String namespace = requireNonNull(Namespaces.PREDECLARED.get(parts[0]), code);
        return new QueryException(new StructuredQName(parts[0], namespace, parts[1]), description, Values.EMPTY);
    }

    /** Returns the error that the caller of a stopped query gets. */
    public static QueryException of(StoppedException stopped, List<Origin> stack) {
        QueryException error = switch (stopped.reason()) {
            case TIMED_OUT -> of("xqrest:timeout", "The query ran out of time (" + stopped.setting() + ").");
            case OUT_OF_MEMORY -> of("xqrest:memory", "The query needs more memory than is free.");
            case SUPERSEDED, CANCELLED -> of("xqrest:cancelled", "The query has been cancelled.");
        };
        return new QueryException(error.code, error.description(), error.value, stack, 0, null);
    }

    public static QueryException from(XPathException error) {
        // Saxon hides what a resolver threw behind an error without a code.
        if (error.getErrorCodeQName() == null && error.getCause() instanceof QueryException thrown) {
            return thrown;
        }
        StructuredQName code = requireNonNullElse(error.getErrorCodeQName(), NamespaceUri.ERR.qName("FOER0000"));
        Location location = error.getLocator();
        return new QueryException(
                code,
                String.valueOf(error.getMessage()),
                valueOf(error),
                stackAt(location, error.getXPathContext()),
                location == null ? 0 : Math.max(0, location.getColumnNumber()),
                code.equals(JAVA_EXCEPTION) && error.getSuppressed().length > 0 ? error.getSuppressed()[0] : null);
    }

    /** Converts an exception in code that Saxon runs outside a function call, such as a sequence that is read lazily. */
    public static UncheckedXPathException unchecked(RuntimeException thrown) {
        return new UncheckedXPathException(raise(thrown));
    }

    public static XPathException raise(RuntimeException thrown) {
        if (thrown instanceof QueryException error) {
            XPathException raised = carrying(error.getCause(), error.description(), error.code);
            raised.setErrorObject(error.value);
            if (!error.stack.isEmpty()) {
                Origin origin = error.stack.get(0);
                raised.setLocation(new Loc(ModuleUris.SCHEME + ":" + origin.path(), origin.line(), error.column));
            }
            return raised;
        }
        Throwable cause =
                thrown instanceof UndeclaredThrowableException checked ? checked.getUndeclaredThrowable() : thrown;
        String description =
                requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
        // Spring's message for bad SQL leaves out what the database has said.
        if (cause instanceof NestedRuntimeException spring
                && spring.getMostSpecificCause() instanceof SQLException reason
                && !description.contains(String.valueOf(reason.getMessage()))) {
            description += ": " + reason.getMessage();
        }
        XPathException raised = carrying(cause, description, JAVA_EXCEPTION);
        raised.setErrorObject(Values.string(cause.getClass().getName()));
        return raised;
    }

    /** Attaches the Java exception as suppressed. Saxon would add the message of a cause to {@code $err:description}. */
    private static XPathException carrying(@Nullable Throwable java, String description, StructuredQName code) {
        XPathException raised = new XPathException(description).withErrorCode(code);
        if (java != null) {
            raised.addSuppressed(java);
        }
        return raised;
    }

    private static GroundedValue valueOf(XPathException error) {
        try {
            return error.getErrorObject() == null
                    ? Values.EMPTY
                    : error.getErrorObject().materialize();
        } catch (XPathException | UncheckedXPathException unreadable) {
            return Values.EMPTY;
        }
    }

    /** Returns a place in the code, followed by the calls that have led there. */
    static List<Origin> stackAt(@Nullable Location place, @Nullable XPathContext context) {
        List<Origin> stack = new ArrayList<>();
        addFrame(stack, place);
        for (XPathContext frame = context; frame != null && stack.size() < STACK_FRAMES; frame = frame.getCaller()) {
            if (frame instanceof XPathContextMajor major && major.getOrigin() instanceof Expression call) {
                addFrame(stack, call.getLocation());
            }
        }
        return List.copyOf(stack);
    }

    private static void addFrame(List<Origin> stack, @Nullable Location location) {
        if (location != null && location.getSystemId() != null) {
            stack.add(new Origin(ModuleUris.pathOf(location.getSystemId()), Math.max(0, location.getLineNumber())));
        }
    }

    /** Returns the same error without a location, so that it takes the location at which it is raised again. */
    public QueryException withoutLocation() {
        return at(null);
    }

    public QueryException at(@Nullable Origin origin) {
        return new QueryException(
                code, description(), value, origin == null ? List.of() : List.of(origin), 0, getCause());
    }

    public StructuredQName code() {
        return code;
    }

    public String description() {
        return requireNonNull(getMessage());
    }

    public GroundedValue value() {
        return value;
    }

    /** Returns where the error was raised, followed by the calls that led there. */
    public List<Origin> stack() {
        return stack;
    }

    public int column() {
        return column;
    }

    /** Returns the code, description and XQuery stack, for the log. */
    public String report() {
        return code.getDisplayName() + ": " + Values.oneLine(description()) + linesOf(stack);
    }

    /** Returns a stack as the lines that follow a message in the log. */
    public static String linesOf(List<Origin> stack) {
        return stack.stream().map(frame -> "\n\tat " + frame).collect(joining());
    }
}
