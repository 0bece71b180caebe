package io.github.xqrest.functions.basex;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Entry;
import io.github.xqrest.store.Query;
import io.github.xqrest.store.Search;
import java.util.List;

/** Maps BaseX's databases and paths to URIs in the store. A database is a top-level folder. */
final class DbPaths {
    private DbPaths() {}

    static boolean exists(String database, Documents documents) {
        return documents.databases().has(database) || documents.search().exists(folder(database, ""));
    }

    static String existing(Call call, Documents documents, Xml xml) {
        if (!exists(call.string(0), documents)) {
            throw QueryException.of(
                    xml.has(Profile.Switch.BASEX_ERRORS) ? "db:open" : "db:get",
                    "There is no database " + call.string(0) + ".");
        }
        return call.string(0);
    }

    /** Returns what lies at a path of the call's database, which must exist. */
    static List<Entry> entries(Call call, String path, Documents documents, Xml xml) {
        Search.Order order = Search.Order.ofListings(xml.profile());
        return documents.search().page(at(existing(call, documents, xml), path), List.of(order), 0, Integer.MAX_VALUE);
    }

    static Query at(String database, String path) {
        return path.isEmpty()
                ? folder(database, path)
                : Query.or(new Query.HasUri(uri(database, path)), folder(database, path));
    }

    static Query folder(String database, String path) {
        return new Query.InDirectory(uri(database, path + "/"));
    }

    /** Returns the URI for a call whose first two arguments are a database and a path. */
    static String uri(Call call) {
        return uri(call.string(0), call.string(1));
    }

    static String uri(String database, String path) {
        if (database.isEmpty() || database.contains("/")) {
            throw QueryException.of("db:name", "This is not the name of a database: '" + database + "'.");
        }
        String uri = "/" + database + "/" + path;
        return uri.contains("//") ? uri.replaceAll("/+", "/") : uri;
    }
}
