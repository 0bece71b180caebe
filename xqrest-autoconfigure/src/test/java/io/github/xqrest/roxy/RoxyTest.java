package io.github.xqrest.roxy;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoxyTest {
    private static final String HELPERS = """
            import module namespace ch = 'http://marklogic.com/roxy/controller-helper' at '/roxy/lib/controller-helper.xqy';
            import module namespace vh = 'http://marklogic.com/roxy/view-helper' at '/roxy/lib/view-helper.xqy';
            import module namespace req = 'http://marklogic.com/roxy/request' at '/roxy/lib/request.xqy';
            """;

    private final Server server = Server.shared()
            .files(
                    "app/config/config.xqy",
                    """
            module namespace c = 'http://marklogic.com/roxy/config';
            import module namespace def = 'http://marklogic.com/roxy/defaults' at '/roxy/config/defaults.xqy';
            declare variable $c:ROXY-OPTIONS := <options><layouts><layout format='html'>page</layout></layouts></options>;
            declare variable $c:ROXY-ROUTES := <routes xmlns='http://marklogic.com/appservices/rest'>
              <request uri='^/b/(\\d+)' redirect='/tea/view'><uri-param name='id'>$1</uri-param><http method='GET'/><http method='HEAD'/></request>
              <request uri='^/t/(\\d+)' endpoint='/roxy/query-router.xqy'>
                <uri-param name='controller'>tea</uri-param><uri-param name='func'>view</uri-param><uri-param name='id'>$1</uri-param><http method='GET'/></request>
              <request uri='^/tools$' endpoint='/tools/'/>
              <request resource='pots'/>
              { $def:ROXY-ROUTES/* }
            </routes>;""",
                    "roxy/lib/request.xqy",
                    "a copy of the framework, which is not compiled",
                    "app/controllers/tea.xqy",
                    "module namespace c = 'http://marklogic.com/roxy/controller/tea';" + HELPERS + """
            declare function c:view() { ch:add-value('id', req:get('id', 0, 'type=xs:int')) };
            declare function c:bare() { ch:add-value('id', 1), ch:use-view('tea/view'), ch:use-layout(()) };
            declare function c:save() { xdmp:document-insert('/roxy.xml', <a/>), 'saved' };""",
                    "app/controllers/pots.xqy",
                    "module namespace c = 'http://marklogic.com/roxy/controller/pots';" + HELPERS
                            + "declare function c:destroy() { 'gone ' || req:get('id') };",
                    "app/views/tea/view.html.xqy",
                    HELPERS + "<p>{ vh:required('id') }</p>",
                    "app/views/tea/view.xml.xqy",
                    HELPERS + "<tea>{ vh:get('id') }</tea>",
                    "app/views/layouts/page.html.xqy",
                    HELPERS + "'<!DOCTYPE html>', <html><body>{ vh:get('view') }</body></html>",
                    "tools/default.xqy",
                    "'tools'",
                    "public/css/a.css",
                    "css",
                    "public/css/run.xqy",
                    "'ran'");

    @Test
    void aRuleRedirectsOrRewrites() {
        server.get("/b/7").redirectsTo(302, "/tea/view?id=7");
        server.get("/t/7?controller=pots&func=destroy").withType("text/html").has("<body><p>7</p></body>");
        server.get("/tools").is("tools");
        server.send("DELETE", "/pots/a%20b.text").is("gone a b");
    }

    @Test
    void theDefaultRulesFindControllerViewAndLayout() {
        server.get("/tea/view.xml?id=3").is("<tea>3</tea>");
        server.get("/tea/bare").has("<p>1</p>").lacks("<body>");
        server.get("/tea/view?id=x").is(400).has("'id'");
        server.get("/css/a.css").is("css");
    }

    @Test
    void onlyTheUpdateRouterMayWrite() {
        server.get("/tea/save.text").failsWith("xqrest:read-only");
        server.send("POST", "/tea/save.text").is("saved");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/tea/absent",
                "/css/run.xqy",
                "/app/config/config.xqy",
                "/app/views/tea/view.html.xqy",
                "/roxy/update-router.xqy?controller=tea&func=save",
                "/tools/default.xqy"
            })
    void aPathThatNoRuleOffersIsNeitherRunNorServed(String target) {
        server.get(target).is(404);
    }
}
