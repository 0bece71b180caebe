package io.github.xqrest.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.application.FrontEnd;
import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Values;
import io.github.xqrest.functions.common.LibraryProvider;
import io.github.xqrest.store.AbsentStore;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import io.github.xqrest.transaction.NoTransactions;
import io.github.xqrest.transaction.Transactions;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mockito.Mockito;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** What an application can add to the starter, take out of it, and replace. */
@Slow
class ExtensionBeansTest {
    private static final String CALLS_EACH_VENDOR =
            "declare function t:f() { random:uuid(), xmldb:encode('a'), xdmp:md5('a'), web:encode-url('a') };";

    @ParameterizedTest
    @CsvSource({"basex, random:uuid", "exist, xmldb:encode", "marklogic, xdmp:md5"})
    void aVendorsFunctionsCanBeSwitchedOffAlone(String vendor, String function) {
        try (Server server = Server.start(Server.temporaryFolder(), "xqrest." + vendor + ".enabled=false")) {
            String report = server.problemsOfFunctions(CALLS_EACH_VENDOR);
            assertThat(Stream.of("random:uuid", "xmldb:encode", "xdmp:md5", "web:encode-url")
                            .filter(name -> report.contains(name + "#")))
                    .containsExactly(function);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            basex     | Packages Restxq RestApi Xquerrail Rewrite Roxy
            rest-api  | Packages Restxq Xquerrail Rewrite Roxy
            xquerrail | Packages Restxq RestApi Rewrite Roxy
            rewrite   | Packages Restxq RestApi Xquerrail Roxy
            roxy      | Packages Restxq RestApi Xquerrail Rewrite
            marklogic | Packages Restxq
            """)
    void theFrontEndsThatAreLeftKeepTheirOrder(String switchedOff, String left) {
        runner().withPropertyValues("xqrest." + switchedOff + ".enabled=false")
                .run(context -> assertThat(context.getBeanProvider(FrontEnd.class)
                                .orderedStream()
                                .map(frontEnd ->
                                        frontEnd.getClass().getSimpleName().replace("FrontEnd", "")))
                        .containsExactly(left.split(" ")));
    }

    private static ApplicationContextRunner runner() {
        return new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(XqrestAutoConfiguration.class))
                .withPropertyValues(
                        "xqrest.locations=" + Server.temporaryFolder().toUri());
    }

    @Test
    void theApplicationsLibrariesAndFrontEndsAreCollected() {
        AtomicInteger loads = new AtomicInteger();
        runner().withBean(
                        LibraryProvider.class,
                        () -> context -> List.of(
                                new Library("urn:own").pure("answer() as xs:integer", call -> Values.integer(42))))
                .withBean(FrontEnd.class, () -> loading -> loads.incrementAndGet())
                .run(context -> {
                    assertThat(context.getBean(XQueryClient.class)
                                    .query("Q{urn:own}answer()")
                                    .single(Integer.class))
                            .isEqualTo(42);
                    assertThat(loads).hasValue(1);
                });
    }

    @Configuration(proxyBeanMethods = false)
    static class Customizers {
        @Bean
        @Order(2)
        SaxonConfigurationCustomizer later() {
            return saxon -> saxon.setDefaultLanguage("fr");
        }

        @Bean
        @Order(1)
        SaxonConfigurationCustomizer earlier() {
            return saxon -> saxon.setDefaultLanguage("de");
        }
    }

    @Test
    void customizersAdjustSaxonInTheirOrder() {
        runner().withUserConfiguration(Customizers.class)
                .run(context -> assertThat(context.getBean(XQueryClient.class)
                                .query("string(default-language())")
                                .single(String.class))
                        .isEqualTo("fr"));
    }

    @Test
    void theClientCanBeReplaced() {
        XQueryClient own = Mockito.mock(XQueryClient.class);
        runner().withBean(XQueryClient.class, () -> own)
                .run(context -> assertThat(context).getBean(XQueryClient.class).isSameAs(own));
    }

    @Test
    void aStoreAndTransactionsOfTheApplicationsOwnAreUsed() {
        runner().withConfiguration(AutoConfigurations.of(XqrestStoreAutoConfiguration.class))
                .withBean(DataSource.class, () -> new DriverManagerDataSource("jdbc:h2:mem:replaced"))
                .withBean(DocumentStore.class, () -> new AbsentStore("Ours has no documents."))
                .withBean(Transactions.class, NoTransactions::new)
                .run(context -> {
                    XQueryClient xquery = context.getBean(XQueryClient.class);
                    assertThatThrownBy(xquery.query("db:list()")::run).hasMessage("Ours has no documents.");
                    assertThatThrownBy(xquery.query("xqrest:query('select 1')")::run)
                            .hasMessageContaining("SQL has no DataSource");
                });
    }
}
