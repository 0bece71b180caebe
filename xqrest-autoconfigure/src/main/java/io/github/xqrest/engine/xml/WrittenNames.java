package io.github.xqrest.engine.xml;

import static io.github.xqrest.engine.xml.Utf8Cursor.expect;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeName;
import org.jspecify.annotations.Nullable;

/** The names of one document, found by their bytes, so that each is decoded and checked once. */
final class WrittenNames {
    private static final int FIRST_SLOTS = 64;
    private static final int MOST_NAMES = 2000;

    /** Bounds the time that names with colliding hashes can cost. */
    private static final int LONGEST_CHAIN = 8;

    private final Utf8Cursor in;
    private final NameBudget.Share budget;
    private @Nullable Name[] slots = new Name[FIRST_SLOTS];
    private int count;
    private @Nullable Name last;

    WrittenNames(Utf8Cursor in, NameBudget.Share budget) {
        this.in = in;
        this.budget = budget;
    }

    /** Names tend to come in the same order again. */
    Name read() {
        Name name = last == null ? null : last.follower;
        if (name == null || !name.skipAgain()) {
            name = find();
            if (last != null) {
                last.follower = name;
            }
        }
        last = name;
        return name;
    }

    private Name find() {
        int start = in.at;
        int hash = in.skipName();
        int size = in.at - start;
        int tried = 0;
        for (Name name = slots[slotOf(hash)]; name != null; name = name.next) {
            if (name.size == size && name.isAt(start)) {
                return name;
            }
            expect(++tried < LONGEST_CHAIN);
        }
        return add(new Name(start, size, hash));
    }

    private int slotOf(int hash) {
        return (hash ^ (hash >>> 11)) & (slots.length - 1);
    }

    private Name add(Name name) {
        expect(++count <= MOST_NAMES);
        if (count > slots.length / 2) {
            @Nullable Name[] before = slots;
            slots = new Name[4 * before.length];
            for (Name chain : before) {
                while (chain != null) {
                    Name moved = chain;
                    chain = chain.next;
                    link(moved);
                }
            }
        }
        link(name);
        return name;
    }

    private void link(Name name) {
        name.next = slots[slotOf(name.hash)];
        slots[slotOf(name.hash)] = name;
    }

    final class Name {
        final String prefix;
        final String local;

        /** The prefix that an attribute of this name declares, if any. */
        final @Nullable String declared;

        private final int start;
        private final int size;
        private final int hash;
        private final long mask;
        private final long firstBytes;
        private @Nullable Name next;
        private @Nullable Name follower;
        private @Nullable NamespaceMap lastScope;
        private @Nullable NodeName inLastScope;
        private @Nullable NodeName inNoNamespace;

        private Name(int start, int size, int hash) {
            String text = new String(in.bytes, start, size, StandardCharsets.UTF_8);
            int colon = text.indexOf(':');
            this.prefix = text.substring(0, Math.max(0, colon));
            this.local = text.substring(colon + 1);
            this.declared = prefix.equals("xmlns") ? local : text.equals("xmlns") ? "" : null;
            this.start = start;
            this.size = size;
            this.hash = hash;
            this.mask = size < Long.BYTES ? (1L << (size * Byte.SIZE)) - 1 : -1;
            this.firstBytes = in.wordAt(start) & mask;
            // A name may have the replacement character, but here it more likely stands for bad bytes.
            expect(NameChecker.isValidNCName(local)
                    && (colon < 0 || NameChecker.isValidNCName(prefix))
                    && text.indexOf('\uFFFD') < 0);
        }

        boolean skipEndTag() {
            if (in.peek(1) != '/' || !isAt(in.at + 2) || in.continuesName(2 + size)) {
                return false;
            }
            in.at += 2 + size;
            if (!in.skip('>')) {
                in.skipSpace();
                expect(in.skip('>'));
            }
            return true;
        }

        private boolean skipAgain() {
            boolean found = isAt(in.at) && !in.continuesName(size);
            in.at += found ? size : 0;
            return found;
        }

        private boolean isAt(int place) {
            return (in.wordAt(place) & mask) == firstBytes
                    && (size <= Long.BYTES
                            || (size <= in.bytes.length - place
                                    && Arrays.equals(in.bytes, place, place + size, in.bytes, start, start + size)));
        }

        NodeName ofElement(NamespaceMap scope) {
            if (inLastScope == null || scope != lastScope) {
                NamespaceUri uri = scope.getURIForPrefix(prefix, true);
                expect(uri != null && declared == null);
                if (inLastScope == null || !inLastScope.hasURI(uri)) {
                    inLastScope = budget.admit(prefix, uri, local);
                }
                lastScope = scope;
            }
            return inLastScope;
        }

        NodeName ofAttribute(NamespaceMap scope) {
            if (!prefix.isEmpty()) {
                return ofElement(scope);
            }
            if (inNoNamespace == null) {
                inNoNamespace = budget.admit("", NamespaceUri.NULL, local);
            }
            return inNoNamespace;
        }
    }
}
