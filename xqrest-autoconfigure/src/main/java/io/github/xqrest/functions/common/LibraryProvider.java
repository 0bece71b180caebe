package io.github.xqrest.functions.common;

import io.github.xqrest.engine.Library;
import java.util.List;
import org.springframework.core.io.Resource;

/** A bean that supplies XQuery function libraries. The providers are asked in their order, once for each engine. */
public interface LibraryProvider {
    List<Library> libraries(LibraryContext context);

    /** Returns the library modules that are written in XQuery. An application imports them by namespace. */
    default List<Resource> modules() {
        return List.of();
    }
}
