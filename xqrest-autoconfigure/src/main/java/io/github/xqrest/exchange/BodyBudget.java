package io.github.xqrest.exchange;

import java.util.concurrent.atomic.AtomicLong;

/** Limits the memory that the bodies of all requests may take together, both as bytes and parsed. */
public final class BodyBudget {
    private static final int SHARE_OF_HEAP_PERCENT = 60;

    /** Each request may use this much outside the budget, so that large bodies cannot lock out small ones. */
    private static final long FREE_BYTES = 256 * 1024;

    private final long capacity;
    private final AtomicLong used = new AtomicLong();

    public BodyBudget(long heapBytes) {
        this.capacity = heapBytes / 100 * SHARE_OF_HEAP_PERCENT;
    }

    /** One request's share of the budget. */
    final class Claim {
        private long held;

        /** Claims more memory, or returns some if {@code bytes} is negative. Throws 413 or 503 if there is no room. */
        synchronized void add(long bytes) {
            if (held + bytes > capacity) {
                throw new HttpError(
                        413,
                        "The body needs more memory than the server has for bodies (" + (capacity >> 20)
                                + " MB, from the size of its heap).");
            }
            long more = counted(held + bytes) - counted(held);
            if (more != 0
                    && used.getAndUpdate(before -> before + more > capacity ? before : before + more) + more
                            > capacity) {
                // Release at once, so that the last of several requests that get here together finds room.
                release();
                throw HttpError.busy("The bodies of other requests leave no room for this one now.", null);
            }
            held = Math.max(0, held + bytes);
        }

        synchronized void release() {
            add(-held);
        }

        private static long counted(long bytes) {
            return Math.max(0, bytes - FREE_BYTES);
        }
    }
}
