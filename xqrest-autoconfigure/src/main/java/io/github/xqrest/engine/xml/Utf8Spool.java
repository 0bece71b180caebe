package io.github.xqrest.engine.xml;

import io.github.xqrest.engine.Spool;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.str.UnicodeWriter;
import net.sf.saxon.z.IntIterator;

/** Collects the serializer's output. Saxon's own writer sets up 12 KB of buffers, which is much of the cost of a short answer. */
public final class Utf8Spool extends Spool implements UnicodeWriter {

    private static final int PIECE = 64 << 10;

    /** Converts a long text in pieces, so that it is not copied as a whole. */
    @Override
    public void write(UnicodeString text) {
        if (text.estimatedLength() <= PIECE) {
            write(text.toString());
            return;
        }
        StringBuilder piece = new StringBuilder();
        for (IntIterator characters = text.codePoints(); characters.hasNext(); ) {
            piece.appendCodePoint(characters.next());
            if (piece.length() >= PIECE || !characters.hasNext()) {
                write(piece.toString());
                piece.setLength(0);
            }
        }
    }

    @Override
    public void writeAscii(int character) {
        write(character);
    }

    @Override
    public void writeAscii(byte[] content) {
        write(content);
    }

    @Override
    public void writeCodePoint(int character) {
        write(Character.toString(character));
    }
}
