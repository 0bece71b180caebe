package io.github.xqrest.functions.basex;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.resources.ParsingOptions;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.StoredValue;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import net.sf.saxon.om.GroundedValue;

/** The part of BaseX's {@code db:} module that describes a database as a whole, and the system. */
record DbInfoFunctions(DocumentStore store, Xml xml, Resources resources, int mostJobs) {
    Library library() {
        return new Library(Namespaces.basex("db"))
                .returningOnlyData()
                .read(
                        "info($database as xs:string) as element(database)",
                        call -> section(xml.tree().start("database"), "databaseproperties", properties(call))
                                .end()
                                .element())
                .read(
                        "property($database as xs:string, $name as xs:string) as xs:anyAtomicType",
                        call -> named(properties(call), call.string(1), "db:property"))
                .read("system() as element(system)", this::system)
                .read(
                        "option($name as xs:string) as xs:anyAtomicType",
                        call -> named(options(call), call.string(0), "db:option"));
    }

    private Map<String, Object> properties(Call call) {
        Search search = store.documents(call).search();
        Query all = DbPaths.folder(DbPaths.existing(call, store.documents(call), xml), "");
        long documents = search.count(Query.and(all, new Query.IsXml()));
        Map<String, Object> properties = new LinkedHashMap<>();
        properties.put("name", call.string(0));
        properties.put("documents", documents);
        if (!xml.has(Profile.Switch.BASEX_DATABASES)) {
            properties.put("binaries", search.count(all) - documents);
            return properties;
        }
        List<Entry> entries = search.entries(all);
        long values = entries.stream()
                .filter(entry -> entry.mediaType().equals(StoredValue.MEDIA_TYPE))
                .count();
        properties.put("binaries", entries.size() - documents - values);
        properties.put("values", values);
        entries.stream()
                .map(Entry::modified)
                .filter(Objects::nonNull)
                .max(Comparator.naturalOrder())
                .ifPresent(latest -> properties.put("timestamp", latest.toString()));
        properties.put("uptodate", true);
        return properties;
    }

    private GroundedValue system(Call call) {
        Map<String, Object> general = new LinkedHashMap<>();
        boolean whole = xml.has(Profile.Switch.BASEX_DATABASES);
        if (whole) {
            general.put("version", xml.profile().version());
        }
        general.put(
                "usedmemory",
                ((Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) >> 20) + " MB");
        TreeBuilder tree = section(xml.tree().start("system"), "generalinformation", general);
        return (whole ? section(tree, "globaloptions", options(call)) : tree)
                .end()
                .element();
    }

    /** Returns those of BaseX's options that have a meaning here. */
    private Map<String, Object> options(Call call) {
        ParsingOptions.WhiteSpace space = ParsingOptions.whiteSpace(call, xml);
        Map<String, Object> options = new TreeMap<>(Map.of(
                "chop",
                space == ParsingOptions.WhiteSpace.CHOP,
                "stripws",
                space == ParsingOptions.WhiteSpace.STRIP,
                "xinclude",
                xml.has(Profile.Switch.BASEX_PARSING) && ParsingOptions.expandsIncludes(call),
                "mixupdates",
                true,
                "debug",
                false,
                "parallel",
                mostJobs,
                "restxqpath",
                ""));
        Path root = resources.roots().onDisk(ModuleUris.uri("/"));
        if (root != null) {
            options.put("webpath", root.toString());
        }
        return options;
    }

    private static TreeBuilder section(TreeBuilder tree, String name, Map<String, Object> entries) {
        tree.start(name);
        entries.forEach((key, value) -> tree.leaf("", key, String.valueOf(value)));
        return tree.end();
    }

    private GroundedValue named(Map<String, Object> entries, String name, String function) {
        Object value = entries.get(name.toLowerCase(Locale.ROOT));
        if (value == null) {
            throw QueryException.of(
                    function,
                    function + " does not know '" + name + "'. It knows: " + String.join(", ", entries.keySet()) + ".");
        }
        return JavaValues.fromJava(value, xml);
    }
}
