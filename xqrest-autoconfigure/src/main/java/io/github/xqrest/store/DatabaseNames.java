package io.github.xqrest.store;

import java.util.List;

/** The names of BaseX-style databases. A database is a top folder that exists even while it is empty. */
public interface DatabaseNames {
    /** Returns the names in the order of their code points. */
    List<String> names();

    boolean has(String name);

    /** The name has to have passed {@link Documents#checkName}. */
    void add(String name);

    SearchDefaults searchDefaults(String name);

    void setSearchDefaults(String name, SearchDefaults defaults);

    /** Removes the name, and none of the documents. */
    void remove(String name);
}
