package io.github.xqrest.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class XqDocTest {
    private static final XqDoc DOC = XqDoc.parse("""
            Finds a book
            in version 1.5. Ask ann@return.example for more.
            @author Ann
            @param $id the shelf
              number
            @return the book""");

    @Test
    void theFirstSentenceIsTheSummary() {
        assertThat(DOC.summary()).isEqualTo("Finds a book in version 1.5.");
    }

    @Test
    void theDescriptionEndsAtTheFirstTag() {
        assertThat(DOC.description()).isEqualTo("Ask ann@return.example for more.");
    }

    @Test
    void aParametersTextMayRunOverLines() {
        assertThat(DOC.parameters()).isEqualTo(Map.of("id", "the shelf number"));
    }

    @Test
    void theReturnTagDescribesTheResult() {
        assertThat(DOC.result()).isEqualTo("the book");
    }

    @Test
    void onlyItsTagMakesAFunctionDeprecated() {
        assertThat(DOC.deprecated()).isFalse();
        assertThat(XqDoc.parse("@deprecated").deprecated()).isTrue();
    }
}
