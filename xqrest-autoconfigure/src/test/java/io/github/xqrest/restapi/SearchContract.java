package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Documents and search over HTTP. Every database has to give these same answers. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SearchContract {
    private static final String OPTIONS = """
            <options xmlns="http://marklogic.com/appservices/search">
              <constraint name="title"><word><element ns="" name="title"/></word></constraint>
              <constraint name="kind"><value><element ns="" name="tea"/><attribute ns="" name="kind"/></value></constraint>
              <constraint name="price"><range type="xs:decimal" facet="true"><element ns="" name="price"/>
                <bucket name="cheap" lt="10">Cheap</bucket><bucket name="dear" ge="10">Dear</bucket></range></constraint>
              <constraint name="shelf"><collection prefix="shelf/" facet="true"/></constraint>
              <operator name="sort"><state name="price"><sort-order type="xs:decimal" direction="descending"><element ns="" name="price"/></sort-order></state></operator>
            </options>""";
    private static final String FUNCTIONS = """
            module namespace t = 'urn:t';
            declare %rest:path('/cts') %rest:query-param('q', '{$q}') function t:cts($q) { cts:search(doc(), cts:parse($q))/*/title/string() };
            declare %rest:path('/page') function t:page() { cts:search(collection('shelf/low'), cts:word-query('tea'))[1 to 1]/*/title/string() };
            declare %rest:path('/api') function t:api() { string(search:search('smoky')/search:result//search:highlight) };
            declare %rest:path('/undone') function t:undone() { xdmp:document-insert('/x.xml', <a>phantom</a>), web:error(409, string(count(cts:search(doc(), 'phantom')))) };""";

    private Server server;

    abstract String url();

    @BeforeAll
    void start() {
        server = Server.start(
                Server.temporaryFolder(),
                "spring.datasource.url=" + url(),
                "xqrest.store.initialize-schema=always",
                "xqrest.rest-api.documents.enabled=true");
        put(
                "/t/a.xml&collection=shelf/low",
                "<tea kind='green'><title>Sencha</title><note>Green tea, <i>steamed</i> in Japan. Tea for tea lovers.</note><price>9.5</price></tea>");
        put(
                "/t/b.xml&collection=shelf/low",
                "<tea kind='black'><title>Lapsang</title><note>Smoky black tea from O'Hara's café, not green</note><price>12</price></tea>");
        put(
                "/t/c.xml&collection=shelf/top",
                "<tea kind='dark green'><title>Crème BRÛLÉE</title><a>sun</a><b>flower</b><c>Straße 抹茶粉</c><price>100</price></tea>");
        server.put(
                        "/v1/documents?uri=/t/d.json",
                        "application/json",
                        "{\"title\": \"Rooibos\", \"tags\": [\"red\", \"bush\"], \"price\": 3}")
                .is(201);
        // The options come after the documents, so their fields have to be indexed in retrospect.
        server.files(
                "rest-api/config/options/default.xml",
                OPTIONS,
                "t.xqy",
                FUNCTIONS,
                "rest-api/config/options/low.xml",
                """
                <options xmlns="http://marklogic.com/appservices/search"><additional-query>
                  <collection-query xmlns="http://marklogic.com/cts"><uri>shelf/low</uri></collection-query></additional-query></options>""");
        assertThat(server.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1)))
                .isTrue();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    private Answer put(String uri, String xml) {
        return server.put("/v1/documents?uri=" + uri, "application/xml", xml);
    }

    private Answer search(String query, String parameters) {
        return server.get("/v1/search?q=" + URLEncoder.encode(query, UTF_8) + parameters);
    }

    private String found(String query, String parameters) {
        return Pattern.compile(" uri=\"/t/(\\w)")
                .matcher(search(query, parameters).is(200).text())
                .results()
                .map(hit -> hit.group(1))
                .collect(joining());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', emptyValue = "", textBlock = """
            tea                           | ab
            TEA green                     | ab
            "green tea"                   | a
            "tea steamed in"              | a
            tea AND -smoky                | a
            -tea                          | cd
            (smoky OR sencha) -(japan)    | b
            creme brulee                  | c
            CAFÉ                          | b
            strasse                       | c
            抹茶                          | c
            sunflower                     | ``
            "sun flower"                  | ``
            te                            | ``
            o'hara                        | b
            bush                          | d
            title:lapsang                 | b
            title:rooibos                 | d
            title:tea                     | ``
            kind:green                    | a
            kind:"dark green"             | c
            price:cheap                   | ad
            price GT 9.5                  | bc
            shelf:top OR smoky            | bc
            '; drop table xqrest_text; -- x | ``
            %                             | ``
            tea:* & !                     | ab
            """)
    void searchTextFindsItsDocuments(String query, String expected) {
        assertThat(found(query, "").split("")).containsExactlyInAnyOrder(expected.split(""));
    }

    @Test
    void resultsAreOrderedPagedAndRestricted() {
        assertThat(found("tea", "")).isEqualTo("ab");
        assertThat(found("green smoky OR green", "")).isEqualTo("ba");
        assertThat(found("sort:price", "")).isEqualTo("cbad");
        assertThat(found("sort:price", "&start=2&pageLength=2")).isEqualTo("ba");
        assertThat(found("", "&collection=shelf/top")).isEqualTo("c");
        assertThat(found("creme OR smoky", "&options=low")).isEqualTo("b");
        search("sort:price", "&start=4&pageLength=2").has("total=\"4\"", "index=\"4\"");
    }

    @Test
    void resultsHaveHighlightsAndFacets() {
        search("creme", "").has("<search:highlight>Crème</search:highlight> BRÛLÉE");
        search("tea", "&format=json")
                .withType("application/json")
                .has(
                        "\"total\":2",
                        "{\"highlight\":\"tea\"}",
                        "{\"name\":\"cheap\",\"count\":1,\"value\":\"Cheap\"}",
                        "{\"name\":\"low\",\"count\":2,\"value\":\"low\"}");
    }

    @Test
    void aMalformedQueryNamesItsPosition() {
        search("tea (green", "").is(400).has("position 5");

        search("tea", "&pageLength=-1").is(400).has("pageLength");
    }

    @Test
    void xqueryUsesTheSameSearch() {
        server.get("/cts?q=green+-smoky").is("Sencha");
        server.get("/page").is("Sencha");
        server.get("/api").is("Smoky");
    }

    @Test
    void theIndexChangesWithTheDocumentsTransaction() {
        server.get("/undone").is(409, "1");
        search("phantom", "").has("total=\"0\"");
        put("/t/z.xml", "<a><title>first</title></a>").is(201);
        put("/t/z.xml", "<a><title>second</title></a>").is(204);
        assertThat(List.of(found("first OR title:first", ""), found("second title:second", "")))
                .containsExactly("", "z");
        server.send("DELETE", "/v1/documents?uri=/t/z.xml").is(204);
        assertThat(found("second", "")).isEmpty();
    }

    @Test
    void aSearchParsesOnlyWhatItReturns() {
        var cache = server.bean(DocumentStore.class).cache();
        cache.invalidateAll();
        search("sort:price", "&pageLength=1").is(200);
        assertThat(cache.asMap()).containsOnlyKeys("/t/c.xml");
    }

    @Slow
    @Test
    void aDocumentWithMoreWordsThanAnIndexHoldsIsStillFound() {
        put(
                        "/t/y.xml",
                        IntStream.range(0, 60_000)
                                .mapToObj(n -> "word" + n)
                                .collect(joining(" ", "<a>", " " + "x".repeat(5000) + "</a>")))
                .is(201);
        assertThat(found("word59999 " + "x".repeat(5000), "")).isEqualTo("y");
        assertThat(found("smoky", "")).isEqualTo("b");
        server.send("DELETE", "/v1/documents?uri=/t/y.xml").is(204);
    }

    @Test
    void entityTagsGuardReadsAndWrites() {
        String target = "/v1/documents?uri=/e.txt";
        String first = server.request("PUT", target)
                .headers("If-None-Match", "*")
                .body("text/plain", "one")
                .send()
                .is(201)
                .header("ETag");
        server.request("PUT", target)
                .headers("If-None-Match", "*")
                .body("text/plain", "two")
                .send()
                .is(412);
        server.get(target, "If-None-Match", first).is(304, "");
        server.send("HEAD", target).is(200, "").withHeader("ETag", first);
        server.request("PUT", target)
                .headers("If-Match", first)
                .body("text/plain", "two")
                .send()
                .is(204);
        server.request("PUT", target)
                .headers("If-Match", first)
                .body("text/plain", "three")
                .send()
                .is(412);
        server.send("DELETE", target, "If-Match", first).is(412);
        server.get(target, "If-None-Match", first).is("two");
        server.send("DELETE", target).is(204);
        server.get(target).is(404).has("RESTAPI-NODOCUMENT");
    }

    @Test
    void postChoosesTheUriAndBadContentIsRefused() {
        byte[] bytes = {0, -1, 10};
        String location = server.request("POST", "/v1/documents?extension=png&directory=/i&collection=pictures")
                .body("image/png", bytes)
                .send()
                .is(201)
                .header("Location");
        assertThat(server.get(location).withType("image/png").bytes()).isEqualTo(bytes);
        server.get(location + "&category=collections&format=json").is("{\"collections\":[\"pictures\"]}");
        server.send("DELETE", location).is(204);
        put("/bad.xml", "<a>").is(400).has("line 1");
        server.put("/v1/documents?uri=/bad.json", "application/json", "{").is(400);
        put("/p.xml&perm:reader=read", "<a/>").is(400).has("perm:reader");
        server.get("/v1/documents?uri=%00").is(400);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ฉันชอบกินข้าวผัดทุกวัน                                     | ข้าว          | ข้าว
            ខ្ញុំស្រលាញ់ប្រទេសកម្ពុជា                                     | កម្ពុជា         | កម្ពុជា
            ຂ້ອຍຮັກປະເທດລາວ                                      | ຮັກ           | ຮັກ
            بِسْمِ اللَّهِ الرَّحْمَٰنِ                                      | الرحمن        | الرَّحْمَٰنِ
            كتـــاب أحمد                                         | "كِتَاب احمد"   | كتـــاب أحمد
            בְּרֵאשִׁית בָּרָא                                          | בראשית       | בְּרֵאשִׁית
            ܡܰܠܟܳܐ                                                 | ܡܠܟܐ          | ܡܰܠܟܳܐ
            ܩܕ\u070Fܝܫܐ | ܩܕܝܫܐ | ܩܕ\u070Fܝܫܐ
            น้ำตาลทำงาน | ท\u0E4D\u0E32งาน | ทำงาน
            by ʿAbd al-Raḥmān and Saʿdī                          | "abd al rahman" | ʿAbd al-Raḥmān
            by Sa‘dī                                             | sadi          | Sa‘dī
            by Sadi                                              | Saʿdī         | Sadi
            <hi>W</hi>hereas it is                               | "whereas it"  | Whereas it
            <hi>W</hi>hereas it is                               | hereas        | hereas
            an agree-  <lb break='no'/> ment<lb/>made            | "agreement made" | agree-   mentmade
            <hi>agree</hi><pb/><lb break='no'/><hi>ment</hi>     | agreement     | agreement
            <w xmlns='http://www.tei-c.org/ns/1.0'><c>a</c><c>be</c></w> | abe   | abe
            ข้<hi>าว</hi>ผัด                                       | ข้าว          | ข้าว
            <a>moon</a><b>light</b>                              | moonlight     |
            by <name><a>moon</a><b>light</b></name>              | moonlight     |
            moon<lb/>light                                       | moonlight     |
            moon<note>light</note>                               | moonlight     |
            """)
    void wordsAreFoundAsReadersTypeThem(String content, String query, String highlighted) {
        put("/words/a.xml", "<p>" + content + "</p>");
        try {
            Answer found = server.get("/v1/search?directory=/words/&q=" + URLEncoder.encode(query, UTF_8));
            found.has(highlighted == null ? "total=\"0\"" : "<search:highlight>" + highlighted + "</search:highlight>");
        } finally {
            server.send("DELETE", "/v1/documents?uri=/words/a.xml");
        }
    }

    @Slow
    @Test
    void aDocumentWithTooManyTermsIsStillFoundExactly() {
        put(
                "/words/many.xml",
                IntStream.range(0, 60_000).mapToObj(n -> "many" + n).collect(joining(" ", "<p>", "</p>")));
        try {
            server.get("/v1/search?q=many59999").has("total=\"1\"");
            server.get("/v1/search?q=many60000").has("total=\"0\"");
        } finally {
            server.send("DELETE", "/v1/documents?uri=/words/many.xml");
        }
    }
}
