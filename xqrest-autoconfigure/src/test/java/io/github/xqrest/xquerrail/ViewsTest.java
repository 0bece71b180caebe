package io.github.xqrest.xquerrail;

import static io.github.xqrest.xquerrail.XquerrailApp.ANY_ACTION;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ViewsTest {
    private final Server server = Server.shared();

    private Server page(String action, String view, String... more) {
        return server.files(XquerrailApp.files(
                "",
                ANY_ACTION,
                "declare function show() { " + action + ", response:flush() };",
                Stream.concat(Stream.of("shop/views/cart/cart.show.html.xqy", view), Stream.of(more))
                        .toArray(String[]::new)));
    }

    @Test
    void conditionsAndEchoesSeeTheResponseAndKeepTextAsText() {
        page(
                "response:set-title('A &amp; B'), response:set-data('name', request:param('name'))",
                "<div><h2><?title?></h2><?if response:data('name')?>Hello <?echo response:data('name')?><?else?>Who?<?endif?></div>");
        server.get("/cart/show.html").has("<h2>A &amp; B</h2>Who?</div>");
        server.get("/cart/show.html?name=%3Cb%3E").has("Hello &lt;b&gt;</div>");
    }

    @Test
    void aViewMayBeAWholeModuleWhoseChangesStayItsOwn() {
        page("response:set-body(<a><v>7</v></a>), response:set-title('kept')", XquerrailApp.IMPORTS + """
                declare variable $response as map:map external;
                response:initialize($response), response:set-title('changed'),
                let $v := response:body()/*:v return <div>{ $v }<?title?></div>""")
                .get("/cart/show.html")
                .has("<div><v>7</v>kept</div>");
    }

    @Test
    void templatesIncludeEachOtherAndTheView() {
        page(
                        "response:set-template('main'), response:set-slot('side', <i>filled</i>)",
                        "<p>view</p>",
                        "shop/templates/main.html.xqy",
                        "<html><?template name='head'?><body><?view?><?slot name='side'?>a<?endslot?><?slot name='foot'?>b<?endslot?><?has_slot name='side'?>c<?end_has_slot?><?has_slot name='foot'?>d<?end_has_slot?><?slot?>e<?endslot?></body></html>",
                        "shop/templates/head.html.xqy",
                        "<head><title>t</title></head>")
                .get("/cart/show.html")
                .has("<title>t</title></head><body><p>view</p><i>filled</i>bce</body>");
    }

    @Test
    void textNeverEndsTheQuotesAroundIt() {
        server.files(
                "views/a.json.xqy",
                "'{\"t\":\"', <?echo $model?e/@t?>, <?echo $model?e/text()?>, '\"}'",
                "views/a.html.xqy",
                "<html><script>f(\"<?echo $model?e/@t?>\", <?to-json source='1, $model?e/string()'?>)</script><style>a {{ content: '<?echo $model?e?>' }}</style></html>",
                "t.xqm",
                "module namespace t = 'urn:t'; declare %rest:path('/{$view}') function t:v($view) { xqrest:view($view, { 'e': <e t='&quot;\\'>'&lt;\"</e> }) };");
        server.get("/a.json").is("{\"t\":\"\\\"\\\\'<\\\"\"}");
        server.get("/a.html").has("f(\"\\u0022\\u005C\", [1,\"'\\u003C\\\"\"])", "content: '\\000027\\00003C\\000022'");
    }

    @Test
    void onlyAViewThatIsTheResultChoosesItsType() {
        server.files("views/a.html.xqy", "<p>a</p>", "t.xqm", """
                module namespace t = 'urn:t';
                declare %rest:path('/mail') function t:mail() { { 'sent': exists(xqrest:view('a')) } };
                declare %rest:path('/letter') function t:letter() { <letter>{ xqrest:view('a') }</letter> };
                declare %rest:path('/page') function t:page() { <html>{ xqrest:view('a') }</html> };""");
        server.get("/mail").is("{\"sent\":true}");
        server.get("/letter").withType("application/xml");
        server.get("/page").withType("text/html");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<p>{ 1 + }</p>", "<p><?nonsense?></p>"})
    void aViewThatDidNotLoadClosesItsAction(String view) {
        Server skipping = Server.shared("xqrest.on-error=skip");
        assertThat(skipping.problems(XquerrailApp.files(
                        "",
                        ANY_ACTION,
                        "declare function show() { <secret/> };",
                        "shop/views/cart/cart.show.html.xqy",
                        view)))
                .contains("cart.show");
        skipping.get("/cart/show.html").is(503, "This resource is closed because its view did not load.");
    }

    @Test
    void loopsAndConditionsNest() {
        page("()", """
                <p><?for var='i' in='1 to 3'?><?if $i ne 2?><?for var='j' in='2 to $i'?>[<?echo $i * $j?>]<?elsefor?>none<?endfor?><?else?>-<?endif?><?endfor?><?role name='admin'?>!<?endrole?></p>""");
        server.get("/cart/show.html").has("<p>none-[6][9]</p>");
        server.request("GET", "/cart/show.html").as("admin").send().has("[9]!</p>");
    }

    @Test
    void xslJsonAndCustomTagsAreExpanded() {
        page(
                        "response:set-body(<a>x</a>)",
                        "<div><?xsl xsl='/a.xsl' source='response:body()'?><?to-json?><?shout loud?></div>",
                        "a.xsl",
                        "<b xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xsl:version='3.0'><xsl:value-of select='a'/></b>",
                        "shop/tags/shout-tag.xqy",
                        "module namespace tag = 'http://xquerrail.com/tag';" + XquerrailApp.IMPORTS + """
                declare function tag:apply($tag as processing-instruction(), $response as map:map) {
                  response:initialize($response), <pre>{ upper-case($tag), string(response:body()) }</pre> };""")
                .get("/cart/show.html")
                .has("<b>x</b>{\"a\":{\"_children\":[\"x\"]}}<pre>LOUD x</pre>");
    }

    @Test
    void aJsonViewIsSentAsWrittenWithItsTextEscaped() {
        page(
                        "response:set-title('a\"b'), response:set-body(<a/>)",
                        "()",
                        "shop/views/cart/cart.show.json.xqy",
                        "'{\"t\":\"', <?title?>, '\",\"b\":', <?to-json?>, '}'")
                .get("/cart/show.json")
                .is("{\"t\":\"a\\\"b\",\"b\":{\"a\":{}}}");
    }

    @Test
    void aViewNeedNotDeclareItsResponseAndTagsJoinItsNamespace() {
        page(
                        "response:set-title('t')",
                        "<div xmlns='http://www.w3.org/1999/xhtml'>{ map:contains($response, 'response:title') }<?stylesheet-include a?></div>")
                .get("/cart/show.html")
                .has("true<link")
                .lacks("xmlns=\"\"");
    }

    @Test
    void htmlTagsLinkToWhatExists() {
        page(
                        "response:add-meta('author', 'us'), response:add-httpmeta('refresh', '5')",
                        "<div><?include-metas?><?include-http-metas?><?controller-script?><?controller-stylesheet?><?javascript-include lib/app?><?stylesheet-include site?><?controller-list id='l' uiclass='u' itemclass='i'?></div>",
                        "resources/cart.js",
                        "")
                .get("/cart/show.html")
                .has(
                        "<meta name=\"author\" content=\"us\">",
                        "<meta http-equiv=\"refresh\" content=\"5\">",
                        "src=\"/resources/cart.js\"",
                        "src=\"/resources/js/lib/app.js\"",
                        "href=\"/resources/css/site.css\"",
                        "<ul id=\"l\" class=\"u\"><li class=\"i\"><a href=\"/cart/index.html\">cart</a>")
                .lacks("cart.css");
    }

    @Test
    void anInstructionThatArrivesAsDataIsNeverRun() {
        page("response:set-body(request:body())", XquerrailApp.IMPORTS + """
                <div>{ response:body(), processing-instruction echo { request:param('p') } }<?echo response:body()?><a title='{ request:param("t") }'/></div>""")
                .post(
                        "/cart/show.html?p=6*7&t=%3C?echo+6*7?%3E",
                        "application/xml", "<a>data<?echo 6*7?><?if true()?><?x ><script>?></a>")
                .is(200)
                .has("data")
                .lacks("42", "<script>");
    }

    @Test
    void faultyTagsAreReportedAtLoadWithTheirLines() {
        assertThat(server.problems(
                        "views/a.html.xqy",
                        "<p>\n<?echo 1 +?>\n<?nonesuch?>\n<?if 1?>\n<?template name='absent'?></p>"))
                .contains(
                        "line 2: In the tag echo",
                        "line 3: There is no tag nonesuch",
                        "line 4: The tag if is never closed",
                        "line 5: There is no template absent");
    }

    @Test
    void aRestxqFunctionRendersTheSameViews() {
        server.files(
                        "a.xqm",
                        "module namespace a = 'urn:a'; declare %rest:path('/x') function a:x() { xqrest:view('books/list', { 'template': 'main', 'title': 'T', 'books': ('<', 'b') }) };",
                        "views/books/list.html.xqy",
                        "<ul><?for var='b' in='$model?books'?><li><?echo $b?></li><?endfor?></ul>",
                        "templates/main.html.xqy",
                        "<html><body><?title?><?view?></body></html>")
                .get("/x")
                .withType("text/html")
                .has("<body>T<ul><li>&lt;</li><li>b</li></ul></body>");
    }
}
