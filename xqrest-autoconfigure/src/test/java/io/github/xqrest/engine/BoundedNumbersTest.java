package io.github.xqrest.engine;

import io.github.xqrest.support.Server;
import net.sf.saxon.value.BigDecimalValue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shortcut for short numbers gives what Saxon does. */
class BoundedNumbersTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "12.50",
                "100.0",
                ".5",
                "5.",
                "0.000",
                "007.10",
                "99999999999999999.9",
                "9999999999999999999.9",
                "-1.5",
                " 1.5 ",
                "7"
            })
    void decimalsAreReadAsSaxonReadsThem(String text) {
        Server.shared()
                .evaluate("xs:decimal(<a>{ request:parameter('none') }" + text + "</a>)")
                .is(BigDecimalValue.parse(text).getStringValue());
    }

    @ParameterizedTest
    @CsvSource({
        "7,7",
        "007,7",
        "0,0",
        "+7,7",
        "999999999999999999,999999999999999999",
        "9999999999999999999,9999999999999999999",
        "7.0,FORG0001",
        "7.,FORG0001",
        "'',FORG0001"
    })
    void integersAreReadAsSaxonReadsThem(String text, String expected) {
        Server.shared()
                .evaluate("try { xs:integer(<a>{ request:parameter('none') }" + text
                        + "</a>) } catch * { local-name-from-QName($err:code) }")
                .is(expected);
    }
}
