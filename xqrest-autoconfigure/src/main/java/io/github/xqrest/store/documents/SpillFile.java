package io.github.xqrest.store.documents;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A temporary file for what a transaction cannot keep in memory. It is created at the first write, and deleted when it is closed. */
final class SpillFile {
    private static final int SECONDS_KEPT = 10;

    private @Nullable FileChannel file;

    /** Writes the bytes, and returns the means to read them again. */
    Supplier<byte[]> spill(byte[] bytes) {
        try {
            if (file == null) {
                file = FileChannel.open(
                        Files.createTempFile("xqrest-", ".tmp"),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            FileChannel open = file;
            long start = open.size();
            int length = bytes.length;
            Channels.newOutputStream(open.position(start)).write(bytes);
            return () -> read(open, start, length);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    private static byte[] read(FileChannel file, long start, int length) {
        try {
            return Channels.newInputStream(file.position(start)).readNBytes(length);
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
