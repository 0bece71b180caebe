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

/** The log of the application's XQuery, under any vendor's names for its levels. Each module has a logger of its own. */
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
            // Indented, so that a user's text cannot pass for a log entry of its own.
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
