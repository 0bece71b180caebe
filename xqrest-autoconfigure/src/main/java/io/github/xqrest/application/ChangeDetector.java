package io.github.xqrest.application;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Detects changed files by comparing their times and sizes. It has no thread of its own; requests poll it. */
final class ChangeDetector {
    private static final int PAUSE_PER_SCAN = 10;
    private static final long MAX_PAUSE = Duration.ofMillis(400).toNanos();

    private final List<Path> folders;
    private Map<Path, List<Object>> seen;
    private long nextScan = System.nanoTime();

    ChangeDetector(List<Path> folders) {
        this.folders = folders;
        this.seen = scan();
    }

    boolean hasChanged() {
        long start = System.nanoTime();
        if (start - nextScan < 0) {
            return false;
        }
        Map<Path, List<Object>> before = seen;
        seen = scan();
        nextScan = System.nanoTime() + Math.min(MAX_PAUSE, PAUSE_PER_SCAN * (System.nanoTime() - start));
        return !seen.equals(before);
    }

    /** Makes the next scan report a change. */
    void forget() {
        seen = Map.of();
    }

    private Map<Path, List<Object>> scan() {
        Map<Path, List<Object>> files = new HashMap<>();
        for (Path folder : folders) {
            try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
                for (Path file : all.filter(Files::isRegularFile).toList()) {
                    files.put(file, List.of(Files.getLastModifiedTime(file), Files.size(file)));
                }
            } catch (IOException error) {
                throw new UncheckedIOException(error);
            }
        }
        return files;
    }
}
