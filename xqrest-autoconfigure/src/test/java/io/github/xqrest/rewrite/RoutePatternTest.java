package io.github.xqrest.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The paths of a {@code routes.xml}: {@code :name} binds a segment, and {@code *name} the rest. */
class RoutePatternTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /                    | /                | {}
            /books               | /books/          | {}
            /books/:id           | /books/7         | {id=[7]}
            /books/:id           | /books/x.js      | {id=[x.js]}
            /books/:id           | /books/Łódź      | {id=[Łódź]}
            /:owner/:project     | /ada/engine      | {owner=[ada], project=[engine]}
            /books/:id/pages/:id | /books/7/pages/9 | {id=[7, 9]}
            /raw/*rest           | /raw/a/b         | {rest=[a/b]}
            /raw/*rest/edit      | /raw/a/b/edit    | {rest=[a/b]}
            /c++/(:id)           | /c++/(7)         | {id=[7]}
            """)
    void aMatchingPathBindsTheVariables(String pattern, String path, String variables) {
        assertThat(RoutePattern.of(pattern).match(path)).hasToString(variables);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            /          | /a
            /books     | /bookshop
            /books     | /old/books
            /books/:id | /books/
            /books/:id | /books/7/8
            /a.txt     | /axtxt
            """)
    void aPathThatDiffersDoesNotMatch(String pattern, String path) {
        assertThat(RoutePattern.of(pattern).match(path)).isNull();
    }
}
