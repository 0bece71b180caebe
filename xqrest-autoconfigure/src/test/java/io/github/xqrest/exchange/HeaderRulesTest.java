package io.github.xqrest.exchange;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.engine.QueryException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeaderRulesTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "X Tag", "X-Tag:", "X\r\nY", "Größe", "(a)"})
    void aHeaderNameThatIsNoTokenIsRefused(String name) {
        assertThatThrownBy(() -> HeaderRules.valueFor(name, "a"))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("not the name of a header");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a b", "W/\"v1\"", "50%", "a\\b", "Köln"})
    void aValueInLatin1IsSentAsItIs(String value) {
        assertThat(HeaderRules.valueFor("X-Tag", value)).isEqualTo(value);
    }

    @ParameterizedTest
    @CsvSource({"0, %00", "10, %0A", "13, %0D", "127, %7F", "0x20AC, %E2%82%AC", "0x1F600, %F0%9F%98%80"})
    void aControlOrWideCharacterInAValueIsPercentEncoded(int codePoint, String encoded) {
        assertThat(HeaderRules.valueFor("X-Tag", "a" + Character.toString(codePoint) + "b"))
                .isEqualTo("a" + encoded + "b");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /a?b=c%20d&e#f  | /a?b=c%20d&e#f
            /a b            | /a%20b
            /Köln           | /K%C3%B6ln
            /\\host.example | /%5Chost.example
            """)
    void aLocationIsSentAsAUri(String location, String sent) {
        assertThat(HeaderRules.valueFor("location", location)).isEqualTo(sent);
    }

    /** The name is that of an example in RFC 6266, section 5. */
    @Test
    void aFileNameBeyondAsciiGetsAnExtendedParameterAndAFallback() {
        assertThat(HeaderRules.valueFor("Content-Disposition", "attachment; filename=\"€ rates\""))
                .matches("attachment; filename=\"[ -~]+\"; .*")
                .endsWith("filename*=UTF-8''%E2%82%AC%20rates");
    }

    @Test
    void aFileNameInAsciiIsSentAsItIs() {
        assertThat(HeaderRules.valueFor("Content-Disposition", "inline; filename=a.pdf"))
                .isEqualTo("inline; filename=a.pdf");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Content-Type            | text/html         | true
            etag                    | "v1"              | true
            Cache-Control           | max-age=99        | true
            Cache-Control           | private, No-Store | false
            Set-Cookie              | a=b               | false
            Content-Security-Policy | sandbox           | false
            """)
    void onlyHeadersAboutTheResultDescribeASuccess(String name, String value, boolean describes) {
        assertThat(HeaderRules.describesSuccess(name, value)).isEqualTo(describes);
    }
}
