package io.github.xqrest.compatibility;

import java.util.Set;

/** The engine whose answers an application expects. Other code asks for a {@link Switch}, and never for an engine. */
public enum Profile {
    /** The standards, and xqrest's own rules. */
    NONE,
    /** BaseX 10 and later. */
    BASEX,
    /** BaseX 9 and earlier. */
    BASEX_9,
    /** eXist-db. */
    EXIST;

    /** One difference from xqrest's own rules, with the profiles that have it. The manual has them all in one table. */
    public enum Switch {
        /** The output method gives a route's media type, whatever {@code %rest:produces} says. */
        METHOD_DECIDES_TYPE(BASEX, BASEX_9, EXIST),
        /** A route's default method is {@code basex}, and the methods have BaseX's media types. */
        BASEX_OUTPUT(BASEX, BASEX_9),
        /** A route's atomic values have no blanks between them, and XHTML is labelled as XML. */
        EXIST_OUTPUT(EXIST),
        INDENT_BY_DEFAULT(BASEX_9),
        /** Indentation has the width that is asked for, and never breaks a text. */
        EXACT_INDENTATION(BASEX, BASEX_9, EXIST),
        /** HTML has a doctype only if one is asked for, ignores namespaces, and leaves URIs unescaped. */
        BASEX_HTML(BASEX, BASEX_9),
        /** {@code fn:serialize} has the parameters and the rules for JSON that a route has. */
        SERIALIZE_LIKE_ROUTES(BASEX, BASEX_9, EXIST),
        BASEX_JSON(BASEX, BASEX_9),
        EXIST_JSON(EXIST),
        /** A tree from JSON has only the first of two equal keys. */
        FIRST_JSON_KEY_IN_TREES(BASEX),
        /** CSV is read and written cell for cell, and nothing about its layout is detected. */
        LITERAL_CSV(BASEX, BASEX_9),
        LENIENT_RESPONSE(EXIST),
        /** {@code rest:uri} and {@code rest:base-uri} give only a path, and the latter has no final slash. */
        URIS_AS_PATHS(BASEX, BASEX_9, EXIST),
        /** {@code %rest:form-param} does not look in the query string. */
        FORM_FIELDS_ONLY(BASEX, BASEX_9),
        BINARY_BODIES(EXIST),
        STRING_PARAMETERS(EXIST),
        /** Parsing a file, or text for the store, trims each text node. */
        CHOP(BASEX_9),
        /** Parsing a file expands XIncludes, and follows the options that code sets for it. */
        BASEX_PARSING(BASEX, BASEX_9),
        /** The {@code db:} functions take their inputs, and give their results, as BaseX's do. */
        BASEX_DATABASES(BASEX, BASEX_9),
        DEFERRED_DATABASE_UPDATES(BASEX, BASEX_9),
        BASEX_ERRORS(BASEX, BASEX_9),
        /** Malformed text raises {@code json:parse}. */
        JSON_PARSE_CODE(BASEX_9),
        /** An updating expression takes any number of targets. */
        MANY_TARGETS(BASEX),
        /** An inserted element without a namespace takes the default namespace of its new place. */
        INHERIT_DEFAULT_NAMESPACE(BASEX, BASEX_9),
        /** A variable's value is converted to its declared type, as an argument is. */
        COERCE_VARIABLES(BASEX),
        GROUPS_IN_INPUT_ORDER(BASEX, BASEX_9),
        /** BaseX's collations are Java's, which pass over blanks. */
        JAVA_COLLATIONS(BASEX, BASEX_9),
        COLLECTIONS_IN_STORING_ORDER(BASEX, BASEX_9, EXIST),
        /** A text file has line feeds, the URI of a folder ends with a slash, and a node in an archive stands for its text. */
        BASEX_FILES(BASEX, BASEX_9),
        /** An absolute path lies below {@code /db}, and {@code doc} of a missing document is empty. */
        EXIST_PATHS(EXIST),
        /** A node that was bound before an update statement shows its effect. */
        LIVE_NODES(EXIST),
        CAST_ARGUMENTS(EXIST),
        LATE_TYPE_ERRORS(BASEX, BASEX_9, EXIST),
        /** {@code map:merge}, string tests on several nodes, and steps that construct nodes work as in eXist. */
        EXIST_EXPRESSIONS(EXIST),
        /** The {@code util:} and {@code xmldb:} functions whose results differ give eXist's. */
        EXIST_FUNCTIONS(EXIST),
        CHECK_LOGINS(EXIST),
        INSTALL_PACKAGES(EXIST);

        private final Set<Profile> profiles;

        Switch(Profile... profiles) {
            this.profiles = Set.of(profiles);
        }
    }

    public boolean has(Switch difference) {
        return this != NONE && difference.profiles.contains(this);
    }

    /** Returns the release that code is told of when it asks for the version, because it chooses its functions by that. */
    public String version() {
        return switch (this) {
            case NONE -> "";
            case BASEX -> "11.8";
            case BASEX_9 -> "9.7.3";
            case EXIST -> "6.2.0";
        };
    }
}
