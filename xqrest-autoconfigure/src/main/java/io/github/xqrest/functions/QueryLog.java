package io.github.xqrest.functions;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.net.URI;
import java.util.Locale;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.util.StringUtils;

/** Writes the log messages of XQuery code, and maps each vendor's level names to SLF4J's. Each module has its own logger. */
public record QueryLog(ValueText text) {
    public void write(Call call, String level, GroundedValue message) {
        Level mapped = switch (level.toLowerCase(Locale.ROOT)) {
            case "finest", "finer", "trace" -> Level.TRACE;
            case "fine", "debug", "config" -> Level.DEBUG;
            case "warning", "warn" -> Level.WARN;
            case "error", "critical", "alert", "emergency", "fatal" -> Level.ERROR;
            default -> Level.INFO;
        };
        String module = String.valueOf(URI.create(call.baseUri()).getPath());
        Logger logger = LoggerFactory.getLogger(
                "xquery" + StringUtils.stripFilenameExtension(module).replace('/', '.'));
        if (logger.isEnabledForLevel(mapped)) {
            String line = Values.items(message).stream().map(this::shown).collect(joining(" "));
            // Continuation lines are indented, so that a user's text cannot forge a log entry.
            logger.atLevel(mapped).log("{}", line.replaceAll("\\R", "\n\t"));
        }
    }

    private String shown(Item item) {
        try {
            return text.of(item, "");
        } catch (QueryException noJson) {
            return item.toShortString();
        }
    }
}
