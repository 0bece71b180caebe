package io.github.xqrest.content;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.MediaType;

class FormatTest {
    /** The rows follow the first table of docs/bodies.md. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            text/xml                  | XML
            image/svg+xml             | XML
            application/xhtml+xml     | XML
            application/json          | JSON
            application/ld+json       | JSON
            text/csv                  | CSV
            text/tab-separated-values | CSV
            application/vnd.ms-excel  | CSV
            text/html;charset=UTF-8   | HTML
            text/markdown             | TEXT
            multipart/related         | MULTIPART
            image/png                 | BINARY
            """)
    void theContentTypeChoosesTheFormat(String type, Format format) {
        assertThat(Format.of(MediaType.parseMediaType(type))).isEqualTo(format);
    }
}
