package io.github.xqrest.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.TreeInfo;
import net.sf.saxon.trans.XPathException;
import org.codehaus.stax2.DTDInfo;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;

/**
 * A document type declaration, and the parts of its DTD that affect a tree. The data model has no node for it, so it is kept as user data.
 *
 * @param links the types of the document's ID and IDREF attributes, keyed by the element's name, a blank and the attribute's name
 */
public record Doctype(
        @Nullable String publicId, @Nullable String systemId, String internalSubset, Map<String, String> links) {
    private static final String KEY = Doctype.class.getName();
    private static final Pattern STORED = Pattern.compile("<\\?declared (\\S*) (\\S*) (\\S*)\\?>");

    public Doctype(@Nullable String publicId, @Nullable String systemId) {
        this(publicId, systemId, "", Map.of());
    }

    /** Reads a declaration, which {@link #selfContained} wrote if {@code stored} is set. The parser fills in the links later. */
    static Doctype read(DTDInfo parsed, boolean stored) {
        Map<String, String> links = new HashMap<>(0);
        String subset = requireNonNullElse(parsed.getDTDInternalSubset(), "");
        Matcher written = STORED.matcher(subset);
        return stored && written.lookingAt()
                ? new Doctype(
                        unpacked(written.group(1)),
                        unpacked(written.group(2)),
                        requireNonNull(unpacked(written.group(3))),
                        links)
                : new Doctype(parsed.getDTDPublicId(), parsed.getDTDSystemId(), subset, links);
    }

    /** Returns the declaration as strings, for a paged tree to keep. */
    List<@Nullable String> toNotes() {
        List<@Nullable String> notes = new ArrayList<>(Arrays.asList(publicId, systemId, internalSubset));
        links.forEach((names, type) -> notes.addAll(List.of(names, type)));
        return notes;
    }

    static Doctype fromNotes(List<@Nullable String> notes) {
        Map<String, String> links = new HashMap<>(0);
        for (int i = 3; i < notes.size(); i += 2) {
            links.put(notes.get(i), notes.get(i + 1));
        }
        return new Doctype(notes.get(0), notes.get(1), requireNonNull(notes.get(2)), links);
    }

    public static @Nullable Doctype of(NodeInfo node) {
        return (Doctype) node.getTreeInfo().getUserData(KEY);
    }

    public void attachTo(NodeInfo document) {
        document.getTreeInfo().setUserData(KEY, this);
    }

    /** Returns the options that Saxon's builder needs for an attribute of this type, so that {@code id} and {@code idref} find it. */
    static int optionsOf(@Nullable String type) {
        return type == null || !type.startsWith("ID")
                ? ReceiverOption.NONE
                : type.equals("ID") ? ReceiverOption.IS_ID : ReceiverOption.IS_IDREF;
    }

    /** Marks the ID and IDREF attributes, for a new version of the document. */
    public AttributeMap typed(NodeName element, AttributeMap attributes) {
        if (links.isEmpty()) {
            return attributes;
        }
        return attributes.apply(attribute -> {
            NodeName name = attribute.getNodeName();
            int options = optionsOf(links.get(element.getDisplayName() + " " + name.getDisplayName()));
            return new AttributeInfo(name, attribute.getType(), attribute.getValue(), Loc.NONE, options);
        });
    }

    public static void copyUnparsedEntities(NodeInfo from, Receiver to) throws XPathException {
        for (Iterator<String> names = from.getTreeInfo().getUnparsedEntityNames(); names.hasNext(); ) {
            String name = names.next();
            String[] ids = from.getTreeInfo().getUnparsedEntity(name);
            to.setUnparsedEntity(name, ids[0], ids[1]);
        }
    }

    /** Returns the text of the declaration for this root element. */
    public String declaration(NodeInfo root) {
        String external = systemId == null
                ? ""
                : (publicId == null ? " SYSTEM " : " PUBLIC " + quoted(publicId) + " ") + quoted(systemId);
        return "<!DOCTYPE " + root.getDisplayName() + external
                + (internalSubset.isEmpty() ? "" : " [" + internalSubset + "]") + ">";
    }

    /**
     * Returns a declaration that embeds this declaration and needs no external file. It gives the same tree for a document whose entities
     * and defaults are written out.
     */
    public String selfContained(NodeInfo document) {
        StringBuilder text = new StringBuilder("<!DOCTYPE stored [<?declared %s %s %s?>"
                .formatted(packed(publicId), packed(systemId), packed(internalSubset)));
        new TreeMap<>(links).forEach((names, type) -> text.append("<!ATTLIST %s %s #IMPLIED>".formatted(names, type)));
        TreeInfo tree = document.getTreeInfo();
        tree.getUnparsedEntityNames().forEachRemaining(name -> {
            String[] ids = tree.getUnparsedEntity(name);
            text.append("<!ENTITY %s %s %s NDATA unparsed>"
                    .formatted(name, ids[1] == null ? "SYSTEM" : "PUBLIC " + quoted(ids[1]), quoted(ids[0])));
        });
        return text.append("<!NOTATION unparsed SYSTEM 'unparsed'>]>").toString();
    }

    private static String packed(@Nullable String text) {
        return text == null ? "" : "=" + UriUtils.encode(text, UTF_8);
    }

    private static @Nullable String unpacked(String packed) {
        return packed.isEmpty() ? null : UriUtils.decode(packed.substring(1), UTF_8);
    }

    private static String quoted(String literal) {
        return literal.contains("\"") ? "'" + literal + "'" : '"' + literal + '"';
    }
}
