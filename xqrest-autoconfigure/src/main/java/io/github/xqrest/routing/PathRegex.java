package io.github.xqrest.routing;

import io.github.xqrest.exchange.HttpError;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Matches a client's path against an application's regular expression, which may recurse and backtrack without end. */
public final class PathRegex {
    private static final int MAX_STEPS = 5_000_000;

    /** Java recurses for each repetition of a group with alternatives. */
    private static final long STACK_BYTES_PER_CHARACTER = 4096;

    private PathRegex() {}

    /** Returns null unless the whole path matches. Throws 414 if matching costs too much. */
    public static @Nullable Matcher match(Pattern regex, String path) {
        try {
            return attempt(regex, path);
        } catch (StackOverflowError tooDeep) {
            FutureTask<@Nullable Matcher> again = new FutureTask<>(() -> attempt(regex, path));
            new Thread(null, again, "xqrest-long-path", STACK_BYTES_PER_CHARACTER * path.length()).start();
            try {
                return again.get();
            } catch (ExecutionException failed) {
                throw tooCostly();
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
                throw new HttpError(503, null, stopping);
            }
        }
    }

    private static @Nullable Matcher attempt(Pattern regex, String path) {
        Matcher matcher = regex.matcher(new StepLimitedText(path));
        return matcher.matches() ? matcher : null;
    }

    private static HttpError tooCostly() {
        return new HttpError(414, "The path is too long for the patterns of the routes.");
    }

    private static final class StepLimitedText implements CharSequence {
        private final String text;
        private int steps;

        StepLimitedText(String text) {
            this.text = text;
        }

        @Override
        public char charAt(int index) {
            if (++steps > MAX_STEPS) {
                throw tooCostly();
            }
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
