package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.limits.Watchdog;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Collects bytes in memory and, beyond two megabytes, in a temporary file. If that file cannot be written, the bytes stay in memory.
 * Closing the stream does nothing: the file passes to the {@link Bytes} that {@link #finish} returns.
 */
public class Spool extends OutputStream {

    private static final Logger log = LoggerFactory.getLogger(Spool.class);

    private static final int IN_MEMORY = 2 << 20;
    private static final AtomicBoolean WARNED = new AtomicBoolean();

    private byte[] buffer = new byte[256];
    private int buffered;
    private @Nullable FileChannel file;
    private long inFile;
    private boolean fileFailed;

    /** Reads a stream to its end. */
    public static Bytes of(InputStream source) throws IOException {
        Spool spool = new Spool();
        source.transferTo(spool);
        return spool.finish();
    }

    public final long size() {
        return inFile + buffered;
    }

    @Override
    public final void write(int octet) {
        makeRoom(1);
        buffer[buffered++] = (byte) octet;
    }

    @Override
    public final void write(byte[] bytes) {
        write(bytes, 0, bytes.length);
    }

    @Override
    public final void write(byte[] bytes, int offset, int length) {
        for (int done = 0; done < length; ) {
            int part = Math.min(length - done, IN_MEMORY);
            makeRoom(part);
            System.arraycopy(bytes, offset + done, buffer, buffered, part);
            buffered += part;
            done += part;
        }
    }

    public final void write(Bytes bytes) {
        try {
            bytes.getInputStream().transferTo(this);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    /** Writes text in UTF-8. */
    public final void write(String text) {
        int length = text.length();
        if (length <= buffer.length - buffered) {
            // Most texts are short and in ASCII, and need no array of their own.
            int at = 0;
            while (at < length && text.charAt(at) <= Byte.MAX_VALUE) {
                buffer[buffered + at] = (byte) text.charAt(at);
                at++;
            }
            if (at == length) {
                buffered += length;
                return;
            }
        }
        write(text.getBytes(UTF_8));
    }

    /** Writes four bytes, the lowest first. */
    public final void writeInt(int value) {
        makeRoom(Integer.BYTES);
        put(buffer, buffered, value);
        buffered += Integer.BYTES;
    }

    /** Overwrites what {@link #writeInt} has written at an offset. */
    public final void setInt(long offset, int value) {
        if (offset < inFile) {
            byte[] bytes = new byte[Integer.BYTES];
            put(bytes, 0, value);
            if (writeToFile(bytes, bytes.length, offset)) {
                return;
            }
        }
        put(buffer, (int) (offset - inFile), value);
    }

    private static void put(byte[] into, int at, int value) {
        for (int i = 0; i < Integer.BYTES; i++) {
            into[at + i] = (byte) (value >> Byte.SIZE * i);
        }
    }

    private void makeRoom(int more) {
        if (more <= buffer.length - buffered) {
            return;
        }
        Watchdog.unwindIfStopped();
        if (!fileFailed && buffered + more > IN_MEMORY) {
            flushToFile();
        }
        if (more > buffer.length - buffered) {
            buffer = Arrays.copyOf(buffer, Math.max(Math.addExact(buffered, more), buffered * 2));
        }
    }

    private void flushToFile() {
        if (writeToFile(buffer, buffered, inFile)) {
            inFile += buffered;
            buffered = 0;
        }
    }

    /** Returns false if the write has failed. All bytes are then back in memory. */
    private boolean writeToFile(byte[] bytes, int length, long offset) {
        try {
            if (file == null) {
                file = temporaryFile();
            }
            for (int done = 0; done < length; ) {
                done += file.write(
                        ByteBuffer.wrap(bytes, done, Math.min(length - done, Bytes.TRANSFER)), offset + done);
            }
            return true;
        } catch (IOException failure) {
            if (!WARNED.getAndSet(true)) {
                log.warn(
                        "Large results and trees take heap, because no temporary file can be written in java.io.tmpdir: {}",
                        failure.toString());
            }
            giveUpFile();
            return false;
        }
    }

    /** Opens a file that only this user can read, and that is gone when it is closed or the process ends. */
    public static FileChannel temporaryFile() throws IOException {
        return FileChannel.open(
                Files.createTempFile("xqrest-", ".tmp"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    private void giveUpFile() {
        fileFailed = true;
        if (file != null) {
            try (Bytes written = Bytes.of(file, 0, inFile)) {
                byte[] all = Arrays.copyOf(written.toArray(), Math.toIntExact(size()));
                System.arraycopy(buffer, 0, all, (int) inFile, buffered);
                buffer = all;
                buffered = all.length;
                inFile = 0;
                file = null;
            } catch (IOException unreadable) {
                throw new UncheckedIOException(unreadable);
            }
        }
    }

    /** Returns all that has been written. Nothing may be written afterwards. */
    public final Bytes finish() {
        if (file != null) {
            flushToFile();
        }
        if (file == null) {
            return Bytes.of(Arrays.copyOf(buffer, buffered));
        }
        OffHeap.track(file, inFile);
        return Bytes.of(file, 0, inFile);
    }
}
