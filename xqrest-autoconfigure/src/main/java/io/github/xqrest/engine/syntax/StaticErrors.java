package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import java.util.Map;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.StringUtils;

/** Turns Saxon's static errors into problems. */
public final class StaticErrors {
    private static final Logger log = LoggerFactory.getLogger(StaticErrors.class);
    private static final String GENERIC_REMEDY = "Correct the XQuery there.";

    private static final Map<String, String> REMEDIES = Map.of(
            "XPDY0002", "There is no context item here. Start the path with a variable, doc() or collection().",
            "XQST0045",
                    "Give the name a prefix of your own or, for MarkLogic code, start the module with: xquery version \"1.0-ml\";");

    private StaticErrors() {}

    public static Problem problem(XPathException error, String fallbackPath) {
        return problem(error.getLocator(), error.showErrorCode(), error.getMessage(), fallbackPath);
    }

    public static Problem problem(
            @Nullable Location location, String code, @Nullable String message, String fallbackPath) {
        Origin origin = originOf(location, fallbackPath);
        String text = String.valueOf(message).strip().replace(ModuleUris.SCHEME + ":/", "/");
        return new Problem(
                origin,
                text + (text.endsWith(".") ? "" : ".") + " [" + code.replace("err:", "") + "]",
                ModuleUris.isModule(origin.path())
                        ? REMEDIES.getOrDefault(code.replace("err:", ""), GENERIC_REMEDY)
                        : "Correct the code there.",
                code.replace("err:", ""));
    }

    public static Origin originOf(@Nullable Location location, String fallbackPath) {
        if (location instanceof XPathParser.NestedLocation nested
                && !(nested.getContainingLocation() instanceof NodeInfo)
                && nested.getContainingLocation().getLineNumber() <= 1) {
            return new Origin(pathOf(nested, fallbackPath), nested.getLocalLineNumber() + 1);
        }
        return location == null
                ? new Origin(fallbackPath, 0)
                : new Origin(pathOf(location, fallbackPath), Math.max(0, location.getLineNumber()));
    }

    private static String pathOf(Location location, String fallback) {
        return StringUtils.hasLength(location.getSystemId()) ? ModuleUris.pathOf(location.getSystemId()) : fallback;
    }

    /** Reports a crash of Saxon on code that may well be valid, and logs the stack trace. */
    public static Problem crash(Throwable failure, Origin origin) {
        if (failure instanceof StackOverflowError) {
            return new Problem(
                    origin, "The code is nested too deeply to be compiled.", "Split the expression into functions.");
        }
        log.warn("The compiler failed on {}", origin, failure);
        return new Problem(
                origin,
                "The compiler failed here with " + failure.getClass().getSimpleName() + ".",
                "Write the code another way, and report the fault to xqrest with the trace from the log.");
    }
}
