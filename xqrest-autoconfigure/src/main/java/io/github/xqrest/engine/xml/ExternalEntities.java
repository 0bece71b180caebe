package io.github.xqrest.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.limits.Watchdog;
import java.io.StringReader;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLResolver;
import javax.xml.stream.XMLStreamException;
import javax.xml.transform.stream.StreamSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.web.util.UriUtils;

/** Resolves the DTD and external entities of one document. Data gets only what a catalog maps; a file also gets the files beside it. */
final class ExternalEntities {
    private static final Logger log = LoggerFactory.getLogger(ExternalEntities.class);

    /** Woodstox identifies a file only by URL, so it gets a synthetic URL that says where the file is and how it was reached. */
    private static final Pattern PLACE = Pattern.compile("file:/xqrest-(mapped|beside)/(.*)");

    private final DtdCache dtds;
    private final @Nullable String document;
    private final Entity.@Nullable Resolver neighbours;
    private final List<Entity> read = new ArrayList<>(0);
    private long charactersRead;

    /** @param mapped whether a catalog has led to the file */
    record Part(Entity file, boolean mapped, boolean standard) {
        String key() {
            return "file:/xqrest-" + (mapped ? "mapped/" : "beside/")
                    + UriUtils.encode(file.uri().toString(), UTF_8);
        }
    }

    ExternalEntities(DtdCache dtds, @Nullable String document, Entity.@Nullable Resolver neighbours) {
        this.dtds = dtds;
        this.document = document;
        this.neighbours = neighbours;
    }

    List<Entity> read() {
        return read;
    }

    /** Returns null if the DTD cannot be found, which XML allows. */
    @Nullable
    Part dtd(@Nullable String publicId, String systemId) {
        Part found = find(publicId, systemId, "");
        if (found == null && neighbours != null) {
            warnOf(systemId);
        }
        return found;
    }

    private void warnOf(String systemId) {
        log.atLevel(dtds.isFirstMiss(systemId) ? Level.WARN : Level.DEBUG)
                .log(
                        "{} is read without its DTD {}, which is neither beside it nor in a catalog. So are others that name it.",
                        Values.oneLine(ModuleUris.pathOf(String.valueOf(document))),
                        Values.oneLine(systemId));
    }

    /** @param dtd the file that the DOCTYPE's own identifiers resolve to */
    XMLResolver forDeclarations(@Nullable Part dtd) {
        return (publicId, systemId, base, name) -> {
            Part part = name == null ? dtd : find(publicId, systemId, base);
            if (part != null) {
                return source(part);
            }
            if (name != null
                    && (PLACE.matcher(base).matches() || (neighbours != null && !systemId.matches("https?:.*")))) {
                throw missing(systemId);
            }
            if (name != null && neighbours != null) {
                warnOf(systemId);
            }
            return new StringReader("");
        };
    }

    XMLResolver forContent() {
        return (publicId, systemId, base, name) -> {
            Part part = find(publicId, systemId, base);
            if (part == null) {
                throw neighbours != null
                        ? missing(systemId)
                        : new XMLStreamException("The external entity " + name + " is not read.");
            }
            return source(part);
        };
    }

    private static XMLStreamException missing(String systemId) {
        return new XMLStreamException(
                "It needs " + systemId + ", which is neither a file that it may read nor in a catalog.");
    }

    private StreamSource source(Part part) {
        Watchdog.unwindIfStopped();
        String text = part.file.text();
        if (read.stream().noneMatch(earlier -> earlier.uri().equals(part.file.uri()))) {
            read.add(part.file);
            charactersRead += text.length();
        }
        return new StreamSource(new StringReader(text), part.key());
    }

    /** Each file counts once, however often it is used. */
    long charactersRead() {
        return charactersRead;
    }

    /** Returns the URI of the file that holds a declaration, or null if that file is the document and the document has no URI. */
    @Nullable
    String uriOf(@Nullable String base) {
        Matcher place = PLACE.matcher(requireNonNullElse(base, ""));
        return place.matches() ? UriUtils.decode(place.group(2), UTF_8) : document;
    }

    private @Nullable Part find(@Nullable String publicId, String systemId, String base) {
        Entity mapped = dtds.own().entity(publicId, systemId);
        if (mapped != null) {
            return new Part(mapped, true, false);
        }
        String from = uriOf(base);
        boolean fromMapped = base.startsWith("file:/xqrest-mapped/");
        Entity beside = from == null
                ? null
                : fromMapped
                        ? moduleOf(URI.create(from), systemId)
                        : neighbours == null ? null : neighbours.find(systemId, from);
        if (beside != null) {
            return new Part(beside, fromMapped, false);
        }
        Entity standard = dtds.standard().entity(publicId, systemId);
        return standard == null ? null : new Part(standard, true, true);
    }

    /** Resolves a module of a DTD. A document can inject declarations by redefining a parameter entity, so not every file may be read. */
    private @Nullable Entity moduleOf(URI dtd, String reference) {
        if (!reference.matches("[^?#]*\\.(dtd|ent|mod)")) {
            Entity declaring = dtds.own().beside("", dtd);
            String text = declaring == null ? "" : declaring.text();
            if (!text.contains('"' + reference + '"') && !text.contains("'" + reference + "'")) {
                return null;
            }
        }
        return dtds.own().beside(reference, dtd);
    }
}
