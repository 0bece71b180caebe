package io.github.xqrest.engine.language;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.support.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CollationsAndLocalesTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            http://www.w3.org/2013/collation/UCA                              | a10 a9 äb Äb az Łódź Lwów Zabrze
            http://www.w3.org/2013/collation/UCA?lang=pl;numeric=yes          | a9 a10 äb Äb az Lwów Łódź Zabrze
            http://www.w3.org/2013/collation/UCA?lang=sv;caseFirst=upper      | a10 a9 az Łódź Lwów Zabrze Äb äb
            http://www.w3.org/2013/collation/UCA?colour=red;fallback=yes      | a10 a9 äb Äb az Łódź Lwów Zabrze
            http://basex.org/collation?lang=sv;decomposition=full             | a10 a9 az Łódź Lwów Zabrze äb Äb
            ?lang=pl-PL                                                       | a10 a9 äb Äb az Lwów Łódź Zabrze
            http://exist-db.org/collation?lang=sv_SE&amp;strength=tertiary    | a10 a9 az Łódź Lwów Zabrze äb Äb
            http://marklogic.com/collation/                                   | a10 a9 äb Äb az Łódź Lwów Zabrze
            http://marklogic.com/collation/pl/MO/CU                           | a9 a10 Äb äb az Lwów Łódź Zabrze
            http://marklogic.com/collation/codepoint                          | Lwów Zabrze a10 a9 az Äb äb Łódź
            """)
    void aCollationUriSortsByItsLanguageAndSettings(String uri, String expected) {
        String words = "('Zabrze', 'Łódź', 'Lwów', 'Äb', 'äb', 'az', 'a9', 'a10')";
        server.evaluate("for $word in " + words + " order by $word collation '" + uri + "' return $word")
                .is(expected);
        server.evaluate("sort(" + words + ", '" + uri + "')").is(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " | ", quoteCharacter = '`', textBlock = """
            contains('Herr Müller', 'MULLER', $primary), contains('Herr Müller', 'Mahler', $primary)      | true false
            starts-with('Łódź', 'lod', $primary), starts-with('a Łódź', 'lod', $primary)                   | true false
            ends-with('Straße, Straße', 'STRASSE', $primary), ends-with('Straßen', 'strasse', $primary)    | true false
            substring-before('im Café Wien', 'cafe', $primary) || substring-after('im Café Wien', 'cafe', $primary) | im  Wien
            contains('', 'a', $primary), contains('a', '', $primary), ends-with('', '', $primary)          | false true true
            starts-with('-a-b', 'ab', $primary || ';alternate=blanked')                                    | true
            count(distinct-values(('é', 'E', 'f'), $primary))                                              | 2
            compare('a', 'Á', $primary)                                                                    | 0
            for $n in ('é', 'E') group by $n collation 'http://marklogic.com/collation//S1' return 1       | 1
            format-date(xs:date('2026-03-01'), '[FNn], [D]. [MNn] [Y]', 'de', (), ())                      | Sonntag, 1. März 2026
            format-date(xs:date('2026-03-01'), '[D1o] [Mn] [MN,3-3] [Fn,*-3]', 'fr', (), ())               | 1er mars MAR dim
            format-date(xs:date('2026-03-01'), '[D] [Mn]', 'pl', (), ())                                   | 1 marca
            format-date(xs:date('2026-03-01'), '[D1o] [MNn]', 'en-GB', (), ())                             | 1st March
            format-date(xs:date('2026-03-01'), '[MNn]', 'tlh', (), ())                                     | [Language: en]March
            format-integer(21, 'w', 'de') | einundzwanzig
            format-integer(3, 'Ww;o(-er)', 'de') | Dritter
            format-integer(2, 'w;o', 'es') | segundo
            """)
    void textIsMatchedAndWrittenInItsLanguage(String query, String expected) {
        server.evaluate("let $primary := 'http://www.w3.org/2013/collation/UCA?lang=en;strength=primary' return ("
                        + query + ")")
                .is(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
    for-each       |              | lang='de'                          | łŁMZ
    for-each       |              | lang='{{ $l }}' case-order='upper-first' | ŁłMZ
    for-each-group | group-by='.' | lang='de'                          | łŁMZ
    for-each       |              |                                    | MZŁł
    """)
    void aStylesheetSortsByItsLanguage(String loop, String grouping, String sorting, String expected) {
        server.evaluate("""
    string(xslt:transform(<a>de</a>, <o xsl:version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'><xsl:variable name='l' select='string(a)'/>
    <xsl:%1$s select="'Z', 'Ł', 'M', 'ł'" %2$s><xsl:sort %3$s/><xsl:value-of select='.'/></xsl:%1$s></o>))""".formatted(loop, requireNonNullElse(grouping, ""), requireNonNullElse(sorting, "")))
                .is(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "http://www.w3.org/2013/collation/UCA?strenght=1, strenght=1",
        "http://basex.org/collation?strength=weak, strength=weak",
        "http://basex.org/collation?lang=qq, lang=qq",
        "http://marklogic.com/collation/en/HO, HO"
    })
    void aSettingThatIsNotHonouredIsNamed(String uri, String setting) {
        server.evaluate("try { compare('a', 'b', '" + uri
                        + "' || request:query()) } catch err:FOCH0002 { $err:description }")
                .has(setting + " is not supported");
    }
}
