package io.github.xqrest.store.index;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.store.sql.Sql;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How often a term is in each version of a text, as SQL about the version {@code w} that H2 can answer in constant time. */
final class Occurrences {
    /** If one in so many versions has the term, a character for each version is less than a number for each that has it. */
    private static final int DENSE = 64;

    private static final int FEW = 500;

    private long[] versions = new long[16];
    private char[] frequencies = new char[16];
    private int size;
    private long least = Long.MAX_VALUE;
    private long greatest;

    private Occurrences() {}

    /** @param wanted versions in order; null for all */
    static Occurrences in(List<ByteBuffer> lists, long @Nullable [] wanted) {
        Occurrences found = new Occurrences();
        for (ByteBuffer list : lists) {
            if (wanted == null) {
                Postings.read(list, Long.MAX_VALUE, found::add);
            } else if (wanted.length > 0) {
                Postings.read(list, wanted[wanted.length - 1], (version, frequency) -> {
                    if (version >= wanted[0] && Arrays.binarySearch(wanted, version) >= 0) {
                        found.add(version, frequency);
                    }
                });
            }
        }
        return found;
    }

    long[] versions() {
        return Arrays.stream(versions, 0, size).sorted().toArray();
    }

    private void add(long version, int frequency) {
        if (size == versions.length) {
            versions = Arrays.copyOf(versions, 2 * size);
            frequencies = Arrays.copyOf(frequencies, 2 * size);
        }
        versions[size] = version;
        frequencies[size++] = (char) frequency;
        least = Math.min(least, version);
        greatest = Math.max(greatest, version);
    }

    int size() {
        return size;
    }

    boolean isDense() {
        return size > FEW && (greatest - least) / DENSE < size;
    }

    /** Unlike {@link #listed}, it is no condition that H2 would start from. */
    Sql exist() {
        return size == 0
                ? Sql.FALSE
                : isDense() ? Sql.of("? > 0", frequency()) : Sql.of("COALESCE(?, FALSE)", listed());
    }

    /** Of constants H2 makes a set, or looks them up in an index. */
    Sql listed() {
        return size == 0
                ? Sql.FALSE
                : Sql.of(among(IntStream.range(0, size).boxed().toList()));
    }

    private String among(List<Integer> places) {
        return places.stream().map(at -> String.valueOf(versions[at])).collect(joining(", ", "w.version IN (", ")"));
    }

    Sql frequency() {
        if (isDense()) {
            char[] byVersion = new char[(int) (greatest - least + 1)];
            IntStream.range(0, size).forEach(at -> byVersion[(int) (versions[at] - least)] = frequencies[at]);
            return Sql.of(
                    "CASE WHEN w.version BETWEEN " + least + " AND " + greatest
                            + " THEN ASCII(SUBSTRING(CAST(? AS VARCHAR) FROM w.version - " + least
                            + " + 1 FOR 1)) ELSE 0 END",
                    new String(byVersion));
        }
        return Sql.of(
                size == 0
                        ? "0"
                        : IntStream.range(0, size)
                                .boxed()
                                .collect(Collectors.groupingBy(
                                        at -> (int) frequencies[at], TreeMap::new, Collectors.toList()))
                                .entrySet()
                                .stream()
                                .map(group -> " WHEN " + among(group.getValue()) + " THEN " + group.getKey())
                                .collect(joining("", "CASE", " ELSE 0 END")));
    }
}
