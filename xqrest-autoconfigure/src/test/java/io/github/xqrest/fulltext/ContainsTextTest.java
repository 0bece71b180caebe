package io.github.xqrest.fulltext;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContainsTextTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            'a b c' ==> 'A B' ==> true
            'a b c' ==> 'a c' ==> false
            'a b c' ==> '' ==> false
            'a b c' ==> 'c a' all words ==> true
            'a b c' ==> 'c a' all words ordered ==> false
            'a b c' ==> { 'x', 'c' } any ==> true
            'a b c' ==> { 'b', 'c' } phrase ==> true
            'a b c' ==> 'a' ftand ftnot 'c' ==> false
            'a b c' ==> 'a' ftand ftnot 'c' window 2 words ==> true
            'a b c' ==> 'a' ftand 'c' window 2 words ==> false
            'a b c' ==> 'a' ftand 'c' distance exactly 1 words ==> true
            'a b a' ==> 'a' not in 'a b' ==> true
            'a b c' ==> 'a' not in 'a b' ==> false
            'a b a' ==> 'a' occurs exactly 2 times ==> true
            'a b a' ==> 'a' occurs at most 1 times ==> false
            'a b c' ==> 'x' occurs at most 1 times ==> true
            'a b c' ==> 'b' at start ==> false
            'a b c' ==> 'b c' at end ==> true
            'a b c' ==> 'a b' entire content ==> false
            'One a. Two b.' ==> 'a' ftand 'b' same sentence ==> false
            'One a. Two b.' ==> 'a' ftand 'b' different sentence ==> true
            'schön' ==> 'schon' ==> true
            'schön' ==> 'schon' using diacritics sensitive ==> false
            'scho&#x308;n' ==> 'schön' using diacritics sensitive ==> true
            'Haus' ==> 'haus' using case sensitive ==> false
            'Häuser' ==> 'Haus' ==> false
            'Häuser' ==> 'Haus' using stemming using language 'de' ==> true
            'houses' ==> 'house' using stemming ==> true
            'Freiheit' ==> 'Freih.*' using wildcards ==> true
            'Freiheit' ==> 'Freih.{1,2}' using wildcards ==> false
            'Freiheit' ==> 'Freih.*' ==> false
            'Freiheit' ==> 'Frieheit' using fuzzy ==> true
            'war and peace' ==> 'war or peace' using stop words ('or') ==> true
            <p><hi>W</hi>hereas it</p> ==> 'whereas it' ==> true
            <p><hi>W</hi>hereas it</p> ==> 'hereas it' ==> true
            <p>a <note>x</note> b</p> ==> 'a b' ==> false
            <p>a <note>x</note> b</p> ! (let $p := . return $p) ==> 'x b' ==> true
            'ภาษาไทยง่าย' ==> 'ไทย' ==> true
            '東京都に行く' ==> '京都' ==> true
            'Auf&#x200D;lage' ==> 'auflage' ==> true
            'Auf&#x200C;lage' ==> 'auflage' ==> true
            (12, 'b') ==> '12' ==> true
            () ==> ftnot 'a' ==> false
            """)
    void aSelectionMatchesAsSpecified(String text, String selection, String expected) {
        server.evaluate("(" + text + ") contains text " + selection).is(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", textBlock = """
            [. contains text 'a'] ==> 1 2 3 5
            [. contains text 'a'][1] ==> 1 2
            [2][. contains text 'a'] ==> 3 5
            [position() = last() and . contains text 'a'] ==> 3 5
            [not(position() = 1)][. contains text 'a'] ==> 3 5
            [count(.[. contains text 'a'])] ==> 1 2
            """)
    void positionsBesideAFullTextTestCountAmongSiblings(String predicates, String expected) {
        server.evaluate("<t><p n='1'>a <p n='2'>a</p> <p n='3'>a</p></p><p n='5'>a</p></t>//p" + predicates
                        + " ! string(@n)")
                .is(expected);
    }

    @Test
    void ignoredNodesAreNoPartOfTheText() {
        server.evaluate("""
                let $p := <p>a <note>x</note> b</p>
                return ($p contains text 'a b' without content $p/note, $p contains text 'x' without content $p/note)""").is("true false");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            'a' contains text 'a' using language 'tlh' using stemming ==> FTST0009
            'a' contains text 'a' using stemming using no stemming ==> FTST0019
            'a' contains text 'a' weight { 1001 } ==> FTDY0016
            'a' contains text 'a.{2' using wildcards ==> FTDY0020
            'a b' contains text 'a' not in (ftnot 'b') ==> FTDY0017
            """)
    void aFaultHasItsCode(String expression, String code) {
        server.evaluate("try { xquery:eval(\"" + expression + "\") } catch * { local-name-from-QName($err:code) }")
                .is(code);
    }

    @Test
    void thePrologGivesOptionsThatASelectionOverrides() {
        server.evaluate("""
                xquery:eval("declare ft-option using stemming using language 'de';
                  'Häuser' contains text 'Haus', 'Häuser' contains text 'Haus' using no stemming")""").is("true false");
    }

    @Test
    void anApplicationNamesItsLanguageAndWhatAPhraseRunsThrough() {
        String query = """
                'Häuser' contains text 'Haus' using stemming,
                cts:contains(<s><w>to</w> <w>be</w></s>, 'to be'), cts:contains(<s><x>to</x> <x>be</x></s>, 'to be')""";
        server.evaluate(query).is("false false false");
        try (Server named = Server.start(
                Server.temporaryFolder(), "xqrest.search.language=de", "xqrest.search.phrase-through=w,l")) {
            named.evaluate(query).is("true true false");
        }
    }

    @Test
    void scoresRankShortTextsAndFrequentWordsFirst() {
        String texts =
                "for $p score $s in (<p n='1'>tea and much else besides that</p>, <p n='2'>tea tea</p>, <p n='3'>coffee</p>, <p n='4'>tea time</p>)[. contains text 'tea'] ";
        server.evaluate(texts + "order by $s descending return $p")
                .is(server.evaluate(texts + "order by $s + 0 descending return $p")
                        .text());
        server.evaluate(texts + "order by $s descending return string($p/@n)").is("2 4 1");
        server.evaluate(texts + "return $s > 0 and $s <= 1").is("true true true");
        server.evaluate("let score $s := 'a' contains text 'b' return $s").is("0");
    }

    @Test
    void aQueryThatWouldExpandWithoutBoundGets400() {
        server.evaluate(
                        "string-join((1 to 3000) ! 'a b c d', ' ') contains text 'a b c d' all words distance at least 100000 words")
                .is(400)
                .has("too many ways");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            ft:tokenize('Zwölf Häuser!') ==> zwolf hauser
            ft:normalize('Häuser', { 'diacritics': 'sensitive' }) ==> häuser
            ft:contains('a b c', ('c', 'a'), { 'mode': 'all', 'ordered': true() }) ==> false
            ft:contains('a b c', 'a c', { 'mode': 'all words', 'distance': { 'max': 1 } }) ==> true
            ft:mark(<p>Green tea</p>[text() contains text 'tea'], 'b') ==> <p>Green <b>tea</b></p>
            ft:count(<p>tea, tea and milk</p>[text() contains text 'tea']) ==> 2
            try { ft:contains('a', 'a', { 'thesaurus': 'x' }) } catch * { contains($err:description, 'thesaurus') } ==> true
            """)
    void basexFunctionsUseTheSameModel(String expression, String expected) {
        server.evaluate(expression).is(expected);
    }

    /** The expected answers come from plain XQuery over the positions of the words. */
    @Test
    void positionalFiltersAgreeWithArithmeticOnPositions() {
        server.evaluate("""
                let $texts := for $n in 0 to 728 return for $digit in 0 to 5 return ('a', 'b', 'c')[1 + ($n idiv xs:integer(math:pow(3, $digit))) mod 3]
                let $checks :=
                  for $n in 0 to 728, $size in 0 to 3
                  let $words := subsequence($texts, 6 * $n + 1, 6), $text := string-join($words, ' ')
                  let $as := index-of($words, 'a'), $bs := index-of($words, 'b'), $cs := index-of($words, 'c')
                  return (
                    ($text contains text 'a' ftand 'b' window $size words) = (some $a in $as, $b in $bs satisfies abs($a - $b) < $size),
                    ($text contains text 'a' ftand 'b' ordered distance exactly $size words) = (some $a in $as, $b in $bs satisfies $b - $a - 1 = $size),
                    ($text contains text 'a b c' all words distance at most $size words) = (some $a in $as, $b in $bs, $c in $cs satisfies
                      (let $at := sort(($a, $b, $c)) return max(($at[2] - $at[1], $at[3] - $at[2])) - 1 <= $size)),
                    ($text contains text 'a' ftand ftnot 'b' window $size words) = (some $a in $as, $from in $a - $size + 1 to $a satisfies not($bs = ($from to $from + $size - 1))),
                    ($text contains text 'a' occurs from $size to 3 times) = (count($as) = ($size to 3)),
                    ($text contains text 'a' not in 'a b') = (some $a in $as satisfies not($bs = $a + 1)))
                return (count($checks), count($checks[not(.)]))""").is("17496 0");
    }
}
