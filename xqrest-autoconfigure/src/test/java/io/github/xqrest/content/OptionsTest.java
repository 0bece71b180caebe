package io.github.xqrest.content;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.engine.QueryException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.MediaType;

/** The options of the formats in docs/bodies.md. */
class OptionsTest {
    @Test
    void optionNamesAndKeywordsIgnoreCaseAndBlanks() {
        assertThat(Options.parse(Format.JSON, " Format = JsonML , lax=YES").values())
                .isEqualTo(Map.of("format", "jsonml", "lax", "yes"));
    }

    @ParameterizedTest
    @CsvSource({"true, true", "yes, true", "on, true", "1, true", "false, false", "no, false", "off, false", "0, false"
    })
    void aFlagHasFourSpellingsOfEachValue(String written, boolean value) {
        assertThat(Options.parse(Format.CSV, "header=" + written).flag("header", !value))
                .isEqualTo(value);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            comma     ==> 44
            ,,        ==> 44
            Semicolon ==> 59
            ;         ==> 59
            colon     ==> 58
            tab       ==> 9
            space     ==> 32
            pipe      ==> 124
            =         ==> 61
            """)
    void aSeparatorIsNamedOrWritten(String written, int codePoint) {
        assertThat(Options.parse(Format.CSV, "separator=" + written).separator())
                .isEqualTo((char) codePoint);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            CSV  | heder=true       | no option 'heder'
            JSON | header=true      | no option 'header'
            CSV  | header=maybe     | cannot be 'maybe'
            JSON | duplicates=keep  | reject, use-first, use-last
            CSV  | separator=ab     | must be one character
            CSV  | separator="      | must be one character
            CSV  | skip=-1          | a number of rows
            TEXT | encoding=klingon | 'klingon' is unknown
            """)
    void aFaultyOptionIsRefusedByName(Format format, String options, String reason) {
        assertThatThrownBy(() -> Options.parse(format, options))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(reason);
    }

    /** RFC 4180 gives the parameter {@code header} its two words. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            text/csv; header=present | {header=true}
            text/csv; header=absent  | {header=false}
            text/csv; separator=";"  | {separator=;}
            text/csv; charset=UTF-8  | {encoding=UTF-8}
            text/csv; version=2      | {}
            """)
    void theParametersOfAContentTypeAreOptions(String type, String options) {
        assertThat(Options.of(Format.CSV, MediaType.parseMediaType(type)).values())
                .hasToString(options);
    }

    @Test
    void overridingReplacesOnlyTheOptionsThatAreGiven() {
        assertThat(Options.parse(Format.CSV, "header=true,skip=1")
                        .overriddenBy(Options.parse(Format.CSV, "skip=2"))
                        .values())
                .isEqualTo(Map.of("header", "true", "skip", "2"));
    }
}
