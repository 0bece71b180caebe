package io.github.xqrest.xquerrail;

import static io.github.xqrest.xquerrail.XquerrailApp.ANY_ACTION;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.util.List;
import org.junit.jupiter.api.Test;

class XquerrailRoutesTest {
    private final Server server = Server.shared();

    @Test
    void resourceRoutesPassThroughPrependReplaceOrNameTheirTarget() {
        server.files(XquerrailApp.files(
                "",
                """
                <route pattern='^/resources/*' is-resource='true'><prepend/></route>
                <route pattern='/favicon.ico' is-resource='true'><prepend>/resources/</prepend></route>
                <route pattern='^/pictures/' is-resource='true'><replace match='^/pictures/'>/resources/img/</replace></route>
                <route pattern='setup.xqy' is-resource='true'><to>/tools/start.xqy</to></route>
                <route pattern='.*' is-resource='true'/>""",
                "",
                "resources/site.css",
                "0123456789",
                "resources/favicon.ico",
                "icon",
                "resources/img/a.txt",
                "a",
                "tools/start.xqy",
                "'started'",
                "resources/run.xqy",
                "'ran'"));
        String modified = server.get("/resources/site.css")
                .is("0123456789")
                .withType("text/css")
                .header("Last-Modified");
        server.get("/resources/site.css", "If-Modified-Since", modified).is(304);
        server.get("/resources/site.css", "Range", "bytes=2-4").is(206, "234");
        server.get("/favicon.ico").is("icon");
        server.get("/pictures/a.txt").is("a");
        server.get("/setup.xqy").is("started");
        server.get("/static.txt").is(200);
        for (String hidden : List.of(
                "/resources/run.xqy",
                "/_config/config.xml",
                "/_CONFIG/routes.xml",
                "/resources/%2e%2e/_config/config.xml",
                "/pictures/%2e%2e/%2e%2e/_config/routes.xml",
                "/shop/controllers/cart-controller.xqy")) {
            assertThat(server.get(hidden).status()).as(hidden).isIn(400, 404);
        }
    }

    @Test
    void controllerRoutesTakeNamesParametersAndMethodsFromTheUrl() {
        server.files(XquerrailApp.files("", """
                <route pattern='^/(\\i\\c*[^/])/?$' method=''><default key='_controller'>shop:$1:index:xml</default></route>
                <route pattern='^/(\\i\\c*[^/])/(\\w+)$'><default key='_controller'>shop:$1:index:xml</default></route>
                <route pattern='^/(\\i\\c*[^/])/(\\w+)$' method='get'><default key='_controller'>shop:$1:get:xml</default><param key='id'>$2</param></route>
                <route pattern='^/(\\i\\c*[^/])/(\\w+)$' method='post'><default key='_controller'>shop:$1:post:xml</default><param key='id'>$2</param></route>
                <route pattern='^/(\\i\\c*[^/])/(\\w+)$' method='delete'><default key='_controller'>shop:$1:delete:xml</default></route>""", """
                declare function index() { <index/> };
                declare function get() { <got>{ request:param('id')[1] }</got> };
                declare function post() { <posted>{ request:param('id'), request:param('n') }</posted> };
                declare function delete() { response:set-response-code(202, 'Accepted'), response:set-body(<gone/>), response:flush() };"""));
        server.get("/cart/").is("<index/>");
        server.get("/cart/A7?id=forged&_action=delete").is("<got>A7</got>");
        server.post("/cart/A7", "application/x-www-form-urlencoded", "n=2").is("<posted>A7 2</posted>");
        server.send("DELETE", "/cart/A7").is(202, "<gone/>");
        server.send("PUT", "/cart/A7").is("<index/>");
        server.get("/nobody").is(404);
    }

    @Test
    void oneActionIsRenderedInEachFormat() {
        server.files(XquerrailApp.files(
                "",
                ANY_ACTION,
                "declare function show() { <cart><n>2</n></cart> }; declare private function hidden() { 1 };",
                "shop/views/cart/cart.show.html.xqy",
                "<p><?echo string(response:body())?></p>"));
        server.get("/cart/show.xml").is("<cart><n>2</n></cart>");
        server.get("/cart/show.json").is("{\"cart\":{\"n\":2}}");
        server.get("/cart/show.text").is("2");
        server.get("/cart/show.html").withType("text/html").has("<p>2</p>");
        server.get("/cart/hidden.xml").is(404);
    }

    @Test
    void aFaultyRouteIsReportedWithItsLine() {
        assertThat(server.problems(XquerrailApp.files(
                        "", ANY_ACTION + "\n<route pattern='(('><default key='_controller'>a</default></route>", "")))
                .contains("/_config/routes.xml, line 3");
    }
}
