package io.github.xqrest.engine.resources;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.support.Trees;
import net.sf.saxon.om.NodeInfo;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Shorthand pointers of the XPointer Framework, and its {@code element()} scheme. */
class XPointerTest {
    private static final NodeInfo BOOK = Trees.document(
            "<!--first--><book>text<title/><?skip?><part xml:id='one'><intro/><chapter xml:id='two'/></part></book>");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            one                         | part
            element(one)                | part
            element(/1)                 | book
            element(/1/1)               | title
            element(/1/2/2)             | chapter
            element(one/1)              | intro
            element(none) element(/1/1) | title
            element(two)element(one)    | chapter
            xpointer(id('two'))         | chapter
            """)
    void aPointerFindsItsElement(String pointer, String name) {
        assertThat(XPointer.find(pointer, BOOK).getLocalPart()).isEqualTo(name);
    }

    @ParameterizedTest
    @ValueSource(strings = {"none", "title", "element(/2)", "element(/1/3/1)", "element(none/1)", "element(two/1)"})
    void aPointerToNoElementFindsNothing(String pointer) {
        assertThat(XPointer.find(pointer, BOOK)).isNull();
    }

    @ParameterizedTest
    @ValueSource(strings = {"element(/0)", "element(/01)", "element(/1/)", "element(/1", "xpointer(//part)", "/1/2"})
    void aMalformedOrUnsupportedPointerIsRefused(String pointer) {
        assertThatThrownBy(() -> XPointer.find(pointer, BOOK))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(pointer + " is not supported");
    }
}
