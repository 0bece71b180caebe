package io.github.xqrest.store.sql;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.h2.store.fs.FileBaseDefault;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;

/** A file system for H2 whose writes fail on demand. H2 creates the instances. */
public final class FullDisk extends FilePathWrapper {
    private static final int HEADER_BYTES = 8192;
    private static final AtomicLong FAILS_BELOW = new AtomicLong();

    static {
        FilePath.register(new FullDisk());
    }

    static String url(Path file) {
        return "jdbc:h2:fulldisk:" + file + ";USER=sa";
    }

    static void setFull(boolean full) {
        FAILS_BELOW.set(full ? Long.MAX_VALUE : 0);
    }

    static void failAtTheHeader() {
        FAILS_BELOW.set(HEADER_BYTES);
    }

    @Override
    public String getScheme() {
        return "fulldisk";
    }

    @Override
    public FileChannel open(String mode) throws IOException {
        FileChannel file = super.open(mode);
        return new FileBaseDefault() {
            @Override
            public int write(ByteBuffer source, long position) throws IOException {
                if (position < FAILS_BELOW.get()) {
                    throw new IOException("No space left on device");
                }
                return file.write(source, position);
            }

            @Override
            public int read(ByteBuffer target, long position) throws IOException {
                return file.read(target, position);
            }

            @Override
            public long size() throws IOException {
                return file.size();
            }

            @Override
            public FileLock tryLock(long position, long size, boolean shared) throws IOException {
                return file.tryLock(position, size, shared);
            }

            @Override
            protected void implTruncate(long size) throws IOException {
                file.truncate(size);
            }

            @Override
            protected void implCloseChannel() throws IOException {
                file.close();
            }
        };
    }
}
