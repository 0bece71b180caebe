package io.github.xqrest.restapi;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.marklogic.client.document.DocumentPage;
import com.marklogic.client.document.DocumentRecord;
import com.marklogic.client.io.SearchHandle;
import com.marklogic.client.io.ValuesHandle;
import com.marklogic.client.io.ValuesListHandle;
import com.marklogic.client.query.CountedDistinctValue;
import com.marklogic.client.query.MatchDocumentSummary;
import com.marklogic.client.query.QueryDefinition;
import com.marklogic.client.query.QueryManager;
import com.marklogic.client.query.StructuredQueryBuilder;
import com.marklogic.client.query.StructuredQueryBuilder.Operator;
import com.marklogic.client.query.SuggestDefinition;
import com.marklogic.client.query.ValuesDefinition;
import io.github.xqrest.engine.Values;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class JavaClientSearchTest extends JavaClientFixture {
    static Stream<Arguments> searches() {
        QueryManager raw = client.newQueryManager();
        return Stream.of(
                search("text", raw.newStringDefinition("teas").withCriteria("sweet price GT 5"), "matcha"),
                search("term", Q.term("sweet"), "matcha sencha"),
                search("word", Q.word(Q.jsonProperty("note"), "malty"), "assam"),
                search("value", Q.value(Q.jsonProperty("price"), 19), "matcha"),
                search("attribute", Q.value(Q.elementAttribute(Q.element("cup"), Q.attribute("size")), "big"), "cup"),
                search("range", Q.range(Q.jsonProperty("price"), "xs:int", Operator.GT, 3), "matcha sencha"),
                search("path", Q.range(Q.pathIndex("/cup/ml"), "xs:int", Operator.GE, 30), "cup"),
                search("logic", Q.and(Q.collection("teas"), Q.not(Q.or(Q.term("malty"), Q.term("powder")))), "sencha"),
                search("and not", Q.andNot(Q.term("sweet"), Q.term("powder")), "sencha"),
                search(
                        "near",
                        Q.near(2, 1, StructuredQueryBuilder.Ordering.ORDERED, Q.term("grassy"), Q.term("sweet")),
                        "sencha"),
                search("container", Q.containerQuery(Q.jsonProperty("from"), Q.term("India")), "assam"),
                search("folder", Q.directory(false, "/t/"), "cup matcha sencha"),
                search("document", Q.document("/t/cup"), "cup"),
                search(
                        "constraints",
                        Q.and(Q.wordConstraint("note", "sweet"), Q.rangeConstraint("price", Operator.LT, "10")),
                        "sencha"),
                search(
                        "more constraints",
                        Q.or(Q.valueConstraint("name", "Matcha"), Q.collectionConstraint("in", "strong")),
                        "assam matcha"),
                search("with text", Q.collection("teas").withCriteria("kind:black"), "assam"),
                search(
                        "combined",
                        raw.newRawCombinedQueryDefinition(
                                text(
                                        "<search " + SEARCH
                                                + "><qtext>l:India</qtext><options><constraint name='l'><value><json-property>land</json-property></value></constraint></options></search>")),
                        "assam"),
                search(
                        "structured JSON",
                        raw.newRawStructuredQueryDefinition(
                                text("{'query':{'queries':[{'term-query':{'text':['malty']}}]}}")),
                        "assam"),
                search(
                        "cts",
                        raw.newRawCtsQueryDefinition(
                                text("<word-query xmlns='http://marklogic.com/cts'><text>malty</text></word-query>")),
                        "assam"),
                search(
                        "example JSON",
                        raw.newRawQueryByExampleDefinition(
                                text("{'$query':{'name':['Assam','Matcha'],'price':{'$gt':3,'$lt':20}}}")),
                        "matcha"),
                search(
                        "example XML",
                        raw.newRawQueryByExampleDefinition(
                                text(
                                        "<q:qbe xmlns:q='http://marklogic.com/appservices/querybyexample'><q:query><cup size='big'><ml><q:gt>30</q:gt></ml></cup></q:query></q:qbe>")),
                        "cup"),
                search("nothing", Q.term("coffee"), ""));
    }

    private static Arguments search(String name, QueryDefinition query, String expected) {
        return Arguments.of(Named.of(name, query), expected);
    }

    @ParameterizedTest
    @MethodSource("searches")
    void aSearchGivesSummariesOrDocuments(QueryDefinition query, String expected) {
        Function<Stream<String>, String> names =
                uris -> uris.map(uri -> uri.replaceAll(".*/", "")).sorted().collect(joining(" "));
        assertThat(names.apply(
                        Stream.of(queries.search(query, new SearchHandle()).getMatchResults())
                                .map(MatchDocumentSummary::getUri)))
                .isEqualTo(expected);
        try (DocumentPage page = client.newDocumentManager().search(query, 1)) {
            assertThat(names.apply(Values.each(page, DocumentRecord::getUri).stream()))
                    .isEqualTo(expected);
        }
    }

    @Test
    void aPageComesWithItsTotalAndFacets() {
        json.setPageLength(2);
        SearchHandle summary = new SearchHandle();
        json.setSearchView(QueryManager.QueryView.ALL);
        try (DocumentPage page = json.search(Q.collection("teas"), 3, summary)) {
            assertThat(List.of(page.getTotalSize(), page.getStart(), page.size()))
                    .containsExactly(3L, 3L, 1L);
        }
        assertThat(summary.getFacetResult("kind").getFacetValues())
                .extracting(value -> value.getName() + value.getCount())
                .containsExactly("black1", "green2");
    }

    @Test
    void valuesAggregatesAndSuggestionsAreRead() {
        ValuesDefinition prices = queries.newValuesDefinition("price", "teas");
        prices.setAggregate("sum", "median");
        prices.setDirection(ValuesDefinition.Direction.DESCENDING);
        prices.setQueryDefinition(Q.term("sweet"));
        ValuesHandle found = queries.values(prices, new ValuesHandle());
        assertThat(found.getValues())
                .extracting(value -> value.get(found.getType(), Integer.class))
                .containsExactly(19, 4);
        assertThat(found.getAggregates())
                .extracting(aggregate -> aggregate.getValue())
                .containsExactly("23", "11.5");
        assertThat(queries.values(queries.newValuesDefinition("kind", "teas"), new ValuesHandle())
                        .getValues())
                .extracting(CountedDistinctValue::getCount)
                .containsExactly(1L, 2L);
        assertThat(queries.valuesList(queries.newValuesListDefinition("teas"), new ValuesListHandle())
                        .getValuesMap())
                .containsOnlyKeys("kind", "price");
        SuggestDefinition begun = queries.newSuggestDefinition("Se", "teas");
        assertThat(queries.suggest(begun)).containsExactly("Sencha");
    }
}
