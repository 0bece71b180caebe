package io.github.xqrest.engine.xml;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Markup;
import java.net.URI;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A file that XML refers to: a DTD, a DTD module, an external entity or a catalog.
 *
 * @param isCurrent tells whether the file is unchanged since this record was created
 */
public record Entity(URI uri, Supplier<byte[]> bytes, BooleanSupplier isCurrent) {
    /** Resolves a document's references to the files beside it, as far as the document may read them. */
    public interface Resolver {
        @Nullable
        Entity find(String reference, String base);
    }

    public String text() {
        byte[] content = bytes.get();
        return Encodings.decode(content, Encodings.detect(content, null, Markup.XML));
    }
}
