package io.github.xqrest.roxy;

import io.github.xqrest.support.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The variables and functions that Roxy's stock application and its like take from the framework. */
class RoxyLibrariesTest {

    private static final String IMPORTS = """
            import module namespace ch = 'http://marklogic.com/roxy/controller-helper' at '/roxy/lib/controller-helper.xqy';
            import module namespace vh = 'http://marklogic.com/roxy/view-helper' at '/roxy/lib/view-helper.xqy';
            import module namespace rh = 'http://marklogic.com/roxy/routing-helper' at '/roxy/lib/routing-helper.xqy';
            import module namespace req = 'http://marklogic.com/roxy/request' at '/roxy/lib/request.xqy';
            import module namespace def = 'http://marklogic.com/roxy/defaults' at '/roxy/config/defaults.xqy';
            import module namespace trans = 'http://marklogic.com/translate' at '/MarkLogic/appservices/utils/translate.xqy';
            """;

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            map:put($ch:map, 'kind', map:get($req:request, 'q')) ==> green
            $def:CTRL-EXT, $def:DEFAULT-PAGE-LENGTH, count($def:SEARCH-OPTIONS/search:constraint) ==> xqy 5 1
            count($ch:ALL-FORMATS) ==> 4
            ('facet1', 'other') ! trans:translate(., $def:LABELS, (), 'en') ==> Sample Facet other
            rh:render-view('tea/show', 'text', map:entry('kind', 'black')) ==> black
            vh:render('tea/show', 'text', map:entry('kind', 'red')) ==> red
            req:rewrite('/pots/7.xml?a=b', '/pots/7.xml', 'PUT', <routes><request resource='pots'/></routes>) ==> /roxy/update-router.xqy?controller=pots&func=update&format=xml&id=7&a=b
            count(req:expand-resources(<routes><request resource='pots'/><request uri='a'/></routes>)/*) ==> 8
            req:build-params(<request uri='/(.*)'><uri-param name='n'>$1</uri-param></request>, '/x', '/x') ==> n=x
            """)
    void aRoxyLibraryGivesItsValue(String action, String expected) {
        Server.shared()
                .files(
                        "app/config/config.xqy", "module namespace c = 'http://marklogic.com/roxy/config';",
                        "app/controllers/tea.xqy",
                                "module namespace c = 'urn:tea';" + IMPORTS + "declare function c:show() { " + action
                                        + " };",
                        "app/views/tea/show.text.xqy", IMPORTS + "map:get($vh:map, 'kind')")
                .get("/tea/show.text?q=green")
                .is(expected);
    }
}
