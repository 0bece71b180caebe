package io.github.xqrest.exchange;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.web.ErrorResponseException;

/** The form encoding of the URL Standard, with the stricter rules of docs/bodies.md and docs/limits.md. */
class UrlParametersTest {
    private static void assertBadRequest(String encoded, String reason) {
        assertThatThrownBy(() -> UrlParameters.parse(encoded, null))
                .hasMessageContaining(reason)
                .isInstanceOfSatisfying(
                        ErrorResponseException.class,
                        error -> assertThat(error.getStatusCode().value()).isEqualTo(400));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``            | {}
            b=1&a=2&b=3   | {b=[1, 3], a=[2]}
            &a=1&&b=2&    | {a=[1], b=[2]}
            a             | {a=[]}
            a=b=c         | {a=[b=c]}
            a=1;b=2       | {a=[1;b=2]}
            a+b=c+d%2B    | {a b=[c d+]}
            a=%26%3d%2541 | {a=[&=%41]}
            a=K%C3%B6ln   | {a=[Köln]}
            a=K%F6ln      | {a=[Köln]}
            a=東京          | {a=[東京]}
            """)
    void aQueryIsDecodedOnceAndKeepsItsOrder(String encoded, String parameters) {
        assertThat(UrlParameters.parse(encoded, null)).hasToString(parameters);
    }

    @Test
    void aNameWithoutAValueHasTheEmptyString() {
        assertThat(UrlParameters.parse("a&a=", null)).isEqualTo(Map.of("a", List.of("", "")));
    }

    @Test
    void aGivenCharsetDecodesTheEscapes() {
        assertThat(UrlParameters.parse("a=%A3%F3d%BC", Charset.forName("ISO-8859-2")))
                .isEqualTo(Map.of("a", List.of("Łódź")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a=%zz | 'a' has a %
            a=1%  | 'a' has a %
            %4=1  | A parameter name has a %
            a=%00 | U+0000
            """)
    void aMalformedParameterGives400(String encoded, String reason) {
        assertBadRequest(encoded, reason);
    }

    @Test
    void thereMayBeAHundredThousandParametersAndNoMore() {
        assertThat(UrlParameters.parse("a&".repeat(100_000), null).get("a")).hasSize(100_000);
        assertBadRequest("a&".repeat(100_001), "more than 100000");
    }

    @Test
    void formattingRepeatsANameAndEscapesDelimiters() {
        assertThat(UrlParameters.format(Map.of("a b", List.of("&=+", "é")))).isEqualTo("a+b=%26%3D%2B&a+b=%C3%A9");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /a      | x=1 | /a?x=1
            /a?y=2  | x=1 | /a?y=2&x=1
            /a#top  | x=1 | /a?x=1#top
            /a#why? | x=1 | /a?x=1#why?
            /a      | ``  | /a
            """)
    void aQueryIsAppendedBeforeTheFragment(String url, String query, String result) {
        assertThat(UrlParameters.append(url, query)).isEqualTo(result);
    }
}
