package io.github.xqrest.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.exchange.RoutePath;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.server.RequestPath;

/** The templates of {@code %rest:path}, as RESTXQ 1.0 and docs/restxq.md describe them. */
class PathTemplateTest {
    private static Map<String, String> match(String template, String path) {
        return PathTemplate.parse(template).match(RoutePath.of(RequestPath.parse(path, ""), ""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /books             | /books             | {}
            books              | /books             | {}
            /                  | /                  | {}
            /caf%C3%A9         | /caf%c3%a9         | {}
            /books/{$id}       | /books/7           | {id=7}
            /books/{ $id }     | /books/7           | {id=7}
            /{$a}/{$b}         | /x/y               | {a=x, b=y}
            /books/{$id}       | /books/a+b%20%2541 | {id=a+b %41}
            /books/{$id}       | /books/7;edition=2 | {id=7}
            /report/{$id}.json | /report/7.json     | {id=7}
            /{$name}.{$type}   | /a.json            | {name=a, type=json}
            /files/{$path=.+}  | /files/a/b/c       | {path=a/b/c}
            /{$year=[0-9]{4}}  | /2031              | {year=2031}
            /{$a=(x)(y)?}/{$b} | /xy/z              | {a=xy, b=z}
            /doi/{$doi}        | /doi/10.1000%2F182 | {doi=10.1000/182}
            /{$a}/{$b=.+}      | /a%2Fb/c           | {a=a/b, b=c}
            """)
    void aMatchingPathBindsTheVariables(String template, String path, String variables) {
        assertThat(match(template, path)).hasToString(variables);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /books             | /Books
            /books             | /books/
            /books/            | /books
            /books             | /books/7
            /books/{$id}       | /books
            /books/{$id}       | /books/
            /books/{$id}       | /books/7/8
            /report/{$id}.json | /report/7xjson
            /report/{$id}.json | /report/.json
            /{$year=[0-9]{4}}  | /20311
            /files/{$path=.+}  | /files/
            /a/b               | /a%2Fb
            """)
    void aPathThatDiffersDoesNotMatch(String template, String path) {
        assertThat(match(template, path)).isNull();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /{$a}/{$b}     | /new
            /f/new         | /f/{$p}.json
            /f/{$p}.json   | /f/{$p=[0-9]+}
            /f/{$p=[0-9]+} | /f/{$p}
            /f/{$p}        | /f/{$p=.+}
            /a/{$x}        | /{$x}/b
            """)
    void theMoreSpecificTemplateSortsFirst(String specific, String general) {
        PathTemplate first = PathTemplate.parse(specific);
        PathTemplate second = PathTemplate.parse(general);
        assertThat(PathTemplate.MOST_SPECIFIC_FIRST.compare(first, second)).isNegative();
        assertThat(PathTemplate.MOST_SPECIFIC_FIRST.compare(second, first)).isPositive();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /{id}        | neither {$name} nor
            /{$}         | neither {$name} nor
            /{$1st}      | neither {$name} nor
            /{$id        | is not closed
            /id}         | has no {
            /{$id}/{$id} | $id occurs twice
            /{$id=[}     | regular expression of $id
            """)
    void aMalformedTemplateIsRefusedWithItsReason(String template, String reason) {
        assertThatThrownBy(() -> PathTemplate.parse(template))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void templatesThatDifferOnlyInTheirNamesHaveOneShape() {
        assertThat(PathTemplate.parse("/a/{$x}").shape())
                .isEqualTo(PathTemplate.parse("a/{$y}").shape())
                .isNotEqualTo(PathTemplate.parse("/a/{$x=[0-9]+}").shape());
    }

    @Test
    void aTemplateIsShownInOpenApiNotation() {
        assertThat(PathTemplate.parse("books/{$id=[0-9]+}/{$page}.json")).hasToString("/books/{id}/{page}.json");
    }
}
