package io.github.xqrest.engine.update;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The updating expressions, on copies. */
class UpdateExpressionsTest {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            insert node <n/> into .                                        | <r k="1"><a>x</a><b/><n/></r>
            insert nodes (<l/>, 1, 2) as last into ., insert node <n/> into . | <r k="1"><a>x</a><b/><n/><l/>1 2</r>
            insert node (attribute m { 2 }, [<n/>]) as first into .        | <r k="1" m="2"><n/><a>x</a><b/></r>
            insert node document { <n/> } before b, insert node 't' after b | <r k="1"><a>x</a><n/><b/>t</r>
            insert node attribute m { 2 } after a                          | <r k="1" m="2"><a>x</a><b/></r>
            insert node a into a, rename node a as 'z'                     | <r k="1"><z>x<a>x</a></z><b/></r>
            delete nodes (a, @k, .)                                        | <r><b/></r>
            replace node a with (<m/>, <n/>), delete node a                | <r k="1"><m/><n/><b/></r>
            replace node @k with (attribute m { 2 }, attribute k { 3 })    | <r m="2" k="3"><a>x</a><b/></r>
            replace value of node a with (1, <i>2</i>), insert node <n/> into a | <r k="1"><a>1 2</a><b/></r>
            replace value of node a/text() with '<&amp;'                   | <r k="1"><a>&lt;&amp;</a><b/></r>
            rename node @k as QName('urn:p', 'p:k')                        | <r xmlns:p="urn:p" p:k="1"><a>x</a><b/></r>
            rename node @k as QName('urn:p', 'k')                          | <r xmlns:ns0="urn:p" ns0:k="1"><a>x</a><b/></r>
            rename node . as QName('urn:d', 'r')                           | <r xmlns="urn:d" k="1"><a xmlns="">x</a><b xmlns=""/></r>
            rename node b as 'xs:b'                                        | <r k="1"><a>x</a><xs:b xmlns:xs="http://www.w3.org/2001/XMLSchema"/></r>
            for $e in * let $_ := delete node $e return ()                 | <r k="1"/>
            for-each(*, function($e) { rename node $e as 'e' })            | <r k="1"><e>x</e><e/></r>
            invoke updating (%updating function($e) { delete node $e })(a) | <r k="1"><b/></r>
            let $f := function($e) { delete node $e } return updating $f(a) | <r k="1"><b/></r>
            try { delete node a, error() } catch * { delete node b }       | <r k="1"><a>x</a></r>
            delete node b, try { <x/> update { delete node y, error() } } catch * { delete node a } | <r k="1"/>
            replace node a with a update { rename node . as 'c' }          | <r k="1"><c>x</c><b/></r>
            update value a with <i/>, update insert <j/> into a            | <r k="1"><a><i/><j/></a><b/></r>
            update insert <m/> following a, update insert <n/> following a | <r k="1"><a>x</a><n/><m/><b/></r>
            update value @k with 2, update replace @k with 3, update delete c | <r k="3"><a>x</a><b/></r>
            update insert attribute k { 2 } into ., update rename * as 'e' | <r k="2"><e>x</e><e/></r>
            update insert attribute k { 2 } into ., update value @k with 3 | <r k="3"><a>x</a><b/></r>
            update insert attribute k { 2 } into ., update delete @k       | <r><a>x</a><b/></r>
            update delete @k, update insert attribute k { 2 } into .       | <r k="2"><a>x</a><b/></r>
            update replace a with <c/>, update delete a                    | <r k="1"><b/></r>
            xdmp:node-insert-before(a, <m/>), xdmp:node-insert-after(a, <n/>), xdmp:node-delete(b) | <r k="1"><m/><a>x</a><n/></r>
            """)
    void anUpdatingExpressionChangesTheCopy(String updates, String result) {
        server.evaluate("<r k='1'><a>x</a><b/></r> update { " + updates + " }").is(result);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            insert node <n/> into nothing                                  | XUDY0027
            insert node <n/> into node()                                   | XUTY0005
            insert node <n/> after @k                                      | XUTY0006
            insert node <n/> after .                                       | XUDY0029
            insert node (<n/>, attribute m { 1 }) into .                   | XUTY0004
            insert node true#0 into .                                      | XQTY0105
            insert node attribute k { 2 } into .                           | XUDY0021
            insert node (attribute m { 1 }, attribute m { 2 }) into a, delete node a | XUDY0021
            insert node attribute { QName('urn:other', 'p:m') } { 1 } into . | XUDY0023
            rename node a as QName('urn:x', 'q:a'), insert node attribute { QName('urn:y', 'q:m') } { 1 } into a | XUDY0024
            delete node 1                                                  | XUTY0007
            replace node . with <n/>                                       | XUDY0009
            replace node a with attribute m { 1 }                          | XUTY0010
            replace node @k with 'text'                                    | XUTY0011
            replace node a with <m/>, replace node a with <n/>             | XUDY0016
            replace value of node a with 1, replace value of node a with 1 | XUDY0017
            replace value of node comment() with 'a--b'                    | XQDY0072
            replace value of node processing-instruction() with '?>'       | XQDY0026
            rename node a as 'm', rename node a as 'n'                     | XUDY0015
            rename node a as 'no name'                                     | XQDY0074
            rename node a as 1                                             | XPTY0004
            rename node @k as 'xmlns'                                      | XQDY0044
            rename node comment() as 'c'                                   | XUTY0012
            rename node processing-instruction() as 'xml'                  | XQDY0064
            delete node <other><a/></other>/a                              | XUDY0014
            put(., 'x.xml')                                                | XUDY0037
            1 update { }                                                   | XUTY0013
            """)
    void anInvalidUpdateRaisesItsErrorCode(String updates, String code) {
        assertThat(server.errorOf("<r xmlns:p='urn:p' k='1'><a/><!--c--><?p i?></r> update { " + updates + " }"))
                .isEqualTo(code);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            copy $a := <a><x/></a>, $b := <b/> modify (insert node $a/x into $b, delete node $a/x) return <r>{ $a, $b }</r> | <r><a/><b><x/></b></r>
            let $a := <a><x/></a> return <r>{ copy $c := $a modify delete node $c/x return $c, $a }</r> | <r><a/><a><x/></a></r>
            copy $c := <a><x/></a>/x modify () return count($c/..)           | 0
            copy $c := attribute a { 1 } modify (rename node $c as 'b', replace value of node $c with 2) return <r>{ $c }</r> | <r b="2"/>
            (1 to 2) ! function($n) { copy $c := <a/> modify insert node $n into $c return string($c) }(.) | 1 2
            <r>{ (<a/>, <b/>, ()) transform with { insert node name() into . } }</r> | <r><a>a</a><b>b</b></r>
            <a/> update (insert node <b/> into .) update (rename node b as 'c') | <a><c/></a>
            <a><b/></a> update delete node b                                 | <a/>
            <a/> => exactly-one() update { insert node 1 into . } => string() | 1
            <r n="{ copy $c := <a/> modify insert node 7 into $c return $c }"/> | <r n="7"/>
            count((<a>x<b/>y</a> update { delete node b })/node())           | 1
            count((<a>x</a> update { replace value of node text() with '' })/node()) | 0
            <a xmlns='urn:d'/> update { insert node <b xmlns=''/> into . }   | <a xmlns="urn:d"><b xmlns=""/></a>
            sort(in-scope-prefixes((<a xmlns:p='urn:p'/> update { insert node <b/> into . })/b)) | p xml
            let $a := <a><b/></a> return (delete node $a/b, $a)              | <a><b/></a>
            <r><insert/><delete/><update/><copy/></r> ! count((insert, delete, update, copy, rename, replace/value, node)) | 4
            let $copy := 1, $update := 2, $updating := 3 return $copy + $update + $updating | 6
            """)
    void aCopyOrTransformExpressionHasItsValue(String query, String result) {
        server.evaluate(query).is(result);
    }

    @Test
    void theModuleSaysWhichNamespacesAreCopied() {
        server.functions("""
                declare copy-namespaces no-preserve, no-inherit; declare revalidation skip;
                declare %rest:path('/run') function t:run() {
                  in-scope-prefixes((<p:a xmlns:p='urn:p'/> update { insert node <b xmlns:q='urn:q'/> into . })/b) };""").get("/run").is("xml");
        assertThat(server.problemsOfFunctions("declare revalidation strict;")).contains("XUST0026", "validate:xsd");
    }

    @Test
    void updatesToAConstructedTreeAreChecked() {
        assertThat(server.errorOf("let $a := <a k='1'/> return insert node attribute k { 2 } into $a"))
                .isEqualTo("XUDY0021");
    }

    @Slow
    @Test
    void aVeryDeepTreeCanBeUpdated() {
        try (Server deep = Server.start(Server.temporaryFolder(), "xqrest.limits.depth=30000")) {
            deep.evaluate("""
                    let $tree := parse-xml(string-join(((1 to 20000) ! '<a>', (1 to 20000) ! '</a>')))
                    let $changed := $tree update { descendant::a ! (rename node . as 'b'), insert node $tree into (descendant::a)[1] }
                    return (count($changed/descendant::b), count($changed/descendant::a))""").is("20000 20000");
        }
    }
}
