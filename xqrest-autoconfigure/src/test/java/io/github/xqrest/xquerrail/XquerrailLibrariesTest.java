package io.github.xqrest.xquerrail;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XquerrailLibrariesTest {

    private static final String CONFIG =
            "import module namespace config = 'http://xquerrail.com/config' at '/_framework/config.xqy';";

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            request:add-params(map:entry('z', '1 2')), request:params-to-querystring() ==> q=green&z=1+2
            request:view() ==> show
            request:debug() ==> false
            request:is-multipart() ==> false
            string(request:serialize()/q) ==> green
            request:session-id() ==> s1
            request:anonymous-user() ==> anonymous-user
            request:hex-decode(xs:hexBinary('4142')) ==> AB
            request:error() ==> false
            cts:contains(<a><kind>green</kind></a>, request:build-query(<item><field>kind</field><op>eq</op><data>green</data></item>)) ==> true
            count(request:parse-query()) ==> 0
            response:set-cookie('a', 'b c', xs:dayTimeDuration('PT0S'), true(), (), '/p') => replace('Expires=[^;]*; ', ''), map:keys(response:cookies()) ==> a=b%20c; Path=/p; Max-Age=0; Secure; HttpOnly SessionID
            response:set-model(<m/>), name(response:model()) ==> m
            response:add-param('a', '1'), response:add-param('a', '2'), response:delete-param('a', '1'), response:param('a') ==> 2
            response:base() ==> false
            response:add-javascript('a'), response:javascripts() ==> a
            response:add-stylesheet('b'), response:stylesheets() ==> b
            response:set-slot('c', 1), response:slots() ==> c
            response:add-meta('d', 'e'), response:meta-keys(), response:meta('d') ==> d e
            response:add-header('X-A', 'b'), response:response-header('x-a'), map:get(response:response-headers(), 'x-a') ==> b b
            config:application-views-path(()) ==> /shop/views/
            config:controller-location('shop', 'cart') ==> /shop/controllers/cart-controller.xqy
            config:framework-path() ==> /_framework
            config:resolve-config-path('a.xml') ==> /_config/a.xml
            config:get-applications()/@name/string() ==> shop
            count(config:get-routes()/*) ==> 1
            count(config:get-interceptors()) ==> 0
            config:anonymous-user(config:get-config()) ==> anonymous-user
            config:resource-directory() ==> /resources/
            count(config:get-application('none', true())) ==> 0
            """)
    void anXquerrailLibraryGivesItsValue(String action, String expected) {
        Server.shared()
                .files(XquerrailApp.files(
                        "",
                        XquerrailApp.ANY_ACTION,
                        CONFIG + "declare function c:show() { string-join((" + action + "), ' ') };"))
                .get("/cart/show.text?q=green", "Cookie", "SessionID=s1")
                .is(expected);
    }

    @Test
    void anApplicationsOwnAnonymousUserComesFirst() {
        String[] files = XquerrailApp.files(
                "", XquerrailApp.ANY_ACTION, "declare function c:show() { request:anonymous-user() };");
        files[1] =
                "<config xmlns='http://xquerrail.com/config'><anonymous-user value='anyone'/><application name='shop' uri='/shop'><anonymous-user value='shopper'/></application></config>";
        Server.shared().files(files).get("/cart/show.text").is("shopper");
    }

    @Test
    void theDomainLayerCostsOnlyTheActionsThatUseIt() {
        Server server = Server.shared("xqrest.on-error=skip", "management.endpoints.web.exposure.include=xqrest");
        String report = server.problems(
                XquerrailApp.files(
                        "",
                        "<route pattern='^/all$'><default key='_controller'>shop:base:list:xml</default></route>"
                                + XquerrailApp.ANY_ACTION,
                        "import module namespace base = 'http://xquerrail.com/controller/base' at '/_framework/base/base-controller.xqy';"
                                + "declare function c:show() { 'shown' }; declare function c:list() { base:list() };",
                        "_framework/base/base-controller.xqy",
                        "module namespace base = 'http://xquerrail.com/controller/base'; declare function base:list() { xdmp:nonesuch() };"));
        assertThat(report)
                .contains("XQuerrail's domain layer", "shop:cart:list", "shop:base:list:xml")
                .doesNotContain("nonesuch");
        server.get("/cart/show.text").is("shown");
        server.get("/cart/list.text").is(404);
    }
}
