package io.github.xqrest.store.index;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Values;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * For each term, the texts that have it and how often, packed into buckets by the hash of the term. A bucket is a run of
 * entries: the term in UTF-8 and its list, each after its length. A list has pairs: the step from the version before, and
 * the frequency. Numbers have seven bits to a byte, the lowest first.
 */
final class Postings {
    private static final int BUCKET_BYTES = 2048;

    private final Map<String, Packed> lists = new HashMap<>();

    interface Reader {
        void found(long version, int frequency);
    }

    private static final class Packed extends ByteArrayOutputStream {
        private long lastVersion;

        Packed() {
            super(8);
        }

        void number(long value) {
            long rest = value;
            for (; rest > 0x7F; rest >>>= 7) {
                write((int) rest | 0x80);
            }
            write((int) rest);
        }

        void counted(byte[] bytes) {
            number(bytes.length);
            writeBytes(bytes);
        }
    }

    /** @param version higher than any before */
    void add(String term, long version, int frequency) {
        Packed list = lists.computeIfAbsent(term, key -> new Packed());
        list.number(version - list.lastVersion);
        list.number(frequency);
        list.lastVersion = version;
    }

    /** Its bucket is this, modulo the number of buckets. */
    static int hash(String term) {
        return term.hashCode() & Integer.MAX_VALUE;
    }

    List<byte[]> buckets() {
        long bytes = lists.entrySet().stream()
                .mapToLong(list -> list.getKey().length() + list.getValue().size())
                .sum();
        // The hashes of similar words differ by multiples of 31, so the number must not share a factor with that.
        int count = BigInteger.valueOf(bytes / BUCKET_BYTES).nextProbablePrime().intValue();
        List<Packed> buckets =
                Stream.generate(Packed::new).limit(count == 31 ? 37 : count).toList();
        lists.forEach((term, list) -> {
            Packed bucket = buckets.get(hash(term) % buckets.size());
            bucket.counted(term.getBytes(UTF_8));
            bucket.counted(list.toByteArray());
        });
        return Values.each(buckets, Packed::toByteArray);
    }

    /** The term's list, which is empty if the bucket has none. */
    static ByteBuffer listIn(byte[] bucket, String term) {
        ByteBuffer sought = ByteBuffer.wrap(term.getBytes(UTF_8));
        for (ByteBuffer entries = ByteBuffer.wrap(bucket); entries.hasRemaining(); ) {
            boolean found = counted(entries).equals(sought);
            ByteBuffer list = counted(entries);
            if (found) {
                return list;
            }
        }
        return ByteBuffer.allocate(0);
    }

    static ByteBuffer listOf(long version, int frequency) {
        Packed list = new Packed();
        list.number(version);
        list.number(frequency);
        return ByteBuffer.wrap(list.toByteArray());
    }

    /** Reads the versions up to the last one wanted, and leaves the list as it is. */
    static void read(ByteBuffer packed, long last, Reader reader) {
        ByteBuffer list = packed.duplicate();
        for (long version = 0; list.hasRemaining(); ) {
            version += number(list);
            if (version > last) {
                return;
            }
            reader.found(version, (int) number(list));
        }
    }

    private static ByteBuffer counted(ByteBuffer from) {
        int length = (int) number(from);
        ByteBuffer part = from.slice(from.position(), length);
        from.position(from.position() + length);
        return part;
    }

    private static long number(ByteBuffer from) {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = from.get();
            value |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }
}
