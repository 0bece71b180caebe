package io.github.xqrest.content;

import io.github.xqrest.engine.xml.SmallTrees;

/** Estimates the memory that parsing a body takes at its peak, from a count of the characters that start a node or value. */
final class ParsedSize {
    /** Up to this size not even the worst body is worth the count. */
    private static final int SMALL = 4096;

    /** The XML parser reports its memory as it goes, so only a tree that is large from the start is counted first. */
    private static final int SMALL_XML = 64 << 10;

    private static final int NODE = SmallTrees.BYTES_PER_NODE;
    private static final int ATTRIBUTE = SmallTrees.BYTES_PER_ATTRIBUTE;
    private static final int VALUE = 48;
    private static final int CONTAINER = 96;

    /** An HTML node is built twice: by the HTML parser, and as XML. */
    static final int HTML_NODE = 260;

    /** One text is collected in buffers of two bytes a character, and copied. */
    private static final int COPIES_OF_LONGEST_TEXT = 4;

    private ParsedSize() {}

    static long ofText(byte[] bytes, boolean asLines) {
        return 3L * bytes.length + (asLines ? new Counts(bytes, '\n').of("\n\r") * (VALUE + NODE) : 0);
    }

    static long of(byte[] bytes, Format format) {
        if (bytes.length <= SMALL) {
            return 0;
        }
        return switch (format) {
            case JSON -> {
                Counts counts = new Counts(bytes, '"');
                yield counts.text() + counts.of(",:") * VALUE + counts.of("{[") * CONTAINER;
            }
            case CSV -> {
                Counts counts = new Counts(bytes, '\n');
                yield 3L * bytes.length + counts.of(",;|\t\n") * VALUE + counts.of("\n") * CONTAINER;
            }
            case HTML -> 4L * bytes.length + new Counts(bytes, '<').of("<=") * HTML_NODE;
            default -> bytes.length <= SMALL_XML ? 0 : ofXml(bytes);
        };
    }

    /** Estimates without entities. The parser reports their expansion as it goes. */
    private static long ofXml(byte[] bytes) {
        long size = 0;
        int longest = 0;
        for (int at = 0, tag = 0; at < bytes.length - 2; at++) {
            if (bytes[at] == '<') {
                longest = Math.max(longest, at - tag);
                tag = at;
                // The text before an end tag shares its element's node.
                size += bytes[at + 1] == '/' ? 0 : at > 0 && bytes[at - 1] != '>' ? 2 * NODE : NODE;

            } else if (bytes[at] == '=' && (bytes[at + 1] == '"' || bytes[at + 1] == '\'' || bytes[at + 1] <= ' ')) {
                size += ATTRIBUTE;
            }
        }
        // The columns start with room for a node in every 16 bytes.
        return Math.max(size, bytes.length) + bytes.length + (long) COPIES_OF_LONGEST_TEXT * longest;
    }

    private static final class Counts {
        private final int[] counts = new int[256];
        private final int length;
        private int longest;

        Counts(byte[] bytes, char endOfText) {
            length = bytes.length;
            for (int at = 0, start = 0; at < bytes.length; at++) {
                counts[bytes[at] & 0xff]++;
                if (bytes[at] == endOfText) {
                    longest = Math.max(longest, at - start);
                    start = at;
                }
            }
        }

        long of(String characters) {
            return characters.chars().mapToLong(character -> counts[character]).sum();
        }

        long text() {
            return length + (long) COPIES_OF_LONGEST_TEXT * longest;
        }
    }
}
