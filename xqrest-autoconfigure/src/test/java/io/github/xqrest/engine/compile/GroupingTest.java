package io.github.xqrest.engine.compile;

import io.github.xqrest.support.Server;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Groups are Saxon's own, in its order. */
class GroupingTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "for $n in 1 to 200 group by $k := $n mod 37 return <g k='{$k}'>{$n}</g>",
                "for $n in 1 to 50 let $twice := ($n, $n) let $none := $n[. > 45] group by $k := 'k' || $n mod 20 return <g k='{$k}'>{$twice, count($none)}</g>",
                "for $l in (<l c='a'/>, <l/>, <l c='b'/>, <l/>, <l c='a'/>) group by $k := $l/@c return <g k='{$k}' is='{$k instance of xs:string}'>{count($l)}</g>",
                "for $n in (1, 1.0, 1e0, 2, '1', xs:double('NaN'), xs:double('NaN')) group by $k := $n return <g k='{$k}'>{count($n)}</g>",
                "for $n in ('a', 'A', 'b') group by $k := $n collation 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive' return <g k='{$k}'>{$n}</g>",
                "for $n at $i in 5 to 25 let $k := $n mod 4 group by $k where count($n) > 5 count $c return <g k='{$k}' c='{$c}'>{$i}</g>",
                "for $n in 1 to 60 group by $k := $n mod 12 order by $k descending return <g>{$k, sum($n)}</g>",
                "for $n in 1 to 9 group by $k := $n mod 2 return <g>{for $m in $n group by $j := $m mod 3 return ($k, $j, $m)}</g>",
                "for $n in 1 to 9 group by $k := $n mod 2 return <g>{$k}</g>",
                "for $n in (1 to 9)[. > 9] group by $k := $n return <g/>"
            })
    void areThoseOfSaxon(String flwor) throws SaxonApiException {
        String query = "<r>{" + flwor + "}</r> ! serialize(.)";
        Server.shared()
                .evaluate(query)
                .is(new Processor(false)
                        .newXQueryCompiler()
                        .compile(query)
                        .load()
                        .evaluateSingle()
                        .getStringValue());
    }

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
    void haveTheVariableThatIsVisible(String clauses, String expected) {
        Server.shared()
                .evaluate("string-join(for $n in 1 to 6 " + clauses + ", ' ')")
                .is(expected);
        Server.shared()
                .evaluate("string(<r>{ for $n in 1 to 6 " + clauses + " }</r>)")
                .is(expected);
    }
}
