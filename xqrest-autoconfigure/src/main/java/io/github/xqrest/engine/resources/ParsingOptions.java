package io.github.xqrest.engine.resources;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Stripping;
import io.github.xqrest.engine.xml.Xml;
import java.util.function.Supplier;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;

/**
 * What BaseX does to a file that it parses: it expands XIncludes and, up to version 9, trims each text node. Code changes that with
 * the options {@code db:chop}, {@code db:stripws} and {@code db:xinclude}, see {@link WithParsingOption}.
 */
public final class ParsingOptions {

    public static final String WHITE_SPACE = "white space";
    public static final String INCLUDES = "includes";

    private ParsingOptions() {}

    public enum WhiteSpace {
        KEEP,
        STRIP,
        CHOP
    }

    public static WhiteSpace whiteSpace(Call call, Xml xml) {
        WhiteSpace usual = xml.has(Profile.Switch.CHOP) ? WhiteSpace.CHOP : WhiteSpace.KEEP;
        return WhiteSpace.valueOf(Values.joined(call.cached(WHITE_SPACE, () -> Values.string(usual.name()))));
    }

    public static boolean expandsIncludes(Call call) {
        return Values.isTrue(call.cached(INCLUDES, () -> Values.bool(true)));
    }

    /** Returns the same tree each time for the same file. A document with includes cannot be written back. */
    static NodeInfo applyTo(NodeInfo file, Call call, Resources resources, Xml xml) {
        DocumentHome home = DocumentHome.of(file);
        if (home == null || home instanceof DocumentHome.Stored) {
            return file;
        }
        WhiteSpace space = whiteSpace(call, xml);
        boolean isRemote = home.uri().startsWith("http");
        if (!isRemote
                && expandsIncludes(call)
                && remembered(file, "includes", Boolean.class, () -> XInclude.isWithin(file))) {
            // An included file may change before the next request.
            return (NodeInfo) call.cached(
                    space + " " + file.getTreeInfo().getDocumentNumber(),
                    () -> new DocumentHome.ReadOnly(home.uri())
                            .adopt(stripped(XInclude.expand(file, call.baseUri(), resources, xml), space, xml)));
        }
        return space == WhiteSpace.KEEP
                ? file
                : remembered(file, space.name(), NodeInfo.class, () -> home.adopt(stripped(file, space, xml)));
    }

    private static NodeInfo stripped(NodeInfo document, WhiteSpace space, Xml xml) {
        return space == WhiteSpace.KEEP
                ? document
                : new Stripping(true, space == WhiteSpace.CHOP, false).applyTo(document, xml);
    }

    private static <T> T remembered(NodeInfo file, String name, Class<T> type, Supplier<T> value) {
        TreeInfo tree = file.getTreeInfo();
        String key = ParsingOptions.class.getName() + name;
        synchronized (tree) {
            if (tree.getUserData(key) == null) {
                tree.setUserData(key, value.get());
            }
            return type.cast(tree.getUserData(key));
        }
    }
}
