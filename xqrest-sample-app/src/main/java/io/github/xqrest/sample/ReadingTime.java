package io.github.xqrest.sample;

import io.github.xqrest.functions.XQueryFunction;
import java.util.StringTokenizer;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** An ordinary bean. XQuery calls it as {@code bean:reading-seconds($text)}. */
@Component
class ReadingTime {
    private final int wordsPerMinute;

    ReadingTime(@Value("${catalogue.words-per-minute}") int wordsPerMinute) {
        this.wordsPerMinute = wordsPerMinute;
    }

    @XQueryFunction(pure = true)
    long readingSeconds(String text) {
        return Math.max(1, Math.round(60.0 * new StringTokenizer(text).countTokens() / wordsPerMinute));
    }
}
