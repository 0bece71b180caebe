package io.github.xqrest.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Media ranges as RFC 9110 has them, with the wildcards that docs/restxq.md adds. */
class MediaRangeTest {
    private static double quality(String type, String accept) {
        MediaRange deciding = MediaRange.parse(type).bestMatch(MediaRange.parseAll(List.of(accept)));
        return deciding == null ? 0 : deciding.quality();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            text/html             | text/html | 1
            TEXT/Html             | text/html | 1
            text/*;q=0.3          | text/*    | 0.3
            text/html ; Q=0.001   | text/html | 0.001
            text/html;level=1;q=0 | text/html | 0
            text/html;qs=0.5      | text/html | 0.5
            text/html;v="a;q=0"   | text/html | 1
            *;q=.2                | */*       | 0.2
            """)
    void aRangeHasItsTypeAndWeight(String text, String essence, double quality) {
        assertThat(MediaRange.parse(text))
                .extracting(MediaRange::essence, MediaRange::quality)
                .containsExactly(essence, quality);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "html", "text/", "/html", "text/html/5", "text html", "text/html;q=high", "text/html;q=-1"})
    void malformedTextIsNoRange(String text) {
        assertThat(MediaRange.parse(text)).isNull();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            */*                | image/png            | true
            text/*             | text/csv             | true
            text/*             | image/png            | false
            text/csv           | text/*               | false
            */xml              | application/xml      | true
            */xml              | application/atom+xml | false
            application/*+json | application/ld+json  | true
            application/*+json | application/xml      | false
            """)
    void aWildcardIncludesTheTypesThatItStandsFor(String range, String type, boolean included) {
        assertThat(MediaRange.parse(range).includes(MediaRange.parse(type))).isEqualTo(included);
    }

    /** The header is the example of RFC 9110, section 12.5.1. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            text/plain;format=flowed | 1
            text/html                | 0.3
            image/jpeg               | 0.5
            text/plain;format=fixed  | 0.4
            """)
    void theMostSpecificRangeGivesATypeItsQuality(String type, double quality) {
        assertThat(
                        quality(
                                type,
                                "text/*;q=0.3, text/plain;q=0.7, text/plain;format=flowed, text/plain;format=fixed;q=0.4, */*;q=0.5"))
                .isEqualTo(quality);
    }

    @Test
    void aQualityOfZeroRefusesATypeThatAWildcardAccepts() {
        assertThat(quality("text/html", "*/*, text/html;q=0")).isZero();
    }

    @Test
    void aCharsetDoesNotMakeAnotherType() {
        assertThat(quality("text/html;charset=UTF-8", "text/html;charset=ISO-8859-1"))
                .isOne();
    }

    @Test
    void aRequestWithoutAcceptAcceptsAnything() {
        assertThat(MediaRange.parseAll(List.of())).containsExactly(MediaRange.ALL);
    }

    @Test
    void repeatedHeadersAreOneListWithoutItsMalformedRanges() {
        assertThat(MediaRange.parseAll(List.of("text/html, nonsense", "image/*")))
                .extracting(MediaRange::essence)
                .containsExactly("text/html", "image/*");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a, b        | [a, b]        | 2
            , a ,, b,   | [a, b]        | 2
            a, "b,c"    | [a, "b,c"]    | 2
            "a\\",b", c | ["a\\",b", c] | 2
            """)
    void aHeaderIsSplitAtCommasOutsideQuotes(String header, String values, int count) {
        assertThat(MediaRange.split(header)).hasSize(count).hasToString(values);
    }
}
