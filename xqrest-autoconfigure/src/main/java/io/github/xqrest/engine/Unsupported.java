package io.github.xqrest.engine;

import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The features of other engines that xqrest lacks, each with its workaround and the names of its functions. */
public enum Unsupported {
    THESAURUS(
            "thesauri",
            "Look the synonyms up yourself, and search for any of them.",
            Namespaces.basex("ft") + " thesaurus"),
    XQUERY_4("XQuery 4.0", "Write this in XQuery 3.1. Only the most common forms of 4.0 are accepted."),
    SCHEMAS("schema awareness", "Remove the import, and check documents with validate:xsd()."),
    RDF(
            "RDF",
            "Query a triple store from a Spring bean with an @XQueryFunction method.",
            "http://marklogic.com/semantics.*",
            "sem .*"),
    JSON_NODES(
            "MarkLogic's JSON nodes",
            "Use XQuery maps and arrays, or map:map.",
            Namespaces.FN + " (object|array|number|boolean|null)-node"),
    JAVASCRIPT(
            "Server-side JavaScript",
            "Rewrite the module in XQuery, or as a Spring controller.",
            Namespaces.XDMP + " javascript-eval"),
    DOMAINS(
            "XQuerrail's domain layer",
            "Write the controller's actions with the document store.",
            "http://xquerrail.com/(domain|model|controller/base|builder|generator|helper/(form|model|swagger))(/\\S*)? .*",
            "http://xquerrail.com/config (get-domain|refresh-app-cache|get-base-.*-location|default-view-directory|(domain|model|controller)-extension.*)"),
    LONG_TRANSACTIONS(
            "Control of transactions, across requests or statements,",
            "Each request is one transaction; separate statements with a comma.",
            Namespaces.XDMP + " (commit|rollback|set-transaction-mode|transaction(-.*)?)"),
    WEBSOCKETS("WebSockets", "Use Spring's WebSocket support from Java.", basex("ws")),
    JAVA_BINDINGS(
            "Java bindings",
            "Call a Spring bean's @XQueryFunction method.",
            "java:.*",
            ".*/java-binding .*",
            "([a-z]\\w*\\.)+[A-Z]\\w* .*"),
    PROGRAMS(
            "running programs",
            "Start the program from a Spring bean's @XQueryFunction method.",
            basex("proc"),
            exist("process")),
    USERS(
            "managing users and the permissions of documents",
            "Keep users in Spring Security, and guard routes with %xqrest:roles. user:current(), user:check() and sm:id() ask Spring Security.",
            basex("user"),
            exist("securitymanager"),
            "http://marklogic.com/xdmp/security .*",
            "sec .*",
            Namespaces.XDMP + " (log(in|out)|user|(document-.*-)?permissions?|security-database)",
            Namespaces.exist("xmldb") + " (.*-user|.*-users|.*-group|.*permissions.*|chmod-.*|get-owner)",
            Namespaces.exist("system") + " as-user"),
    SERVICES(
            "jobs that are written in Java, or that outlast a restart",
            "Mark a function with %xqrest:scheduled, or a Spring bean's method with @Scheduled.",
            Namespaces.basex("jobs?") + " services",
            Namespaces.exist("scheduler") + " schedule-java-.*"),
    ADMINISTRATION(
            "another engine's administration",
            "Use Actuator, and the database's own backups. Modules need no installing or registering.",
            basex("admin|repo|sessions"),
            Namespaces.basex("db") + " (.*backups?|restore|flush|inspect)",
            exist("system|repo|backups"),
            "http://exquery.org/ns/restxq/exist .*",
            "exrest .*",
            "http://marklogic.com/xdmp/admin .*",
            Namespaces.XDMP
                    + " ((\\w+-)?(databases?|servers?|groups?|forests?)(-(name|status))?|hosts|platform|version|plan)"),
    STORAGE(
            "another engine's node numbers and indexes",
            "Identify nodes by an attribute. Comparisons use indexes with nothing to configure, and distinct-values() lists keys.",
            basex("index"),
            Namespaces.basex("db") + " (node-(id|pre)|(open|get)-(id|pre))",
            exist("range|sort"),
            Namespaces.exist("util") + " (index-key(s-by-qname|-.*)|.*node-id|node-by-id|.*absolute.*-id)",
            Namespaces.basex("util") + " (index-key.*|.*absolute.*-id)"),
    LUCENE(
            "eXist's indexing of fields by hand",
            "Declare the fields in collection.xconf, and use ft:query() and ft:field().",
            Namespaces.exist("lucene") + " (index|close|has-index|remove-index|search|get-field|index-keys-for-field)"),
    TEMPLATING(
            "eXist's HTML templating",
            "Use xqrest:view(), or add the library's XQuery to the module roots.",
            exist("templates|html-templating")),
    REMOTE_DATABASES(
            "connections to other databases",
            "Use xqrest:query() or xqrest:update() on the application's DataSource, http:send-request(), or a Spring bean.",
            basex("client|sql"),
            exist("sql")),
    RELAX_NG(
            "RELAX NG without Jing",
            "Add the dependency org.relaxng:jing, with its own dependencies excluded.",
            Namespaces.basex("validate") + " rng.*"),
    SCHEMATRON(
            "Schematron without SchXslt",
            "Add the dependency name.dmaus.schxslt:schxslt.",
            Namespaces.basex("validate") + " schematron.*"),
    OLD_HTTP_CLIENT("eXist's old HTTP client", "Use http:send-request().", exist("httpclient"), "httpclient .*");

    private final String feature;
    private final String workaround;
    private final Pattern names;

    /** @param names patterns for a namespace, a blank, and a local name */
    Unsupported(String feature, String workaround, String... names) {
        this.feature = feature;
        this.workaround = workaround;
        this.names = Pattern.compile(String.join("|", names));
    }

    private static String basex(String modules) {
        return Namespaces.basex("(" + modules + ") .*");
    }

    private static String exist(String modules) {
        return Namespaces.exist("(" + modules + ") .*");
    }

    /**
     * Returns the feature that a missing function belongs to, or null.
     *
     * @param namespace the function's namespace, or its prefix if the prefix is not declared
     * @param name the local name, or an empty string for a whole module
     */
    public static @Nullable Unsupported featureOf(String namespace, String name) {
        return Arrays.stream(values())
                .filter(one -> one.names.matcher(namespace + " " + name).matches())
                .findFirst()
                .orElse(null);
    }

    public Problem at(Origin origin, String construct) {
        return new Problem(origin, "Not supported: " + feature + " (" + construct + ").", workaround);
    }
}
