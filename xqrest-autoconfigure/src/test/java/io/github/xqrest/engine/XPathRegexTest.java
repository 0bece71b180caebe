package io.github.xqrest.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import net.sf.saxon.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The regular expressions of route files have XPath's syntax, which is not Java's. */
class XPathRegexTest {
    private static final Configuration SAXON = new Configuration();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            bra              | `` | abracadabra | true
            ^bra             | `` | abracadabra | false
            ^/tea$           | i  | /TEA        | true
            ^\\i\\c*$        | `` | p:name-1    | true
            ^\\i\\c*$        | `` | 1st         | false
            ^[a-z-[aeiou]]+$ | `` | xyz         | true
            ^[a-z-[aeiou]]+$ | `` | tea         | false
            ^\\w+$           | `` | Łódź        | true
            ^\\w+$           | `` | a_b         | false
            """)
    void aPatternIsFoundAsByFnMatches(String pattern, String flags, String text, boolean found) {
        assertThat(XPathRegex.compile(pattern, flags, SAXON).isFoundIn(text)).isEqualTo(found);
    }

    @Test
    void aGroupThatTookNoPartIsEmpty() {
        assertThat(XPathRegex.compile("/(\\d+)(\\.xml)?", "", SAXON).groups("/a/7/8"))
                .containsExactly("/7", "7", "");
    }

    @Test
    void aMalformedPatternRaisesForx0002() {
        assertThatThrownBy(() -> XPathRegex.compile("((", "", SAXON))
                .isInstanceOfSatisfying(
                        QueryException.class,
                        error -> assertThat(error.code().getLocalPart()).isEqualTo("FORX0002"));
    }

    @Test
    void aGroupIsPutIntoATemplateAsPlainText() {
        assertThat(XPathRegex.expand("$2:$1:$3", List.of("all", "$2", "a\\b"))).isEqualTo("a\\b:$2:");
    }
}
