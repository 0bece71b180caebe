package io.github.xqrest.test;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.springframework.test.context.ContextConfiguration;

/** Runs the modules in the folder {@code suites} as a build tool does, and checks what is reported. */
class XQueryTestsTest {
    private static Map<String, String> outcomes;

    @XqrestTest(properties = {"xqrest.locations=classpath:/suites/", "spring.datasource.url=jdbc:h2:mem:suites"})
    @ContextConfiguration(classes = SliceTest.Application.class)
    static class InMemory extends XQueryTests {}

    @XqrestTest(
            properties = {
                "xqrest.locations=classpath:/suites/",
                "spring.datasource.url=jdbc:h2:file:./target/suites-${random.uuid}",
                "xqrest.test.modules=/**/b-*"
            })
    @ContextConfiguration(classes = SliceTest.Application.class)
    static class InAFile extends XQueryTests {}

    @XqrestTest(properties = "xqrest.locations=classpath:/slice/")
    @ContextConfiguration(classes = SliceTest.Application.class)
    static class WithoutTests extends XQueryTests {}

    private static Map<String, String> run(Class<?> suite) {
        Map<String, String> found = new LinkedHashMap<>();
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(DiscoverySelectors.selectClass(suite))
                                .build(),
                        new TestExecutionListener() {
                            @Override
                            public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                                if (test.isTest() || result.getThrowable().isPresent()) {
                                    found.merge(
                                            test.getDisplayName(),
                                            result.getStatus()
                                                    + result.getThrowable()
                                                            .map(thrown -> " "
                                                                    + thrown.getMessage()
                                                                            .replaceAll("\\s+", " "))
                                                            .orElse(""),
                                            (first, second) -> first + " " + second);
                                }
                            }
                        });
        return found;
    }

    @BeforeAll
    static void runSuites() {
        outcomes = run(InMemory.class);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "passes",
                "fixtures",
                "expects",
                "fails-at-the-commit",
                "requests",
                "starts-from-a-known-store",
                "halves, or fails",
                "named",
                "stored"
            })
    void aTestThatHoldsPasses(String name) {
        assertThat(outcomes.get(name)).isEqualTo("SUCCESSFUL");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            differs         | FAILED Halves. expected: <"2"> but was: <2> at /a-unit.xqm, line 14
            untrue          | FAILED expected: <true()> but was: <()> at /a-unit.xqm, line 16
            raises          | at /app.xqm, line 14 at /a-unit.xqm, line 17
            expects-another | FAILED expected: <error t:own> but was: <err:FOAR0001
            expects-in-vain | FAILED expected: <error err:FOAR0001> but was: <no error> at /a-unit.xqm, line 20
            ignored         | ABORTED Assumption failed: Not yet.
            misspelt        | FAILED %unit:tset is not supported
            misspelt        | FAILED %test:assertEqual is not supported
            second-run      | FAILED expected: <2> but was: <1> at /b-suite.xqm, line 17
            not-empty       | FAILED expected: <()> but was: <"x">
            not-false       | FAILED expected: <false()> but was: <<a/>>
            no-match        | FAILED expected: <a match for $result/b> but was: <<a/>>
            no-error        | FAILED expected: <error> but was: <1>
            pending         | ABORTED
            """)
    void anyOtherTestSaysWhatAndWhere(String name, String report) {
        assertThat(outcomes.get(name)).contains(report);
    }

    @Test
    void onlyTestsAreReported() {
        assertThat(outcomes).hasSize(22).doesNotContainKey("no-test");
    }

    @Test
    void aStoreThatLastsIsNotEmptiedUnasked() {
        assertThat(run(InAFile.class))
                .doesNotContainKey("passes")
                .extractingByKey("stored")
                .asString()
                .contains("FAILED", "xqrest.test.empty-store=true");
    }

    @Test
    void findingNoTestIsAFailure() {
        assertThat(run(WithoutTests.class).values())
                .singleElement()
                .asString()
                .contains("FAILED", "src/test/resources/xquery");
    }

    @Test
    void aRouteCannotSendRequestsAsAnotherUser() {
        Server.shared()
                .evaluate("xqrest:request('GET', '/', { 'roles': 'admin' })")
                .failsWith("Only a test");
    }
}
