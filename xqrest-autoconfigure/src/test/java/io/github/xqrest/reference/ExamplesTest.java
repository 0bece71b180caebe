package io.github.xqrest.reference;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Postgres;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.net.URLClassLoader;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.ThrowingConsumer;

/** Follows the tutorial as a reader would. The build files are not run; this build's class path stands for them. */
@Slow
class ExamplesTest {
    private static final String NO_SECURITY = "--spring.autoconfigure.exclude="
            + Stream.of(
                            "web.servlet.ServletWebSecurityAutoConfiguration",
                            "actuate.web.servlet.ManagementWebSecurityAutoConfiguration")
                    .map(name -> "org.springframework.boot.security.autoconfigure." + name)
                    .collect(Collectors.joining(","));

    private final Project project = new Project();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachStepOfTheTutorialAnswersAsItSays(boolean onPostgres) throws IOException {
        String url = onPostgres
                ? Postgres.newDatabase()
                : "jdbc:h2:file:" + project.folder().resolve("data");
        int steps = 0;
        for (Manual.Block block : Manual.read("docs/guides/tutorial.md").blocks()) {
            project.copy(block);
            if (block.language().equals("console")) {
                steps++;
                built(classes -> {
                    try (ConfigurableApplicationContext application = new SpringApplicationBuilder(
                                    classes.loadClass("example.Orders"))
                            .run(
                                    "--server.address=127.0.0.1",
                                    "--server.port=0",
                                    "--server.shutdown=immediate",
                                    "--spring.datasource.url=" + url,
                                    "--xqrest.store.initialize-schema=" + (onPostgres ? "always" : "embedded"),
                                    ClassUtils.isPresent("example.Security", classes)
                                            ? "--spring.autoconfigure.exclude="
                                            : NO_SECURITY)) {
                        Curl.replay(
                                block.text(),
                                application.getEnvironment().getProperty("local.server.port", Integer.class));
                    }
                });
            }
        }
        assertThat(steps).isEqualTo(6);
    }

    @Test
    void theTutorialsTestPasses() throws IOException {
        for (Manual.Block block : Manual.read("docs/guides/tutorial.md").blocks()) {
            project.copy(block);
        }
        SummaryGeneratingListener results = new SummaryGeneratingListener();
        built(classes -> LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(DiscoverySelectors.selectClass(classes.loadClass("example.OrdersTest")))
                                .build(),
                        results));
        assertThat(results.getSummary().getFailures())
                .extracting(failure -> failure.getException())
                .isEmpty();
        assertThat(results.getSummary().getTestsSucceededCount()).isOne();
    }

    private void built(ThrowingConsumer<ClassLoader> step) throws IOException {
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader classes = project.build()) {
            Thread.currentThread().setContextClassLoader(classes);
            step.accept(classes);
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }
}
