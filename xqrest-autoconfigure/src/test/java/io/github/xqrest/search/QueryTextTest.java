package io.github.xqrest.search;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.support.Trees;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The grammar of the search box in docs/rest-api.md. */
class QueryTextTest {
    private static final SearchOptions OPTIONS =
            new SearchOptions(Nodes.element(Trees.document("""
            <options xmlns='http://marklogic.com/appservices/search'>
              <constraint name='kind'><value><element ns='' name='kind'/></value></constraint>
              <constraint name='price'><range type='xs:decimal'><element ns='' name='price'/></range></constraint>
              <operator name='sort'><state name='price'><sort-order><element ns='' name='price'/></sort-order></state></operator>
            </options>""")), unsupported -> fail(unsupported));

    private static Clause parse(String text) {
        return QueryText.parse(text, OPTIONS).clause();
    }

    private static String structure(Clause clause) {
        if (clause instanceof Clause.Joined joined) {
            return joined.parts().stream()
                    .map(QueryTextTest::structure)
                    .collect(joining(", ", joined.joiner().equals("OR") ? "or(" : "and(", ")"));
        }
        if (clause instanceof Clause.Negated negated) {
            return "not(" + structure(negated.part()) + ")";
        }
        if (clause instanceof Clause.Grouped grouped) {
            return structure(grouped.part());
        }
        if (clause instanceof Clause.Term term) {
            return term.quoted() ? "phrase(" + term.words() + ")" : term.words();
        }
        return (clause instanceof Clause.State ? "state(" : "constraint(") + clause.text() + ")";
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            green tea               | and(green, tea)
            green AND tea           | and(green, tea)
            green or tea            | and(green, or, tea)
            ORANGE ANDES            | and(ORANGE, ANDES)
            a b OR c                | or(and(a, b), c)
            a OR b AND c            | or(a, and(b, c))
            (green OR black) -smoky | and(or(green, black), not(smoky))
            -(a b) c                | and(not(and(a, b)), c)
            half-baked              | half-baked
            "green OR tea"          | phrase(green OR tea)
            “green tea”             | phrase(green tea)
            kind:green              | constraint(kind:green)
            kind:"dark green" tea   | and(constraint(kind:"dark green"), tea)
            colour:green            | colour:green
            price GT 10 tea         | and(constraint(price GT 10), tea)
            colour GT 10            | and(colour, GT, 10)
            tea sort:price          | and(tea, state(sort:price))
            """)
    void searchTextIsGroupedByPrecedence(String text, String structure) {
        assertThat(structure(parse(text))).isEqualTo(structure);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            tea (green      | position 5 | is not closed
            tea "green      | position 5 | is not closed
            tea OR          | position 7 | is missing
            OR tea          | position 1 | is missing
            tea)            | position 4 | closes nothing
            ()              | position 2 | is missing
            kind: green     | position 6 | A value is missing
            a NEAR          | position 7 | is missing here
            a price GT much | position 3 | takes a number
            sort:size       | position 1 | Use one of: price
            """)
    void malformedSearchTextIsRefusedWithItsPosition(String text, String position, String reason) {
        assertThatThrownBy(() -> parse(text))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll(position + ".", reason);
    }

    @ParameterizedTest
    @ValueSource(strings = {"(", "-", "a "})
    void searchTextOfUnboundedSizeIsRefused(String repeated) {
        assertThatThrownBy(() -> parse(repeated.repeat(50_000) + "a")).hasMessageContaining("The query has more than");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a b", "a AND b", "(Green OR \"a B\") -x", "kind:\"dark green\" price LE 5 sort:price"})
    void parsedSearchTextIsWrittenAsItWasTyped(String text) {
        assertThat(parse(text).text()).isEqualTo(text);
    }
}
