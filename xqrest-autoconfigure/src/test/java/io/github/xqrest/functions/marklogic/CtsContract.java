package io.github.xqrest.functions.marklogic;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The {@code cts:} and {@code search:} functions. Every database has to give these same answers, before its indexes are built and after. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
abstract class CtsContract {

    private static final String PROLOG = """
            declare function q($name as xs:string) { QName('', $name) };
            declare function ids($query) { string-join(sort(cts:search(collection('teas'), $query)/*/@id), '') || '.' };
            declare function among($query) { string-join(sort(cts:search(collection('long'), $query)/*/@id), '') || '.' };
            declare variable $long := string-join((1 to 500) ! 'x');
            declare function counted($values) { $values ! (. || '=' || cts:frequency(.)) };
            declare variable $options := <options xmlns='http://marklogic.com/appservices/search'>
              <constraint name='kind'><range type='xs:string'><element name='tea'/><attribute name='kind'/></range></constraint>
              <constraint name='price'><range type='xs:decimal'><element name='price'/><bucket name='mid' ge='10' lt='50'/></range></constraint>
              <constraint name='shelf'><collection prefix='shelf/'/></constraint>
              <operator name='sort'><state name='dear'><sort-order type='xs:decimal' direction='descending'><element name='price'/></sort-order></state></operator>
              <default-suggestion-source><range type='xs:string'><element name='title'/></range></default-suggestion-source>
            </options>;
            """;

    private Server server;

    abstract String url();

    @BeforeAll
    void start() {
        server = Server.start(
                Server.temporaryFolder(), "spring.datasource.url=" + url(), "xqrest.store.initialize-schema=always");
        evaluate("""
                xdmp:document-insert('/t/a.xml', <tea id='a' kind='green'><title>Sencha</title><price>9.5</price><at>2030-01-01T23:00:00-05:00</at>
                  <lot><from>Uji</from><year>2020</year></lot><lot><from>Yame</from><year>2021</year></lot><tag>leaf</tag><tag>leaf</tag></tea>, (), ('teas', 'shelf/low')),
                xdmp:document-insert('/t/b.xml', <tea id='b' kind='black'><title>Lapsang Souchong</title><price>12</price><at>2030-01-02T01:00:00Z</at>
                  <lot><from>Uji</from><year>2021</year></lot><tag>leaf</tag><tag>smoke smoke</tag></tea>, (), ('teas', 'shelf/low')),
                xdmp:document-insert('/t/C.xml', <tea id='c' kind='dark green'><title>sencha!</title><price>100</price><at>2030-01-03</at></tea>, (), ('teas', 'shelf/top')),
                for $n in 1 to 40 return xdmp:document-insert('/u/' || $n || '.xml', <pot><lot><from>Nowhere</from></lot></pot>)""").is(200);
    }

    @Test
    void aQueryOnJsonPropertiesFindsJson() {
        evaluate("""
   xdmp:document-insert('/j/1.json', xdmp:unquote('{"n":"Al"}')),
   cts:search(doc(), cts:and-query(cts:json-property-value-query('n', 'Al'))) ! (xdmp:node-uri(.), map:get(xdmp:from-json(.), 'n')),
   xdmp:document-delete('/j/1.json')""").is("/j/1.json Al");
    }

