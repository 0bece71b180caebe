package io.github.xqrest.store;

import io.github.xqrest.fulltext.MatchOptions;
import java.util.List;

/** The names of BaseX-style databases. A database is a top folder that exists even while it is empty. */
public interface DatabaseNames {
    /** Returns the names in the order of their code points. */
    List<String> names();

    boolean has(String name);

    /** The name has to have passed {@link Documents#checkName}. */
    void add(String name);

    /** Returns the options with which a database is searched, of which only the language, stemming, case and accents are kept. */
    MatchOptions searchOptions(String name);

    void setSearchOptions(String name, MatchOptions options);

    /** Removes the name, and none of the documents. */
    void remove(String name);
}
