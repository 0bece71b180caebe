package io.github.xqrest.restxq;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An eXist application relies on a check of logins that xqrest does not make. */
class UnguardedWritesTest {
    private static final String MODULE = """
            module namespace t = 'urn:t';
            declare function t:remove() { xmldb:remove('/db/plays') };
            declare %%rest:GET %%rest:path('/plays') function t:list() { count(collection('/db/plays')) };
            declare %%rest:DELETE %%rest:path('/plays/all') %s function t:delete() { t:remove() }; %s""";

    private final Server server = Server.shared();

    private String warningsOf(String descriptor, String annotation, String guard) {
        server.files(
                descriptor,
                "<meta xmlns='http://exist-db.org/xquery/repo'/>",
                "t.xqm",
                MODULE.formatted(annotation, guard));
        return server.application().current().warnings().toString();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``
            declare %perm:check('/admin') function t:guard() { () };
            declare %rest:GET %perm:check function t:guard() { () };
            declare %xqrest:interceptor('before-request', '/admin/**') function t:guard() { () };
            declare %xqrest:interceptor('before-response') function t:guard($result) { $result };
            """)
    void aRouteThatWritesWithoutAGuardGetsAWarning(String other) {
        assertThat(warningsOf("repo.xml", "", other)).contains("write without a guard: /plays/all.", "Authorization");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            %xqrest:roles('admin') | ``
            ``                     | declare %perm:check('/plays') function t:guard() { () };
            ``                     | declare %xqrest:interceptor('before-request', '/plays/**') function t:guard() { () };
            """)
    void aGuardedRouteThatWritesGetsNoWarning(String annotation, String guard) {
        assertThat(warningsOf("repo.xml", annotation, guard)).doesNotContain("without a guard");
    }

    @Test
    void anApplicationThatIsNoExistPackageGetsNoWarning() {
        assertThat(warningsOf("other.xml", "", "")).isEqualTo("[]");
    }
}
