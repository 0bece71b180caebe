package io.github.xqrest.web;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import org.jspecify.annotations.Nullable;

/** A servlet input stream over a body that has already been read. */
final class CachedBodyInputStream extends ServletInputStream {
    private final ByteArrayInputStream bytes;

    CachedBodyInputStream(byte[] content) {
        this.bytes = new ByteArrayInputStream(content);
    }

    @Override
    public int read() {
        return bytes.read();
    }

    @Override
    public int read(byte[] into, int offset, int length) {
        return bytes.read(into, offset, length);
    }

    @Override
    public boolean isFinished() {
        return bytes.available() == 0;
    }

    @Override
    public boolean isReady() {
        return true;
    }

    @Override
    public void setReadListener(ReadListener listener) {
        throw new IllegalStateException("The body has been read already.");
    }

    BufferedReader asReader(@Nullable String encoding) throws IOException {
        return new BufferedReader(new InputStreamReader(this, requireNonNullElse(encoding, "ISO-8859-1")));
    }
}
