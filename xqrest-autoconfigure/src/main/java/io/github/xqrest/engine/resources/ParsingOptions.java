package io.github.xqrest.engine.resources;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Stripping;
import io.github.xqrest.engine.xml.Xml;
import java.util.function.Supplier;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;

/**
 * What BaseX does to a file that it parses: it expands XIncludes and, up to version 9, trims each text node. Code changes the latter with
 * the options {@code db:chop} and {@code db:stripws}, which the parser turns into calls of the functions here.
 */
public final class ParsingOptions {
    /** Sets the option, and returns the earlier setting for {@link #END}. */
    public static final String BEGIN = "begin-white-space";

    public static final String END = "end-white-space";
    private static final String SETTING = "white space";

    private ParsingOptions() {}

    public enum WhiteSpace {
        KEEP,
        STRIP,
        CHOP
    }

    public static Library library(Xml xml) {
        return new Library(Namespaces.INTERNAL)
                .effect(BEGIN + "($setting as xs:string) as xs:string", call -> {
                    GroundedValue earlier = Values.string(whiteSpace(call, xml).name());
                    call.cache(SETTING, call.value(0));
                    return earlier;
                })
                .effect(END + "($earlier as xs:string, $value as item()*) as item()*", call -> {
                    call.cache(SETTING, call.value(0));
                    return call.value(1);
                });
    }

    public static WhiteSpace whiteSpace(Call call, Xml xml) {
        WhiteSpace usual = xml.has(Profile.Switch.CHOP) ? WhiteSpace.CHOP : WhiteSpace.KEEP;
        return WhiteSpace.valueOf(Values.joined(call.cached(SETTING, () -> Values.string(usual.name()))));
    }

    /** Returns the same tree each time for the same file. A document with includes cannot be written back. */
    static NodeInfo applyTo(NodeInfo file, Call call, Resources resources, Xml xml) {
        DocumentHome home = DocumentHome.of(file);
        if (home == null || home instanceof DocumentHome.Stored) {
            return file;
        }
        WhiteSpace space = whiteSpace(call, xml);
        if (remembered(file, "includes", Boolean.class, () -> XInclude.isWithin(file))) {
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
