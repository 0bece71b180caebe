package io.github.xqrest.engine;

import java.io.IOException;
import java.lang.ref.Cleaner;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Accounts for memory mappings and temporary files. Only the garbage collector frees them, and it does not know what they cost. */
final class OffHeap {

    /** Linux allows a process 65,530 mappings by default, and the JVM dies if none is left for its own needs. */
    private static final int MOST_MAPPINGS = 40_000;

    /** A collection takes longer in a larger heap, so it is asked for less often there. */
    private static final long BYTES_BETWEEN_COLLECTIONS =
            Math.max(1L << 30, Runtime.getRuntime().maxMemory());

    private static final Cleaner CLEANER = Cleaner.create();
    private static final AtomicInteger MAPPINGS = new AtomicInteger();

    /** How much has been taken since the last collection that this class asked for, less what has been freed since. */
    private static final AtomicLong GROWTH = new AtomicLong();

    private OffHeap() {}

    /** Maps a part of a file for reading. Returns null if the process has too many mappings. */
    static @Nullable ByteBuffer map(FileChannel file, long start, long size) throws IOException {
        if (MAPPINGS.get() >= MOST_MAPPINGS || size > Integer.MAX_VALUE) {
            return null;
        }
        ByteBuffer mapping = file.map(FileChannel.MapMode.READ_ONLY, start, size);
        MAPPINGS.incrementAndGet();
        CLEANER.register(mapping, MAPPINGS::decrementAndGet);
        track(mapping, size);
        return mapping;
    }

    /** Notes disk space that stays taken until the holder is collected, even if its file has been deleted. */
    static void track(Object holder, long bytes) {
        CLEANER.register(holder, () -> GROWTH.updateAndGet(growth -> Math.max(0, growth - bytes)));
        if (GROWTH.addAndGet(bytes) > BYTES_BETWEEN_COLLECTIONS) {
            GROWTH.set(0);
            System.gc();
        }
    }
}
