package io.github.xqrest.content;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** JSON keys as element names, in BaseX's direct conversion. */
class ElementNamesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            name  | name
            Größe | Größe
            ``    | _
            a b   | a_0020b
            a_b   | a__b
            1st   | _0031st
            p:a   | p_003aa
            _0020 | __0020
            $     | _0024
            """)
    void aStrictNameEscapesItsKeyAndRestoresIt(String key, String name) {
        assertThat(ElementNames.encode(key, false)).isEqualTo(name);
        assertThat(ElementNames.decode(name, false)).isEqualTo(key);
    }

    @ParameterizedTest
    @CsvSource({"a b, a_b", "a_b, a_b", "1st, _1st"})
    void aLaxNameHasAnUnderscoreForWhatNoNameMayHave(String key, String name) {
        assertThat(ElementNames.encode(key, true)).isEqualTo(name);
    }
}
