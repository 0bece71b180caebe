package io.github.xqrest.engine.index;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A path from a group is not sorted where that is needless. */
class GroupedPathOrderTest {
    private static final String TREES = """
            let $one := document { <r><a n='1'><b>1</b><a n='2'><b>2</b></a><b>3</b></a><a n='3'><b>4</b><c><b>5</b></c></a></r> }
            let $other := document { <r><a n='4'><b>6</b></a></r> }
            let $a := ($one//a, $other//a)
            """;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            $a[1], $a[3]        | b     | 1 3 4
            $a[2], $a[3]        | b     | 2 4
            $a[1], $a[2]        | b     | 1 2 3
            $a[3], $a[1]        | b     | 1 3 4
            $a[1], $a[1]        | b     | 1 3
            $a[1], $a[3], $a[2] | @n    | 1 2 3
            $a[1], $a[3]        | /b    | 1 2 3 4 5
            $a[1], $a[2]        | /b    | 1 2 3
            $one, $a[3]         | /b    | 1 2 3 4 5
            $one, $one          | /a/b  | 1 2 3 4
            $a[1]/@n, $a[3]     | b     | 4
            $a[1], $a[4], $a[1] | b[. != 6] | 1 3
            """)
    void nodesComeOnceAndInDocumentOrder(String members, String path, String expected) {
        Server.shared()
                .evaluate(TREES + "for $node in (" + members + ") group by $all := 1 return $node/" + path
                        + " ! string()")
                .is(expected);
    }

    @Test
    void nodesOfSeveralDocumentsComeInDocumentOrder() {
        Server.shared()
                .evaluate(
                        TREES
                                + "for $turn in (1, -1), $node in sort($a[position() > 2], (), function($n) { $turn * $n/@n }) group by $turn return string-join($node/b) = string-join(($a[3] | $a[4])/b)")
                .is("true true");
    }
}