    @Test
    void aSearchWithinAListFindsOnlyWhatTheListHas() {
        evaluate("""
                for $n in ('a', 'b') return xdmp:document-insert('/earlier/' || $n || '.xml', <n>mate</n>),
                let $before := collection('earlier')
                let $paths := $before/n
                return (
                  xdmp:document-insert('/earlier/c.xml', <n>mate</n>), xdmp:document-insert('/earlier/a.xml', <n>water</n>),
                  (cts:search($before, 'mate'), cts:search($paths, 'mate'), cts:search($before, 'water')) ! xdmp:node-uri(.),
                  xdmp:directory-delete('/earlier/'))""").is("/earlier/a.xml /earlier/b.xml /earlier/a.xml /earlier/b.xml");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            ('=', '!=', '<', '<=', '>', '>=') ! among(cts:element-range-query(q('number'), ., 1234567890123456789)) ==> b. acd. ad. abd. c. bc.
            among(cts:element-range-query(q('number'), '=', 1234567890123456789e0)), among(cts:element-range-query(q('number'), '=', 0.1)) ==> abc. d.
            among(cts:not-query(cts:element-range-query(q('number'), '=', 1234567890123456789))) ==> acd.
            cts:search(collection('long'), (), cts:index-order(cts:element-reference(q('number')), 'descending')) ! string(*/@id) ==> c b a d
            cts:element-values(q('number'))[position() > 1] ==> 1234567890123456788 1234567890123456789 1234567890123456790
            among(cts:element-value-query(q('link'), $long || '.b', 'exact')), among(cts:element-value-query(q('link'), $long, 'exact')) ==> b. d.
            ('!=', '<', '<=', '>', '>=') ! among(cts:element-range-query(q('link'), ., $long || '.b')) ==> acd. ad. abd. c. bc.
            among(cts:element-value-query(q('link'), $long || '.b')), xdmp:estimate(cts:search(doc(), cts:element-value-query(q('link'), $long || '.b', 'exact'))) ==> b. 1
            """)
    void longNumbersAndTextsAreComparedWhole(String expression, String expected) {
        String documents = """
                for $id at $n in ('a', 'b', 'c', 'd')
                return xdmp:document-insert('/long/' || $id || '.xml', <long id='{ $id }'>
                  <number>{ (1234567890123456788, 1234567890123456789, 1234567890123456790, '1e-1')[$n] }</number>
                  <link>{ $long || ('.a', '.b', '/b', '')[$n] }</link></long>),""";
        for (int time = 0; time < 2; time++) {
            evaluate(documents + expression + ", xdmp:directory-delete('/long/')")
                    .is(expected);
            built();
        }
    }

    @AfterAll
    void stop() {
        server.close();
    }

    private Answer evaluate(String expression) {
        return server.markLogic(PROLOG + "declare %rest:path('/run') %output:method('text') function run() { try { "
                        + expression + " } catch ($e) { string($e/error:message) } };")
                .get("/run");
    }

    private DocumentStore built() {
        DocumentStore database = server.bean(DocumentStore.class);
        assertThat(database.awaitIndexes(Duration.ofMinutes(1))).isTrue();
        return database;
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            ids(cts:element-query(q('lot'), 'yame')), ids(cts:element-query(q('lot'), cts:and-query(()))), ids(cts:element-query(q('title'), 'uji')) ==> a. ab. .
            let $q := cts:element-query(q('lot'), cts:and-query(('uji', cts:element-value-query(q('year'), '2021')))) return (ids($q), ids(cts:not-query($q))) ==> b. ac.
            xdmp:estimate(cts:search(collection('teas'), ())), xdmp:estimate(doc(), 5) ==> 3 5
            ids(cts:element-range-query(q('price'), '>=', doc('/t/b.xml')//price)) ==> bc.
            (for $price in cts:element-values(q('price')) order by $price descending return $price) ==> 100 12 9.5
            (function($year as xs:int) { cts:frequency($year) })(cts:element-values(q('year'))[2]) ==> 2
            ids(cts:element-value-query(q('title'), 'Sencha!')), ids(cts:element-value-query(q('title'), 'sencha[')), ids(cts:element-value-query(q('title'), 'sencha!', 'punctuation-insensitive')) ==> c. . ac.
            ids(cts:element-query(q('lot'), cts:not-query('uji'))) ==> a.
            ids(cts:and-not-query('uji', 'yame')) ==> b.
            ids(cts:element-range-query(q('price'), '>', 10)), ids(cts:element-range-query(q('price'), '=', (9.5, 100))), ids(cts:element-range-query(q('title'), '<', 'S')) ==> bc. ac. b.
            ids(cts:element-range-query(q('at'), '>', xs:dateTime('2030-01-02T02:00:00Z'))), ids(cts:element-range-query(q('at'), '=', xs:date('2030-01-03'))) ==> ac. c.
            ids(cts:element-attribute-value-query(q('tea'), q('kind'), 'GREEN')) ==> a.
            ids(cts:element-attribute-word-query(q('tea'), q('kind'), 'green')) ==> ac.
            ids(cts:element-attribute-range-query(q('tea'), q('id'), '!=', 'a')) ==> bc.
            ids(cts:word-query('lap*', 'wildcarded')), ids(cts:parse('souch*')), ids(cts:word-query('u?i', 'wildcarded')), ids(cts:word-query('smoking', 'stemmed')) ==> b. b. ab. b.
            ids(cts:parse('LÂPSANG Souchöng')) ==> b.
            ids(cts:word-query('sencha', 'case-sensitive')), ids(cts:word-query('sénchä', 'diacritic-sensitive')) ==> c. .
            ids(cts:near-query(('souchong', 'lapsang'), 1)), ids(cts:near-query(('souchong', 'lapsang'), 1, 'ordered')), ids(cts:parse('lapsang NEAR/1 smoke')), ids(cts:parse('uji NEAR yame')) ==> b. . . a.
            cts:search(//tag, cts:or-query(('leaf', 'smoke')))[1] ! (string(), cts:score(.) > 0, cts:remainder(.)) ==> smoke smoke true 4
            cts:word-match('s*', (), cts:collection-query('teas')), cts:words('t', 'limit=1', cts:collection-query('teas')) ==> Sencha sencha smoke Souchong Uji
            cts:values(cts:path-reference('/tea/lot/from')), ids(cts:path-range-query('/tea/lot/year', '<', 2021)) ==> Uji Yame a.
            search:suggest('lap', <options xmlns='http://marklogic.com/appservices/search'><default-suggestion-source><word-lexicon/></default-suggestion-source></options>) ==> Lapsang
            search:search('uji', <options xmlns='http://marklogic.com/appservices/search'><searchable-expression>//*:from</searchable-expression></options>)/string(@total) ==> 2
            search:snippet(doc('/t/b.xml'), cts:word-query('lapsang'))//*:highlight/string() ==> Lapsang
            ids(cts:element-value-query(q('title'), 'Sencha')), ids(cts:element-value-query(q('title'), 'Sencha', 'exact')), ids(cts:element-value-query(q('tag'), '*', 'wildcarded')) ==> ac. a. ab.
            for $weight in (1, 50) return cts:search(/tea, cts:or-query(('smoke', cts:word-query('yame', (), $weight))))[1]/@id/string() ==> b a
            cts:search(//lot, cts:not-query(cts:or-query(('uji', 'nowhere'))))/year/string(), count(cts:search(/tea/lot, 'uji')), count(cts:search(/pot, 'uji')) ==> 2021 2 0
            let $dear := cts:index-order(cts:element-reference(q('price')), 'descending') return (cts:search(/tea, cts:true-query(), ('unfiltered', $dear)) ! string(@id), cts:search(/tea[tag], 'leaf', $dear) ! string(@id)) ==> c b a b a
            cts:uris((), (), cts:collection-query('teas')), cts:uris('/t/b', 'limit=1'), cts:uris((), ('descending', 'limit=1'), 'leaf') ==> /t/C.xml /t/a.xml /t/b.xml /t/b.xml /t/b.xml
            cts:uri-match('/t/c.*'), cts:uri-match('/T/*'), count(cts:uri-match('/u/?.xml')) ==> /t/C.xml 9
            cts:collection-match('shelf/*') ==> shelf/low shelf/top
            counted(cts:collections((), (), 'leaf')) ==> shelf/low=2 teas=2
            counted(cts:element-values(q('price'))), sum(cts:element-values(q('price'), 10)), cts:element-values(q('at'))[1] ==> 9.5=1 12=1 100=1 112 2030-01-02T01:00:00Z
            counted(cts:element-values(q('tag'))), counted(cts:element-values(q('tag'), '', ('item-frequency', 'limit=1'))) ==> leaf=2 smoke smoke=1 leaf=3
            counted(cts:element-values(q('year'), (), ('frequency-order', 'type=int'))) ==> 2021=2 2020=1
            cts:element-attribute-values(q('tea'), q('kind'), (), 'descending', 'uji') ==> green black
            cts:values(cts:element-reference(q('title'), 'collation=http://marklogic.com/collation/'))[last()] ==> sencha!
            cts:element-value-match(q('title'), 'sen*') ==> Sencha sencha!
            map:get(cts:values(cts:element-reference(q('from')), (), 'map'), 'Uji') ==> 2
            xdmp:quote(cts:highlight(<p a='tea'>Green <i>tea</i>, thé &amp; <!--tea-->TEA</p>, cts:word-query(('green tea', 'the')), <b>{ $cts:text }</b>)) ==> <p a="tea"><b>Green </b><i><b>tea</b></i>, <b>thé</b> &amp; <!--tea-->TEA</p>
            xdmp:quote(cts:highlight(<p><h>a tea</h><t>tea</t></p>, cts:element-word-query(q('h'), 'tea'), concat($cts:start, name($cts:node/..), '&lt;'))) ==> <p><h>a 3h&lt;</h><t>tea</t></p>
            cts:walk(<p>a b a</p>, 'a', $cts:start), cts:walk(<p>a</p>, cts:and-query(('a', 'z')), 1) ==> 1 5
            <x y="{ cts:highlight(<p>a b</p>, 'b', cts:highlight(text { $cts:text }, 'b', upper-case($cts:text))) }"/>/@y/string() ==> a B
            ('(Green OR "a B") -x', 'kind:"dark green" AND price GT 5 sort:dear', 'price:mid', '') ! search:unparse(search:parse(., $options)) ==> `(Green OR "a B") -x kind:"dark green" AND price GT 5 AND sort:dear price:mid `
            for $text in ('price:mid', 'shelf:low -smoke', 'price GT 1 sort:dear') return string-join(search:resolve(search:parse($text, $options), $options)/search:result ! doc(@uri)/*/@id) ==> b a cba
            search:resolve(cts:word-query('uji'), $options, 2, 1)/(@total, search:qtext, search:facet[@name = 'shelf']/*/@count) ! string() ==> 2 2 uji
            search:estimate(cts:word-query('uji')) ==> 2
            count(search:resolve-nodes(cts:word-query('uji'))) ==> 2
            ('(a) AND kind:green', 'a (kind:green OR kind:black) -kind:"green"', 'kind:green') ! ('[' || search:remove-constraint(., 'kind:green', $options) || ']') ==> [(a)] [a (kind:black)] []
            string-join((search:suggest('SEN', $options), search:suggest('uji kind:d', $options), search:suggest(('shelf:', 'uji'), $options), search:suggest('ki', $options), search:suggest('"lapsang s', $options), search:suggest('price:m x', $options, 5, 7)), '|') ==> Sencha|sencha!|uji kind:"dark green"|shelf:low|kind:|"Lapsang Souchong"|price:mid x
            """)
    void aSearchFunctionGivesItsValueBeforeAndAfterIndexing(String expression, String expected) {
        evaluate(expression).is(expected);
        built();
        server.get("/run").is(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            ids(cts:word-query('tea', 'synonym')) ==> option synonym
            ids(cts:element-range-query(q('title'), '<', 'a', 'collation=http://marklogic.com/collation/de')) ==> option collation=
            ids(cts:element-range-query(q('price'), '<>', 1)) ==> not '<>'
            cts:search(doc(), 'a', 'score-random') ==> option score-random
            cts:uris((), 'sample=3') ==> option sample=3
            cts:element-values(q('title'), (), 'type=int') ==> which is no xs:int
            cts:frequency('Uji') ==> a lexicon has returned
            search:unparse(cts:collection-query('a')) ==> search:parse
            """)
    void anUnsupportedOptionOrArgumentIsRefusedByName(String expression, String cause) {
        evaluate(expression).has(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            count(cts:uris()), count(cts:collections()), count(cts:element-values(q('from'), (), (), cts:element-query(q('lot'), 'uji'))) ==> 43 3 2 ==> 0
            xdmp:estimate(cts:search(doc(), cts:element-range-query(q('at'), '<', xs:date('2031-01-01')))) ==> 3 ==> 0
            count(cts:search(/tea, 'yame')), count(cts:search(//lot, 'yame')) ==> 1 1 ==> 1
            count(cts:search(doc(), cts:element-query(q('lot'), cts:and-query(('uji', '2020'))))) ==> 1 ==> 1
            cts:search(/pot, 'nowhere')[1 to 2] ! name() ==> pot pot ==> 3
            """)
    void aSearchParsesOnlyWhatTheIndexesLeave(String expression, String expected, int mostParsed) {
        evaluate(expression).is(expected);
        DocumentStore database = built();
        database.cache().invalidateAll();
        server.get("/run").is(expected);
        assertThat(database.cache().estimatedSize()).isLessThanOrEqualTo(mostParsed);
    }
}
