package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.store.Documents;
import io.github.xqrest.store.Query;

/** Maps BaseX's databases and paths to URIs in the store. A database is a top-level folder. */
final class DbPaths {
    private DbPaths() {}

    static boolean exists(String database, Documents documents) {
        return documents.databases().has(database) || documents.search().exists(folder(database, ""));
    }

    static String existing(Call call, Documents documents) {
        if (!exists(call.string(0), documents)) {
            throw QueryException.of("db:get", "There is no database " + call.string(0) + ".");
        }
        return call.string(0);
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
