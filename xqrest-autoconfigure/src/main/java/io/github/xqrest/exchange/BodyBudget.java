package io.github.xqrest.exchange;

import java.util.concurrent.atomic.AtomicLong;

/** The memory that the bodies of all requests may take together, as bytes and parsed. */
public final class BodyBudget {
    private static final int SHARE_OF_HEAP_PERCENT = 60;

    /** So much each request has outside the budget, so that large bodies cannot lock out small ones. */
    private static final long FREE_BYTES = 256 * 1024;

    private final long capacity;
    private final AtomicLong used = new AtomicLong();

    public BodyBudget(long heapBytes) {
        this.capacity = heapBytes / 100 * SHARE_OF_HEAP_PERCENT;
    }

    /** What one request holds. */
    final class Claim {
        private long held;

        /** @param bytes negative to give some back */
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
                // At once, so that of several that get here together the last finds room.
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
