package io.github.xqrest.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The order of evidence in docs/bodies.md: a byte-order mark, the charset, the file's own declaration, and then a guess. */
class EncodingsTest {
    private static String text(byte[] bytes, String charset) {
        return Encodings.text(bytes, charset.isEmpty() ? null : Charset.forName(charset));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void aByteOrderMarkWinsOverTheCharsetAndIsDropped(String encoding) {
        assertThat(text("\uFEFFŁódź".getBytes(Charset.forName(encoding)), "KOI8-R"))
                .isEqualTo("Łódź");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <?xml version='1.0' encoding='ISO-8859-1'?><a>Москва</a> | KOI8-R       | KOI8-R
            <?xml version='1.0' encoding='KOI8-R'?><a>Москва</a>     | KOI8-R       | ``
            <meta charset=windows-1251>Москва                        | windows-1251 | ``
            Łódź                                                     | UTF-8        | ``
            town                                                     | UTF-16LE     | ``
            town                                                     | UTF-16BE     | ``
            5 € in Köln                                              | windows-1252 | ``
            5 € in Köln                                              | windows-1252 | ISO-8859-1
            """)
    void theBestEvidenceDecidesTheEncoding(String text, String savedAs, String charset) {
        assertThat(text(text.getBytes(Charset.forName(savedAs)), charset)).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Москва | windows-1251 | ``       | encoding is unclear
            Köln   | windows-1252 | UTF-8    | said to be UTF-8
            Köln   | UTF-8        | US-ASCII | said to be US-ASCII
            """)
    void aDoubtfulEncodingIsRefusedAndNotGuessed(String text, String savedAs, String charset, String reason) {
        assertThatThrownBy(() -> text(text.getBytes(Charset.forName(savedAs)), charset))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void aFormFeedIsAllowedOnlyInAWholeFile() {
        byte[] pages = "one\ftwo".getBytes(UTF_8);
        assertThat(Encodings.file(pages, null)).isEqualTo("one\ftwo");
        assertThatThrownBy(() -> Encodings.field(pages, null)).hasMessageContaining("U+000C");
    }
}
