package io.github.xqrest.content;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Spool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.zip.GZIPOutputStream;

/** Compresses bytes. */
public final class Gzip {

    private Gzip() {}

    public static Bytes of(Bytes bytes) {
        Spool packed = new Spool();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            bytes.getInputStream().transferTo(out);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
        return packed.finish();
    }
}
