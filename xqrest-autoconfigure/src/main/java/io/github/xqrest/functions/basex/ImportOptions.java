package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.Folders;
import io.github.xqrest.engine.resources.ParsingOptions;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.resources.XInclude;
import io.github.xqrest.engine.xml.Stripping;
import io.github.xqrest.engine.xml.Xml;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;

/** BaseX's options for adding to a database. */
final class ImportOptions {
    private static final List<String> SUPPORTED = List.of(
            "addarchives",
            "addraw",
            "archivename",
            "chop",
            "createfilter",
            "dtd",
            "parser",
            "skipcorrupt",
            "stripns",
            "stripws",
            "xinclude");

    /** These options concern BaseX's indexes, and not what is stored. {@link FtOptions} reads those that change a search. */
    private static final Set<String> IGNORED = Set.of(
            "addcache",
            "attrinclude",
            "attrindex",
            "autoflush",
            "autooptimize",
            "casesens",
            "diacritics",
            "ftinclude",
            "ftindex",
            "intparse",
            "language",
            "maxcats",
            "maxlen",
            "splitsize",
            "stemming",
            "stopwords",
            "textinclude",
            "textindex",
            "tokeninclude",
            "tokenindex",
            "updindex");

    private final FunctionOptions options;
    private final Predicate<String> filter;

    ImportOptions(String function, Map<String, GroundedValue> given) {
        Map<String, GroundedValue> named = withoutTuning(given);
        this.options = new FunctionOptions(function, named, SUPPORTED.toArray(String[]::new));
        if (!requireNonNullElse(options.text("parser"), "xml").equalsIgnoreCase("xml")) {
            throw options.refusal(
                    "parser", "Read the file with csv:parse, json:parse or html:parse, and add the result.");
        }
        named.keySet().stream()
                .filter(name -> !name.equals("parser") && !name.equals("createfilter"))
                .forEach(options::flag);
        String patterns = options.text("createfilter");
        this.filter = patterns == null
                ? name -> name.endsWith(".xml")
                : Stream.of(patterns.split(","))
                        .map(pattern -> Folders.glob(pattern.strip()))
                        .reduce(name -> false, Predicate::or);
    }

    /** Adds the options that BaseX has switched on unless they are given. */
    static ImportOptions withDefaults(String function, Map<String, GroundedValue> given, Call call, Xml xml) {
        ParsingOptions.WhiteSpace space = ParsingOptions.whiteSpace(call, xml);
        Map<String, GroundedValue> all = withoutTuning(given);
        all.putIfAbsent("xinclude", Values.bool(ParsingOptions.expandsIncludes(call)));
        if (!all.containsKey("chop") && !all.containsKey("stripws") && space != ParsingOptions.WhiteSpace.KEEP) {
            all.put(space == ParsingOptions.WhiteSpace.CHOP ? "chop" : "stripws", Values.bool(true));
        }
        return new ImportOptions(function, all);
    }

    private static Map<String, GroundedValue> withoutTuning(Map<String, GroundedValue> given) {
        Map<String, GroundedValue> named = new HashMap<>();
        given.forEach((name, value) -> named.put(name.toLowerCase(Locale.ROOT), value));
        named.keySet().removeAll(IGNORED);
        return named;
    }

    static void allowOnlyTuning(String function, Map<String, GroundedValue> given) {
        Set<String> others = withoutTuning(given).keySet();
        if (!others.isEmpty()) {
            throw QueryException.of(
                    "xqrest:option",
                    function + " does not support the option " + String.join(", ", others)
                            + ". It takes those that tune BaseX's indexes, which have no effect here.");
        }
    }

    boolean isXml(String path) {
        return filter.test(path.substring(path.lastIndexOf('/') + 1));
    }

    boolean opensArchives() {
        return options.text("addarchives") == null || options.flag("addarchives");
    }

    boolean namesArchives() {
        return options.flag("archivename");
    }

    boolean addsOtherFiles() {
        return options.flag("addraw");
    }

    boolean skipsCorrupt() {
        return options.flag("skipcorrupt");
    }

    boolean readsDtds() {
        return options.text("dtd") == null || options.flag("dtd");
    }

    /** Rejects the options that do not apply to a function that reads a single document. */
    ImportOptions onlyForTrees() {
        for (String name : List.of("addarchives", "addraw", "archivename", "createfilter", "skipcorrupt")) {
            if (options.text(name) != null) {
                throw options.refusal(name, "It is for adding folders.");
            }
        }
        if (!readsDtds()) {
            throw options.refusal("dtd", "A DTD that can be found is read.");
        }
        return this;
    }

    boolean changesTrees() {
        return strips() || options.flag("xinclude");
    }

    private boolean strips() {
        return options.flag("stripws") || options.flag("chop") || options.flag("stripns");
    }

    NodeInfo applyTo(NodeInfo node, String base, Resources resources, Xml xml) {
        return stripped(expanded(node, base, resources, xml), xml);
    }

    NodeInfo expanded(NodeInfo node, String base, Resources resources, Xml xml) {
        return options.flag("xinclude") && XInclude.isWithin(node) ? XInclude.expand(node, base, resources, xml) : node;
    }

    NodeInfo stripped(NodeInfo node, Xml xml) {
        boolean chop = options.flag("chop");
        return strips()
                ? new Stripping(options.flag("stripws") || chop, chop, options.flag("stripns")).applyTo(node, xml)
                : node;
    }
}
