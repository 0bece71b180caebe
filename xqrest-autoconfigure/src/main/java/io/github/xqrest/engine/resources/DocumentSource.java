package io.github.xqrest.engine.resources;

import io.github.xqrest.engine.DocumentHome;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** A store that {@code doc}, {@code collection} and their kin reach after the module roots. */
public interface DocumentSource {

    String HOW_TO_HAVE_ONE =
            "Add spring-boot-starter-jdbc and a driver, such as com.h2database:h2, and leave xqrest.store.enabled on. If there are several DataSources, mark that of the store with @XqrestDataSource, or one for everything with @Primary.";

    /** The document for a reference as XQuery wrote it, or null. */
    @Nullable
    Item document(String reference);

    /** The bytes of a document, to read as text; or null. */
    byte @Nullable [] bytes(String reference);

    byte @Nullable [] bytesAsPut(String reference);

    /** The XML documents of the collections; all of them if none is named. */
    GroundedValue collection(List<String> names);

    List<String> uris(List<String> collections);

    /**
     * Stores the updated version of a document, with the collections that it has. If it has since been deleted, this does nothing.
     *
     * @param document null to delete it
     */
    void replace(DocumentHome.Stored home, @Nullable NodeInfo document);
}
