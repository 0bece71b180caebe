package io.github.xqrest.rewrite;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RewriteTest {
    private static final String SHOW_URL = "xdmp:get-request-url()";

    private final Server server = Server.shared();

    private Server routes(String routes, String... resources) {
        return server.files(Stream.concat(
                        Stream.of("routes.xml", "<routes>" + routes + "</routes>", "static/a.txt", "file"),
                        Stream.of(resources).flatMap(name -> Stream.of("resource/" + name + ".xqy", SHOW_URL)))
                .toArray(String[]::new));
    }

    @ParameterizedTest
    @CsvSource({
        "/, board.xqy?action=show",
        "/mail, mail.xqy?action=get",
        "/mail/sent, mail.xqy?action=sent",
        "/ada, owner.xqy?action=get&owner=ada",
        "/ada/fans, owner.xqy?action=fans&owner=ada",
        "/ada/x.js/change/a1, project.xqy?action=change&owner=ada&project=x.js&change=a1",
        "/ada/x/charts/size, project.xqy?action=charts-size&owner=ada&project=x",
        "/Ada,",
        "/ada/x/change/--,"
    })
    void nestedResourcesMatchInOrderUnderTheirConstraints(String path, String target) {
        Answer answer = routes("""
                <root> board#show </root>
                <resource name='mail'><member action='sent'/></resource>
                <resource name=':owner'>
                  <constraints><owner type='string' match='^[a-z]+$'/></constraints>
                  <member action='fans'/>
                  <resource name=':project'>
                    <member action='change/:change'><constraints><change match='[a-z0-9]+'/></constraints></member>
                    <member action='charts/size'/>
                  </resource>
                </resource>""", "board", "mail", "owner", "project").get(path);
        assertThat(answer.status() == 404 ? null : answer.text())
                .isEqualTo(target == null ? null : "/resource/" + target);
    }

    @ParameterizedTest
    @CsvSource({
        "GET, /books, index",
        "GET, /books/new, new",
        "POST, /books, post",
        "GET, /books/top, top",
        "GET, /books/7/edit, edit&id=7",
        "PUT, /books/7, put&id=7",
        "DELETE, /books/7, delete&id=7",
        "POST, /books/7/lend, lend&id=7",
        "GET, /books/7?x=1, get&id=7&x=1",
        "GET, /raw/a/b, raw&rest=a/b"
    })
    void pluralResourcesAndGlobsMapToTheirActions(String method, String path, String action) {
        routes(
                        "<resources name='books'><set action='top'/><member action='lend' for='POST'/></resources><get path='raw/*rest'><to>books#raw</to></get>",
                        "books")
                .send(method, path)
                .is("/resource/books.xqy?action=" + action);
    }

    @Test
    void scopesPrivilegesAndLambdasHideRoutes() {
        routes("""
                <scope><privileges><execute>urn:vault</execute></privileges><get path='vault'><to>r#vault</to></get></scope>
                <get path='even/:n'><to>r#even</to><lambda>xs:integer($n) mod 2 = 0</lambda></get>
                <get path='odd'><to>r#odd</to><privileges><execute>urn:unknown</execute></privileges></get>""", "r");
        server.request("GET", "/vault").as("admin").send().has("action=vault");
        server.request("GET", "/vault").as("reader").send().is(404);
        server.request("GET", "/odd").as("admin").send().is(404);
        server.get("/even/2").has("n=2");
        Stream.of("/even/3", "/even/x", "/resource/r.xqy?action=vault", "/routes.xml")
                .forEach(target -> server.get(target).is(404));
    }

    @Test
    void aRouteFileRedirectsAndLeavesFilesAndControllersReachable() {
        routes("<get path='old'><redirect-to>/new</redirect-to></get>");
        server.get("/old").redirectsTo(301, "/new");
        server.get("/a.txt").is("file");
        server.get("/java/x").is("Java x");
        server.get("/static.txt").is(200);
    }

    @Test
    void aRewriterSelectsARouteAndTheHelperCallsItsAction() {
        server.files(
                "rewrite.xqy",
                """
                import module namespace r = 'routes.xqy' at '/lib/routes.xqy';
                declare variable $routes := <routes><root>people#list</root><get path='people/:id'><to>people#get</to></get><get path='x'><to>people#absent</to></get></routes>;
                r:selectedRoute($routes)""",
                "views/list.xqy",
                "declare variable $params external; $params",
                "resource/people.xqy",
                """
                import module namespace h = 'helper.xqy' at '/lib/helper.xqy';
                declare function local:list() { h:render('list', 'all') };
                declare function local:get() { let $id := h:id() return 'one ' || $id };
                try { xdmp:apply(h:function()) } catch ($e) { h:error($e) }""");
        server.get("/").is("all");
        server.get("/people/ada?action=list&id=forged").is("one ada");
        server.get("/x").is(404);
    }

    @Test
    void theHelperNeverChoosesATypeThatIsRefused() {
        server.functions("""
                import module namespace h = 'helper.xqy' at '/lib/helper.xqy';
                declare %rest:path('/type') function t:type() { h:negotiateContentType(request:header('X-Accept'), ('text/html', 'text/csv'), 'none') };""");
        server.get("/type", "X-Accept", "text/html;q=0.5, text/csv").is("text/csv");
        server.get("/type", "X-Accept", "text/html;q=0, */*").is("text/csv");
        server.get("/type", "X-Accept", "text/html;q=0").is("none");
    }

    @Test
    void aRewriterMayRedirectWithoutNamingAModule() {
        server.files(
                "rewrite.xqy",
                "if (xdmp:get-request-path() = '/a') then (xdmp:redirect-response('/b'), '/not/a/module') else xdmp:get-request-url()",
                "run.xqy",
                "'ran'");
        server.get("/a").redirectsTo(302, "/b");
        server.get("/run.xqy").is(404);
    }

    @Test
    void pathsMoveTheTargetsAndOneModuleHandlesTheirErrors() {
        server.files(
                        "routes.xml",
                        "<routes><root>a#b</root></routes>",
                        "paths.xml",
                        "<paths><resourceDirectory>app</resourceDirectory></paths>",
                        "app/a.xqy",
                        "fn:error(xs:QName('OOPS'), 'it broke')",
                        "error.xqy",
                        "declare variable $error:errors as node()* external; xdmp:set-response-code(502, 'x'), string($error:errors/error:message)")
                .get("/")
                .is(502, "it broke");
    }

    @Test
    void aFaultyRouteFileIsReportedWithItsLine() {
        assertThat(server.problems(
                        "routes.xml", "<routes>\n<get path='a/:n'><to>a#b</to>\n<lambda>1 +</lambda></get></routes>"))
                .contains("/routes.xml, line 3");
        assertThat(server.problems("routes.xml", "<routes>\n<get></routes>")).contains("/routes.xml, line 2");
    }

    @Test
    void aLambdaOnTheIdIsFalseWhereThereIsNone() {
        Server.shared().markLogic("""
   import module namespace r = 'routes.xqy' at '/lib/routes.xqy';
   declare %rest:path('/run') function run() {
     ('/teas/7', '/teas') ! contains(r:selectedRoute(<routes><resources name='teas'><lambda>not($id = '8')</lambda></resources></routes>, ., 'GET'), 'teas.xqy')
   };""").get("/run").is("true false");
    }
}
