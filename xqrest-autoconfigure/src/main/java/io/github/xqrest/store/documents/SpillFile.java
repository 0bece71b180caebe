package io.github.xqrest.store.documents;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Spool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A temporary file for what a transaction cannot keep in memory. It is created at the first write, and deleted when it is closed. */
final class SpillFile {
    private static final int SECONDS_KEPT = 10;

    private @Nullable FileChannel file;

    /** Writes the bytes, and returns them as a part of the file. */
    Bytes spill(Bytes bytes) {
        try {
            if (file == null) {
                file = Spool.temporaryFile();
            }
            long start = file.size();
            bytes.getInputStream().transferTo(Channels.newOutputStream(file.position(start)));
            return Bytes.of(file, start, bytes.size());
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** The value of an error is read after the rollback, and a Java caller reads its result after the commit. */
    void closeSoon() {
        if (file != null) {
            CompletableFuture.delayedExecutor(SECONDS_KEPT, TimeUnit.SECONDS, Runnable::run)
                    .execute(this::close);
        }
    }

    private void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException error) {
            LoggerFactory.getLogger(SpillFile.class).warn("A temporary file could not be closed", error);
        }
    }
}
