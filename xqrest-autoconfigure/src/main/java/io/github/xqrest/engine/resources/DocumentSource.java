package io.github.xqrest.engine.resources;

import io.github.xqrest.engine.DocumentHome;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** The store, as {@code doc}, {@code collection} and similar functions see it. They try the module roots first. */
public interface DocumentSource {

    String HOW_TO_HAVE_ONE =
            "Add spring-boot-starter-jdbc and a driver, such as com.h2database:h2, and leave xqrest.store.enabled on. If there are several DataSources, mark that of the store with @XqrestDataSource, or one for everything with @Primary.";

    /** Returns the document for a reference as the query wrote it, or null. */
    @Nullable
    Item document(String reference);

    /** Returns the bytes of a document for reading as text, or null. */
    byte @Nullable [] bytes(String reference);

    byte @Nullable [] bytesAsPut(String reference);

    /** Returns the XML documents of the collections, or all XML documents if no collection is named. */
    GroundedValue collection(List<String> names);

    List<String> uris(List<String> collections);

    /** Whether there is a top folder of this name, which BaseX calls a database. */
    boolean hasDatabase(String name);

    /**
     * Stores the updated version of a document, and keeps its collections. Does nothing if the document has been deleted meanwhile.
     *
     * @param document null to delete the document
     */
    void writeBack(DocumentHome.Stored home, @Nullable NodeInfo document);
}
