package io.github.xqrest.content;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.limits.Watchdog;
import java.util.Arrays;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.str.UnicodeWriter;

/** Collects the serializer's output. Saxon's own writer sets up 12 KB of buffers, which is much of the cost of a short answer. */
final class Utf8Buffer implements UnicodeWriter {
    private byte[] bytes = new byte[256];
    private int size;

    @Override
    public void write(UnicodeString text) {
        write(text.toString());
    }

    @Override
    public void write(String text) {
        makeRoom(text.length());
        for (int at = 0; at < text.length(); at++) {
            char next = text.charAt(at);
            if (next > Byte.MAX_VALUE) {
                writeAscii(text.getBytes(UTF_8));
                return;
            }
            bytes[size + at] = (byte) next;
        }
        size += text.length();
    }

    @Override
    public void writeAscii(int character) {
        makeRoom(1);
        bytes[size++] = (byte) character;
    }

    @Override
    public void writeAscii(byte[] content) {
        makeRoom(content.length);
        System.arraycopy(content, 0, bytes, size, content.length);
        size += content.length;
    }

    @Override
    public void writeCodePoint(int character) {
        write(Character.toString(character));
    }

    private void makeRoom(int more) {
        if (more > bytes.length - size) {
            Watchdog.unwindIfStopped();
            bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, more), size * 2));
        }
    }

    byte[] toByteArray() {
        return Arrays.copyOf(bytes, size);
    }
}
