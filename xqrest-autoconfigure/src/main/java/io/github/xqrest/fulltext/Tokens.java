package io.github.xqrest.fulltext;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The tokens of a text, in order. They come in small batches, so that a large document takes little memory. */
public interface Tokens {
    /** Returns null after the last batch. */
    @Nullable
    List<Token> next();

    static Tokens of(List<Token> all) {
        Deque<List<Token>> left = new ArrayDeque<>(List.of(all));
        return left::poll;
    }

    default void forEach(Consumer<Token> action) {
        for (List<Token> batch = next(); batch != null; batch = next()) {
            batch.forEach(action);
        }
    }
}
