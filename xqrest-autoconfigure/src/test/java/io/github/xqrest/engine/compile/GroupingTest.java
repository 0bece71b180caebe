package io.github.xqrest.engine.compile;

import io.github.xqrest.support.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** After {@code group by}, a name means the variable that was visible before it. */
class GroupingTest {

    /** Saxon by itself gives the hidden one. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            let $v := $n let $v := $v * 10 group by $k := $n mod 2 order by $k return sum($v)                  | 120 90
            let $v as xs:integer := $n let $v := concat('v', $v) group by $k := $n mod 2 order by $k return $v       | v2 v4 v6 v1 v3 v5
            let $v := 1 let $v := 2 let $v := $v + $n group by $k := $n mod 2, $j := 1 order by $k return $v   | 4 6 8 3 5 7
            for $n in ($n, -$n) group by $k := $n > 0 order by $k return sum($n)                               | -21 21
            group by $k := $n mod 3 group by $j := $k mod 2 order by $j return (sum($k), sum($n))              | 2 16 1 5
            group by $k := $n mod 4 group by $k := $k mod 3 group by $j := $k > 0 order by $j return sum($n)   | 7 14
            """)
    void aGroupHasTheValuesOfTheVisibleVariable(String clauses, String expected) {
        Server.shared()
                .evaluate("string-join(for $n in 1 to 6 " + clauses + ", ' ')")
                .is(expected);
        Server.shared()
                .evaluate("string(<r>{ for $n in 1 to 6 " + clauses + " }</r>)")
                .is(expected);
    }
}
