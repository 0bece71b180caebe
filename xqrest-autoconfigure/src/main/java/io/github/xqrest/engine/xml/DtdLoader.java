package io.github.xqrest.engine.xml;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.ctc.wstx.api.WstxInputProperties;
import io.github.xqrest.engine.Values;
import java.io.StringReader;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.events.EntityDeclaration;
import org.codehaus.stax2.DTDInfo;
import org.codehaus.stax2.XMLInputFactory2;
import org.codehaus.stax2.XMLStreamReader2;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * Supplies the DTD of one document to {@link XmlParser}. A compiled DTD can only be set before parsing, and serves only a document without
 * an internal subset. So the first attempt reads no declarations, and throws {@link RestartWithDtd} if it meets a DOCTYPE.
 */
final class DtdLoader {
    private static final int MIN_EXPANSIONS = 100_000;
    private static final int MIN_EXPANDED_CHARACTERS = 4_000_000;
    private static final int GROWTH_BY_ENTITIES = 2;
    private static final int MAX_PARAMETER_TEXT = 4096;

    /** Matches a comment, an instruction or a literal. Group 1 is set if the literal is the value of a parameter entity. */
    private static final Pattern LITERAL =
            Pattern.compile("(?s)<!--.*?-->|<\\?.*?\\?>|(<!ENTITY\\s*+%\\s*+[^\\s\"']*+\\s*+)?(\"[^\"]*+\"|'[^']*+')");

    private final DtdCache dtds;
    private final ExternalEntities parts;
    private final Supplier<XMLInputFactory> factory;
    private final int size;
    private final Source source;
    private @Nullable Doctype written;
    private int expansions;
    private ExternalEntities.@Nullable Part dtd;
    private DtdCache.@Nullable Compiled compiled;

    /** Tells the parser to start over, now that the DOCTYPE is known. */
    @SuppressWarnings("serial")
    static final class RestartWithDtd extends XMLStreamException {
        private final @Nullable String systemId;
        private final int offset;

        RestartWithDtd(@Nullable String systemId, int offset) {
            this.systemId = systemId;
            this.offset = offset;
        }

        /** Tells whether to mask the system ID. Woodstox fails on a URN, a Windows path or the like before it asks for the file. */
        boolean hidesSystemId() {
            return systemId != null && !systemId.matches("(https?://)?[\\w./-]*");
        }

        String withoutSystemId(String document) {
            Matcher literal = Pattern.compile("[\"']" + Pattern.quote(requireNonNull(systemId)) + "[\"']\\s*[\\[>]")
                    .matcher(document);
            if (!literal.find(Math.max(0, document.lastIndexOf("<!DOCTYPE", offset + 1)))) {
                return document;
            }
            int start = literal.start() + 1;
            return document.substring(0, start)
                    + "x".repeat(systemId.length())
                    + document.substring(start + systemId.length());
        }
    }

    DtdLoader(DtdCache dtds, ExternalEntities parts, Supplier<XMLInputFactory> factory, int size, Source source) {
        this.dtds = dtds;
        this.parts = parts;
        this.factory = factory;
        this.size = size;
        this.source = source;
    }

    boolean isDeclared() {
        return written != null;
    }

    void prepare(XMLStreamReader2 reader) {
        if (!isDeclared()) {
            return;
        }
        reader.setProperty(WstxInputProperties.P_MAX_ENTITY_COUNT, expansions);
        reader.setProperty(WstxInputProperties.P_DTD_RESOLVER, parts.forDeclarations(dtd));

        if (compiled != null) {
            reader.setProperty(XMLInputFactory2.P_DTD_OVERRIDE, compiled.schema());
        }
    }

