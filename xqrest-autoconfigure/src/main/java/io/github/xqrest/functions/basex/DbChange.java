package io.github.xqrest.functions.basex;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.Documents;
import io.github.xqrest.work.UnitOfWork;

/** The kinds of change that the {@code db:} functions make, in the order in which BaseX makes them at the end of a query. */
enum DbChange {
    DELETE,
    RENAME,
    PUT,
    COPY,
    DROP,
    ALTER,
    CREATE;

    /**
     * Makes the change at once, or at the end of the query if the profile says so. In the second case the call's database must exist
     * already, because one that is created at the end would lose the change.
     */
    void make(Call call, DocumentStore store, Xml xml, Runnable change) {
        if (!xml.has(Profile.Switch.DEFERRED_DATABASE_UPDATES)) {
            change.run();
            return;
        }
        Documents documents = store.documentsForWriting(call);
        if (this != CREATE) {
            DbPaths.existing(call, documents, xml);
        }
        UnitOfWork.of(call).updates().defer(ordinal(), change);
    }
}
