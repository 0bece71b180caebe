package io.github.xqrest.engine.paged;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.xml.Utf8Spool;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.engine.xml.XmlParser;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.BooleanValue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A paged tree answers as Saxon's own tree of the same document does. */
@Slow
class PagedTreeTest {
    private static final int DOCUMENTS = Integer.getInteger("paged.documents", 40);

    private static final String PROLOG = """
            declare namespace n = 'urn:n';
            declare namespace given = 'urn:given';
            declare function t:all($root) { $root/descendant-or-self::node()/(., @*) };
            declare function t:at($nodes) { string-join($nodes ! path(), ' ') };
            declare function t:styled($root, $declarations) {
              transform({ 'source-node': $root, 'delivery-format': 'serialized', 'stylesheet-text':
                '<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:n="urn:n">' || $declarations || '</xsl:stylesheet>' })?* };
            """;

    private static Server server;
    private static Xml xml;
    private static List<NodeInfo> ordinary;
    private static List<NodeInfo> paged;

    @BeforeAll
    static void parseInBothForms() {
        server = Server.start(Server.temporaryFolder());
        Engine engine = server.application().current().codebase().engine();
        xml = engine.xml();
        List<String> texts = IntStream.range(0, DOCUMENTS)
                .mapToObj(seed -> new RandomMarkup(seed).document())
                .toList();
        ordinary = Values.each(texts, PagedTreeTest::stored);
        paged = Values.each(texts, text -> stored(text + " ".repeat(XmlParser.LARGE)));
        assertThat(ordinary).noneMatch(PagedNode.class::isInstance);
        assertThat(paged).allMatch(PagedNode.class::isInstance);
        engine.functions()
                .register(new Library("urn:given")
                        .pure(
                                "document($form as xs:string, $n as xs:integer) as document-node()",
                                call -> (call.string(0).equals("paged") ? paged : ordinary).get(call.integer(1, 0)))
                        .pure(
                                "is-paged($node as node()) as xs:boolean",
                                call -> BooleanValue.get(call.optionalItem(0) instanceof PagedNode)));
    }

