package io.github.xqrest.reference;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.functions.XQueryFunction;
import io.github.xqrest.support.Server;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Loads every XQuery block of the manual into one running application, and replays the curl commands. Each page starts
 * with no files and an empty store. {@link Project#copy} says where a block goes. Code that no command reaches is only
 * compiled.
 */
class ManualExamplesTest {
    /** The tutorial's commands need its own Java code, so {@link ExamplesTest} replays them. */
    private static final String TUTORIAL = "docs/guides/tutorial.md";

    private static final List<String> LANGUAGES = List.of(
            "xquery", "console", "xml", "json", "yaml", "properties", "java", "js", "groovy", "sql", "sh", "text");

    private static Server server;

    /** Stands for the bean that the guide to Java shows. */
    static class Prices {
        record Quote(String sku, BigDecimal total) {}

        @XQueryFunction
        Quote quoteFor(String sku, int count) {
            return new Quote(sku, BigDecimal.valueOf(4L * count));
        }
    }

    @BeforeAll
    static void start() {
        server = Server.with(Prices.class);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @ParameterizedTest
    @MethodSource("io.github.xqrest.reference.Manual#pages")
    void everyXqueryBlockLoadsAndEveryCommandAnswersAsShown(String page) throws IOException {
        server.bean(XQueryClient.class).query("db:list() ! db:drop(.)").run();
        Project project = new Project();
        for (Manual.Block block : Manual.read(page).blocks()) {
            String place = page + ", line " + block.line();
            assertThat(block.language())
                    .as(place + ": a block needs a known language, or XQuery in it would go unchecked")
                    .isIn(LANGUAGES);
            project.copy(block);
            if (block.language().equals("xquery")) {
                assertThat(server.problems(project.moduleRoot())).as(place).isEmpty();
                assertThat(server.application().current().warnings()).as(place).isEmpty();
            } else if (block.language().equals("console") && !page.equals(TUTORIAL)) {
                Curl.replay(block.text(), server.port());
            }
        }
    }

    @Test
    void everyGuideOpensWithAnExample() throws IOException {
        List<String> guides = Manual.pages().stream()
                .filter(page -> page.startsWith("docs/guides/"))
                .toList();
        assertThat(guides).isNotEmpty();
        for (String guide : guides) {
            assertThat(Manual.read(guide).blocks())
                    .as(guide + " needs a code block in its first ten lines")
                    .anyMatch(block -> block.line() <= 10);
        }
    }
}