    StaxLoader.Declared declared(XMLStreamReader2 reader) throws XMLStreamException {
        DTDInfo info = reader.getDTDInfo();
        boolean plain = !StringUtils.hasText(info.getDTDInternalSubset());
        if (!isDeclared()) {
            expansions = source == Source.DATA && !plain ? expansionsFor(info.getDTDInternalSubset()) : MIN_EXPANSIONS;
            ExternalEntities.Part found =
                    info.getDTDSystemId() == null ? null : parts.dtd(info.getDTDPublicId(), info.getDTDSystemId());
            if (found != null) {
                dtd = found.standard()
                        ? new ExternalEntities.Part(dtds.entitiesOf(found.file(), () -> entitiesIn(found)), true, true)
                        : found;
                compiled = plain ? dtds.compiled(dtd.key()) : null;
            }
            written = Doctype.read(info, source == Source.STORE);
            throw new RestartWithDtd(info.getDTDSystemId(), reader.getLocation().getCharacterOffset());
        }
        if (compiled != null) {
            parts.read().addAll(compiled.files());
        } else if (dtd != null && plain) {
            List<Entity> files = List.copyOf(parts.read());
            dtds.keep(dtd.key(), new DtdCache.Compiled(info.getProcessedDTDSchema(), files, unparsedEntities(reader)));
        }
        long room = MIN_EXPANDED_CHARACTERS + (long) GROWTH_BY_ENTITIES * size;
        int characters = (int) Math.min(Integer.MAX_VALUE, room);

        reader.setProperty(WstxInputProperties.P_MAX_ENTITY_COUNT, Math.max(MIN_EXPANSIONS, size / 3));
        reader.setProperty(WstxInputProperties.P_MAX_TEXT_LENGTH, characters);
        reader.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, characters);
        Map<String, String[]> unparsed = new HashMap<>(0);
        for (EntityDeclaration entity : compiled == null ? unparsedEntities(reader) : compiled.unparsed()) {
            unparsed.put(entity.getName(), new String[] {located(entity), entity.getPublicId()});
        }
        return new StaxLoader.Declared(
                requireNonNull(written), () -> room + (long) GROWTH_BY_ENTITIES * parts.charactersRead(), unparsed);
    }

    /** Limits the expansions by the size of the literals, because within declarations Woodstox counts expansions but not characters. */
    private static int expansionsFor(String subset) throws XMLStreamException {
        int longest = 1;
        int inParameters = 0;
        for (Matcher token = LITERAL.matcher(subset); token.find(); ) {
            String literal = requireNonNullElse(token.group(2), "");
            longest = Math.max(longest, literal.length());
            inParameters += token.group(1) == null ? 0 : literal.length();
            if (inParameters > MAX_PARAMETER_TEXT || (token.group(1) != null && literal.contains("&#"))) {
                throw new XMLStreamException("Its own parameter entities may have " + MAX_PARAMETER_TEXT
                        + " characters, and no character references.");
            }
        }
        return subset.contains("ATTLIST")
                ? Math.max(1, Math.min(MIN_EXPANSIONS, 4 * MIN_EXPANDED_CHARACTERS / longest))
                : MIN_EXPANSIONS;
    }

    /** Resolves the system ID of an unparsed entity. In a stored document the IDs were resolved when the document was stored. */
    private String located(EntityDeclaration entity) {
        String base = source == Source.STORE ? null : parts.uriOf(entity.getBaseURI());
        try {
            return base == null
                    ? entity.getSystemId()
                    : URI.create(base)
                            .resolve(entity.getSystemId().replace(" ", "%20"))
                            .toString();
        } catch (IllegalArgumentException noUri) {
            return entity.getSystemId();
        }
    }

    private List<EntityDeclaration> entitiesIn(ExternalEntities.Part standard) {
        try {
            XMLStreamReader2 reader = (XMLStreamReader2)
                    factory.get().createXMLStreamReader(new StringReader("<!DOCTYPE a SYSTEM 'a'><a/>"));
            reader.setProperty(
                    WstxInputProperties.P_DTD_RESOLVER,
                    new ExternalEntities(dtds, null, null).forDeclarations(standard));
            reader.next();
            return entities(reader);
        } catch (XMLStreamException incomplete) {
            // The file is only a part of a DTD, or its modules are missing. A document that names it gets no entities.
            return List.of();
        }
    }

    private static List<EntityDeclaration> entities(XMLStreamReader2 reader) {
        return reader.getProperty("javax.xml.stream.entities") instanceof List<?> declared
                ? Values.each(declared, EntityDeclaration.class::cast)
                : List.of();
    }

    private static List<EntityDeclaration> unparsedEntities(XMLStreamReader2 reader) {
        return entities(reader).stream()
                .filter(entity -> entity.getNotationName() != null)
                .toList();
    }
}
