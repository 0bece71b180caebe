package io.github.xqrest.engine.xml;

import io.github.xqrest.engine.Spool;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.str.UnicodeWriter;

/** Collects the serializer's output. Saxon's own writer sets up 12 KB of buffers, which is much of the cost of a short answer. */
public final class Utf8Spool extends Spool implements UnicodeWriter {

    @Override
    public void write(UnicodeString text) {
        write(text.toString());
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
