package io.github.xqrest.engine;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The namespaces that xqrest knows, and the prefixes that need no declaration. */
public final class Namespaces {
    public static final String XQREST = "urn:xqrest";
    public static final String BEANS = "urn:xqrest:beans";
    public static final String REST = "http://exquery.org/ns/restxq";
    public static final String REST_2012 = "http://exquery.org/ns/rest/annotation";
    public static final String OUTPUT = "http://www.w3.org/2010/xslt-xquery-serialization";
    public static final String HTTP = "http://expath.org/ns/http-client";
    public static final String REQUEST = "http://exquery.org/ns/request";
    public static final String FILE = "http://expath.org/ns/file";
    public static final String FN = "http://www.w3.org/2005/xpath-functions";
    public static final String ERR = "http://www.w3.org/2005/xqt-errors";
    public static final String LOCAL = "http://www.w3.org/2005/xquery-local-functions";
    public static final String INPUT = basex("input");
    public static final String PERM = basex("perm");
    public static final String XDMP = "http://marklogic.com/xdmp";
    public static final String XDMP_MAP = XDMP + "/map";
    public static final String XDMP_JSON = XDMP + "/json";
    public static final String XDMP_ERROR = XDMP + "/error";
    public static final String CTS = "http://marklogic.com/cts";
    public static final String SEMANTICS = "http://marklogic.com/semantics";
    public static final String SEARCH = "http://marklogic.com/appservices/search";

    /** Functions that the compiler puts in place of others. Not for application code. */
    public static final String INTERNAL = "urn:xqrest:internal";

    /** Starts the namespace that an undeclared prefix is given, so that its functions can be reported as unknown. */
    public static final String UNDECLARED = "urn:xqrest:undeclared:";

    /** The namespaces that xqrest implements, by prefix, whether or not it has functions in them. */
    public static final Map<String, String> OWN = own();

    /** The prefixes of {@link #OWN}, and the prefixes that BaseX and eXist predeclare. BaseX wins where the two engines differ. */
    public static final Map<String, String> PREDECLARED = predeclared();

    /** The prefixes that eXist binds to other namespaces than {@link #PREDECLARED} does. */
    public static final Set<String> ALSO_OF_EXIST = Set.of("util", "request", "session", "repo", "ft", "cache");

    private Namespaces() {}

    public static String basex(String module) {
        return "http://basex.org/modules/" + module;
    }

    private static Map<String, String> predeclared() {
        Map<String, String> prefixes = new HashMap<>(OWN);
        prefixes.putAll(Map.ofEntries(
                Map.entry("restxq", REST),
                Map.entry("hc", HTTP),
                Map.entry("basex", "http://basex.org"),
                Map.entry("exerr", "http://www.exist-db.org/xqt-errors/"),
                Map.entry("java", "http://exist.sourceforge.net/NS/exist/java-binding"),
                Map.entry("sm", exist("securitymanager"))));
        Map.of("bin", "binary", "crypto", "crypto", "experr", "error", "geo", "geo", "pkg", "pkg", "zip", "zip")
                .forEach((prefix, module) -> prefixes.put(prefix, expath(module)));
        for (String module :
                ("admin archive cache client convert fetch ft hash hof index inspect job jobs lazy out proc prof repo"
                                + " sessions sql store string strings unit user util validate ws xquery")
                        .split(" ")) {
            prefixes.put(module, basex(module));
        }
        for (String module :
                "compression console counter image mail ngram range response scheduler sort system transform validation xmldb"
                        .split(" ")) {
            prefixes.put(module, exist(module));
        }
        return Map.copyOf(prefixes);
    }

    public static String expath(String module) {
        return "http://expath.org/ns/" + module;
    }

    public static String exist(String module) {
        return "http://exist-db.org/xquery/" + module;
    }

    private static Map<String, String> own() {
        Map<String, String> prefixes = new HashMap<>(Map.of(
                "xqrest", XQREST, "rest", REST, "rxq", REST, "output", OUTPUT, "http", HTTP, "request", REQUEST, "file",
                FILE, "err", ERR, "xdmp", XDMP, "cts", CTS));
        prefixes.put("search", SEARCH);
        prefixes.put("bean", BEANS);
        prefixes.put("exist", "http://exist.sourceforge.net/NS/exist");
        for (String module : List.of("map", "array", "math")) {
            prefixes.put(module, FN + "/" + module);
        }
        for (String module :
                List.of("input", "web", "json", "csv", "html", "xslt", "random", "session", "db", "update", "perm")) {
            prefixes.put(module, basex(module));
        }
        return Map.copyOf(prefixes);
    }
}
