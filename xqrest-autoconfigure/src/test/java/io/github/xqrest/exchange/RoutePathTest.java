package io.github.xqrest.exchange;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.server.RequestPath;

class RoutePathTest {
    private static RoutePath of(String path, String basePath) {
        return RoutePath.of(RequestPath.parse(path, ""), basePath);
    }

    @Test
    void theContextPathAndTheBasePathAreNoPartOfARoutesPath() {
        RoutePath path = RoutePath.of(RequestPath.parse("/app/api/v1/a%20b/c", "/app"), "/api/v1");
        assertThat(path.segments()).containsExactly("a b", "c");
        assertThat(path.raw()).isEqualTo("/a%20b/c");
        assertThat(path.servletPrefix()).isEqualTo("/app");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/", "/apiary", "/other/api", "/api%2Fa"})
    void aPathOutsideTheBasePathHasNoRoutePath(String path) {
        assertThat(of(path, "/api")).isNull();
    }

    @Test
    void anEncodedSlashDoesNotBecomeASeparator() {
        assertThat(of("/a%2Fb/c%20d", "").decoded()).isEqualTo("/a%2Fb/c d");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/.", "/a/../b", "/a/%2e%2E/b", "/a/..;x=1/b", "/a%2F..%2Fb", "/a%5C..%5Cb"})
    void aDotSegmentIsRefusedInEverySpelling(String path) {
        assertThatThrownBy(of(path, "")::requireCanonical).hasMessage("The path has a . or .. segment.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/.well-known/a", "/a..b", "/...", "/a./b"})
    void otherDotsInAPathAreAllowed(String path) {
        assertThatCode(of(path, "")::requireCanonical).doesNotThrowAnyException();
    }

    @ParameterizedTest
    @CsvSource({"/a/b, /a/b/", "/a/b/, /a/b"})
    void theOtherSpellingDiffersInTheTrailingSlash(String path, String other) {
        assertThat(of(path, "").toggleTrailingSlash()).isEqualTo(of(other, ""));
    }
}
