package io.github.xqrest.views;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Text in a view stays within the quotes of JSON, JavaScript and CSS, by the escapes of each language. */
class EscapingTest {
    @ParameterizedTest
    @CsvSource({"0x22, \\\"", "0x5C, \\\\", "0x0A, \\n", "0x01, \\u0001", "0xE9, é"})
    void jsonTextIsEscapedAsInAJsonString(int codePoint, String escaped) {
        assertThat(Escaping.JSON.apply(Character.toString(codePoint))).isEqualTo(escaped);
    }

    @ParameterizedTest
    @ValueSource(chars = {'"', '\'', '`', '\\', '<', '$', '\n', '\u2028'})
    void scriptTextCannotEndAStringOrTheElement(char special) {
        assertThat(Escaping.SCRIPT.apply("é" + special + "1"))
                .isEqualToIgnoringCase("é\\u%04x1".formatted((int) special));
    }

    /** An escape of fewer than six digits would take in the digit after it. */
    @ParameterizedTest
    @ValueSource(chars = {'"', '\'', '\\', '<', ';', '}', '\n'})
    void styleTextCannotEndAStringOrARule(char special) {
        assertThat(Escaping.STYLE.apply("é" + special + "1"))
                .isEqualToIgnoringCase("é\\%06x1".formatted((int) special));
    }

    @ParameterizedTest
    @CsvSource({"script, SCRIPT", "SCRIPT, SCRIPT", "style, STYLE", "p, NONE"})
    void theElementAroundATagChoosesItsEscaping(String element, Escaping escaping) {
        assertThat(Escaping.inHtmlElement(element)).isEqualTo(escaping);
    }

    @ParameterizedTest
    @CsvSource({"onclick, SCRIPT", "OnLoad, SCRIPT", "title, NONE"})
    void anEventAttributeIsEscapedAsScript(String attribute, Escaping escaping) {
        assertThat(Escaping.inHtmlAttribute(attribute)).isEqualTo(escaping);
    }
}
