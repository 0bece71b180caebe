package io.github.xqrest.engine.compile;

import io.github.xqrest.support.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A value that is read straight from the tree is the one that the path and the cast give. */
class SingleValueTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <l><p>1.50</p></l>                          | xs:decimal($l/p)             | 1.5
            <l>x<q>7</q><!--p--><?p 3?><p> 2 </p></l>   | $l ! xs:integer(p)           | 2
            <l><p>1<b>2</b>3</p></l>                    | xs:integer($l/p)             | 123
            <l><q><p>1</p></q></l>                      | count(xs:integer($l/p))      | 0
            <l/>                                        | string-length(string($l/p))  | 0
            <l>text</l>                                 | string-length(string($l/@p)) | 0
            <l><p>1</p><p>2</p></l>                     | xs:integer($l/p)             | XPTY0004
            <l><p>1</p><p>2</p></l>                     | string($l/p)                 | XPTY0004
            <l><p>one</p></l>                           | xs:integer($l/p)             | FORG0001
            <l><p>300</p></l>                           | xs:byte($l/p)                | FORG0001
            <l><p xmlns="urn:p">1</p><p>2</p></l>       | string($l/p)                 | 2
            <l xmlns:n="urn:n" n:p="1" p="2"/>          | string($l/@Q{urn:n}p)        | 1
            <l p="2026-01-31"><p>1</p></l>              | day-from-date(xs:date($l/@p)) | 31
            <l p=" a  b "/>                             | xs:token($l/@p)              | a b
            <l p="1"/>                                  | string($l/@p) instance of xs:string | true
            <l><p>1</p></l>                             | string($l/p treat as text()) | XPDY0050
            """)
    void isAsWritten(String xml, String expression, String expected) {
        Server.shared()
                .functions("""
                declare %%rest:POST('{$d}') %%rest:path('/run') function t:run($d) {
                  try { for $l in $d/* return string-join(%s) } catch * { local-name-from-QName($err:code) } };""".formatted(expression))
                .post("/run", "application/xml", xml)
                .is(expected);
    }
}
