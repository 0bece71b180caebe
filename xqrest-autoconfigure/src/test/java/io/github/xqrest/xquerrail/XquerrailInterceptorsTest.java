package io.github.xqrest.xquerrail;

import static io.github.xqrest.xquerrail.XquerrailApp.ANY_ACTION;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Log;
import io.github.xqrest.support.Server;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class XquerrailInterceptorsTest {
    private static final String ACTIONS =
            "declare function index() { <a>{ request:param('size') }</a> }; declare function login() { <a/> }; declare function pay() { <paid/> };";
    private static final String MODULE = "module namespace i = 'http://xquerrail.com/interceptor';"
            + "import module namespace interceptor = 'http://xquerrail.com/interceptor' at '/_framework/interceptor.xqy';"
            + "import module namespace config = 'http://xquerrail.com/config' at '/_framework/config.xqy';"
            + XquerrailApp.IMPORTS;
    private static final String RESTXQ =
            "module namespace r = 'urn:r'; declare %rest:path('/api') %output:method('json') function r:list() { [1] };";

    private final Server server = Server.shared();

    private static String settings(String content) {
        return "<config xmlns='http://xquerrail.com/config'>" + content + "</config>";
    }

    @Test
    void aLoggerRunsAtAllFourPointsWithItsScopedSettings() {
        server.files(XquerrailApp.files(
                "<interceptor name='logger' resource='/_config/logger.xml' before-request='true' after-request='true' before-response='true' after-response='true'/>",
                ANY_ACTION,
                ACTIONS,
                "_config/logger.xml",
                settings("<level>plain</level><scope context='*:*:index:xml'><level>loud</level></scope>"),
                "api.xqm",
                RESTXQ,
                "_framework/interceptors/interceptor.logger.xqy",
                MODULE + """
                declare function i:say($point, $settings) {
                  xdmp:log(($point, interceptor:get-context(), string((interceptor:get-matching-scopes($settings)[1]/config:level, $settings/config:level)[1]))) };
                declare function i:before-request() as map:map { xdmp:log('start'), request:request() };
                declare function i:after-request($request, $response, $settings as element()) as map:map {
                  let $init := request:initialize($request) return (i:say('parsed', $settings), $request) };
                declare function i:before-response($request, $response, $settings as element()) { i:say('called', $settings), $response };
                declare function i:after-response($request, $response, $settings as element()) { xdmp:log($response), $response };"""));
        assertThat(Log.of("xquery", () -> server.get("/cart/index.xml").is("<a/>")))
                .containsExactly("start", "parsed shop:cart:index:xml loud", "called shop:cart:index:xml loud", "<a/>");
        assertThat(Log.of("xquery", () -> server.get("/api").is("[1]"))).contains("parsed shop:api:list:json plain");
    }

    @Test
    void modulesThatShareTheNamespaceRunInDeclaredOrder() {
        server.files(XquerrailApp.files(
                "<interceptor name='z' before-request='true' after-response='true'/><interceptor name='a' after-response='true'/>",
                ANY_ACTION,
                ACTIONS,
                "_framework/interceptors/interceptor.z.xqy",
                MODULE
                        + "declare function i:before-request($s) { request:add-param('size', 'M') }; declare function i:after-response($q, $r, $s) { $r || 'z' };",
                "_framework/interceptors/interceptor.a.xqy",
                MODULE + "declare function i:after-response($q, $r, $s) { $r, comment { 'a' } };"));
        server.get("/cart/index.xml").is("<a>M</a>z<!--a-->");
        server.get("/cart/index.xml?size=L").is("<a>L</a>z<!--a-->");
    }

    @Test
    void securityGoesByTheFirstScopeAndTheCompressorByWhatTheClientAccepts() {
        server.files(XquerrailApp.files(
                "<interceptor name='ml-security' resource='/_config/security.xml' after-request='true'/><interceptor name='compressor' resource='/_config/zip.xml' after-response='true'/>",
                ANY_ACTION,
                ACTIONS,
                "api.xqm",
                RESTXQ,
                "_config/zip.xml",
                settings("<scope context='*'><compress>true</compress></scope>"),
                "_config/security.xml",
                settings("""
                <login-url url='/cart/login.xml'/><anonymous-user value='guest'/>
                <scope context='shop:cart:login'><allow-role>guest</allow-role></scope>
                <scope context='shop:cart:index'><allow-role>*</allow-role></scope>
                <scope context='*'><deny-role>guest</deny-role></scope>""")));
        server.get("/cart/login.xml").is("<a/>").withHeader("Content-Encoding", "");
        server.get("/cart/index.xml", "Accept-Encoding", "gzip").is("<a/>").withHeader("Content-Encoding", "gzip");
        server.get("/cart/pay.html").redirectsTo(302, "/cart/login.xml?returnUrl=%2Fcart%2Fpay.html");
        Stream.of("/cart/pay.xml", "/Cart/Pay.XML", "/cart/pay.xml?_action=login", "/api")
                .forEach(target -> server.get(target).is(401).lacks("paid"));
        server.request("GET", "/cart/pay.xml").as("reader").send().is("<paid/>");
    }

    @Test
    void authorizationRefusesWhatNoScopeAllows() {
        server.files(XquerrailApp.files(
                "<interceptor name='authorization' resource='/_config/a.xml' after-request='true'/>",
                ANY_ACTION,
                ACTIONS,
                "_config/a.xml",
                settings("<scope context='shop:cart:pay'><allow-role>admin</allow-role></scope>")));
        server.request("GET", "/cart/pay.xml").as("admin").send().is("<paid/>");
        server.request("GET", "/cart/pay.xml").as("reader").send().is(302);
        server.request("GET", "/cart/index.xml").as("admin").send().is(302);
    }

    @Test
    void aMissingInterceptorClosesEverythingUnderSkip() {
        Server skipping = Server.shared("xqrest.on-error=skip");
        skipping.problems(XquerrailApp.files(
                "<interceptor name='gate' after-request='true'/>", ANY_ACTION, ACTIONS, "api.xqm", RESTXQ));
        skipping.get("/cart/pay.xml").is(503);
        skipping.get("/api").is(503);
    }
}