    private static NodeInfo stored(String text) {
        return xml.parser().parseStored(Bytes.of(text.getBytes(UTF_8)), "/db/folder/a.xml");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    /** @param expression over {@code $root} */
    private static void agreeOn(String expression) {
        agreeOn("", expression);
    }

    private static void agreeOn(String settings, String expression) {
        server.functions(settings + PROLOG + """
                declare %rest:path('/{$form}/{$n}') %output:method('text') function t:run($form as xs:string, $n as xs:integer) {
                  let $root := given:document($form, $n) return serialize((EXPRESSION), { 'method': 'adaptive' }) };""".replace("EXPRESSION", expression));
        Set<String> answers = new HashSet<>();
        for (int n = 0; n < DOCUMENTS; n++) {
            String expected = server.get("/ordinary/" + n).is(200).text();
            assertThat(server.get("/paged/" + n).is(200).text())
                    .as(new RandomMarkup(n).document())
                    .isEqualTo(expected);
            answers.add(expected);
        }
        assertThat(answers)
                .as("the answers, which should depend on the document")
                .hasSizeGreaterThan(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "self",
                "child",
                "attribute",
                "parent",
                "ancestor",
                "ancestor-or-self",
                "descendant",
                "descendant-or-self",
                "following",
                "following-sibling",
                "preceding",
                "preceding-sibling"
            })
    void anAxisHasTheSameNodesInTheSameOrder(String axis) {
        agreeOn(Stream.of(
                        "node()",
                        "*",
                        "a",
                        "t",
                        "n:*",
                        "*:a",
                        "n:t",
                        "text()",
                        "comment()",
                        "processing-instruction()",
                        "processing-instruction(a)",
                        "element(b)",
                        "attribute()",
                        "attribute(t)",
                        "document-node()",
                        "document-node(element(a))",
                        "element(*, xs:untyped)")
                .map(test -> "t:all($root) ! (t:at(STEP), t:at(STEP[1]), t:at(STEP[2]), t:at(STEP[last()]))"
                        .replace("STEP", axis + "::" + test))
                .collect(joining(", ")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "name(), local-name(), namespace-uri(), node-name() ! prefix-from-QName(.)",
                "string(), string-length(), data() instance of xs:untypedAtomic, normalize-space(), . = 'x', nilled(), has-children()",
                "base-uri(), document-uri(), root() is $root",
                "self::* ! (let $e := . return sort(in-scope-prefixes(.)) ! (., namespace-uri-for-prefix(., $e)))",
                "lang('de'), lang('en'), @t ! string(), @n:t = 1",
                "t:at(id('k1 k2 k3 Aa BB 1 none')), t:at(element-with-id('BB')), t:at(idref('k1')), t:at(idref('k2'))",
                "let $node := . return t:all($root) ! (. << $node, . is $node, generate-id() = generate-id($node), deep-equal(., $node))",
                "t:at((., ..) | $root//b), t:at(.//node() except $root//a//node()), t:at(innermost(.//*)), t:at(outermost(.//b))",
                ".",
                "<c xmlns='urn:c' xmlns:n='urn:other'>{ . }</c>",
                "(if (. instance of attribute()) then () else document { . }) ! (., t:at(id('k1 k3')), t:at(idref('k1')), .//*/base-uri())"
            })
    void eachNodeHasTheSameProperties(String properties) {
        agreeOn("t:all($root) ! (" + properties + ")");
    }

    @ParameterizedTest
    @ValueSource(strings = {"preserve, no-inherit", "no-preserve, inherit", "no-preserve, no-inherit"})
    void aCopyGetsTheSameNamespaces(String mode) {
        agreeOn(
                "declare copy-namespaces " + mode + ";",
                "$root//* ! <c xmlns:o='urn:o'>{ . }</c>//* ! (name(), sort(in-scope-prefixes(.)))");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'method': 'xml', 'indent': true()",
                "'method': 'html'",
                "'method': 'text'",
                "'method': 'json'",
                "'cdata-section-elements': xs:QName('b')"
            })
    void serializationIsTheSame(String parameters) {
        agreeOn("serialize($root, { " + parameters + " })");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<xsl:mode on-no-match='shallow-copy'/>",
                "<xsl:strip-space elements='*'/><xsl:mode on-no-match='shallow-copy'/>",
                "<xsl:template match='*'><xsl:number level='multiple' count='*'/>,<xsl:number level='any'/>;<xsl:apply-templates/></xsl:template>",
                "<xsl:key name='k' match='*|@*' use='local-name()'/><xsl:template match='*'><xsl:value-of select='key(&quot;k&quot;, local-name()) ! path()'/><xsl:apply-templates/></xsl:template>",
                "<xsl:template match='*'><xsl:value-of select='sort(namespace::* ! (name() || . || path(..))), count(namespace::* | @* | .), namespace::n/following::*[1]/path()'/><xsl:apply-templates/></xsl:template>",
                "<xsl:template match='a/b[1] | n:a//text()[last()]'><xsl:copy-of select='root(snapshot()), copy-of()' copy-namespaces='no'/></xsl:template>",
                "<xsl:template match='/'><xsl:value-of select='unparsed-entity-uri(&quot;picture&quot;), count(//node())'/></xsl:template>"
            })
    void aStylesheetGivesTheSame(String declarations) {
        agreeOn("t:styled($root, ``[" + declarations + "]``)");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "delete nodes $copy//(comment(), @t, n:a)",
                "for $b in $copy//b return (rename node $b as 'c', insert nodes ('y', <i/>) before $b, insert node attribute new { 1 } into $b)",
                "for $text in $copy//text() return replace value of node $text with upper-case($text)",
                "replace node ($copy//*)[last()] with $root/*"
            })
    void anUpdateGivesTheSame(String update) {
        agreeOn("copy $copy := $root modify (" + update
                + ") return ($copy, t:at($copy/id('k1 k3')), $copy//*/base-uri(), document-uri($copy))");
    }

    @Test
    void nodesOfBothFormsHaveOneOrder() {
        server.functions(PROLOG + """
                declare %rest:path('/run') function t:run() {
                  let $roots := (given:document('paged', 1), given:document('ordinary', 1), <a><b/></a>, given:document('paged', 2))
                  let $all := reverse($roots ! t:all(.)) | ()
                  return (
                    every $i in 2 to count($all) satisfies $all[$i - 1] << $all[$i] and not($all[$i] << $all[$i - 1]),
                    count(distinct-values($all ! generate-id())) = count($roots ! t:all(.)),
                    count((2 to count($all))[not(let $i := . return root($all[$i]) is root($all[$i - 1]))]),
                    deep-equal($roots[1], $roots[2])) };""").get("/run").is("true true 3 true");
    }

    /** The text that makes the tree move out of the heap stands inside open elements, between two copies of a document. */
    @ParameterizedTest
    @ValueSource(strings = {"%s", "document { %s }"})
    void aConstructedTreeIsTheSameOnceItHasMoved(String outside) {
        server.functions(PROLOG
                + """
                declare %rest:path('/{$n}/{$size}') function t:run($n as xs:integer, $size as xs:integer) {
                  let $content := given:document('ordinary', $n)/node()
                  let $tree := OUTSIDE
                  return given:is-paged($tree) || ' ' || serialize((
                    t:all($tree)[not(parent::pad)] ! (path(), base-uri(), self::*/sort(in-scope-prefixes(.)), count(preceding::node())),
                    $tree//in/(a, *:a), $tree[self::document-node()] ! (document-uri(), t:at(id('k1 k2'))), string-length($tree//pad) - $size), { 'method': 'adaptive' }) };""".replace(
                                "OUTSIDE",
                                outside.formatted(
                                        "<out xmlns:o='urn:o' o:t='1'><in>{ $content }<pad>{ string-join((1 to $size idiv 100) ! '"
                                                + "x".repeat(100) + "') }</pad>{ $content }</in>tail</out>")));
        for (int n = 0; n < 5; n++) {
            String small = server.get("/" + n + "/100").is(200).text();
            assertThat(small).startsWith("false ");
            server.get("/" + n + "/5000000").is(small.replaceFirst("false", "true"));
        }
    }

    @Test
    void aVeryDeepTreeNeedsNoStack() {
        NodeInfo deep = stored("<a>".repeat(50_000) + "x" + "</a>".repeat(50_000));
        Utf8Spool out = new Utf8Spool();
        xml.serialize(deep, out);
        assertThat(deep.getStringValue()).isEqualTo("x");
        assertThat(out.size()).isEqualTo(7 * 50_000 + 1);
    }
}
