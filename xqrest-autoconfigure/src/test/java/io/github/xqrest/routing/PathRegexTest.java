package io.github.xqrest.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.springframework.web.ErrorResponseException;

class PathRegexTest {
    @Test
    void onlyTheWholePathMatches() {
        Pattern regex = Pattern.compile("/a/(\\d+)");
        assertThat(PathRegex.match(regex, "/a/12").group(1)).isEqualTo("12");
        assertThat(PathRegex.match(regex, "/a/12/b")).isNull();
        assertThat(PathRegex.match(regex, "/b/a/12")).isNull();
    }

    @Test
    void aPathTooLongForTheCallersStackStillMatches() {
        assertThat(PathRegex.match(Pattern.compile("((?:a|b/)+)"), "a".repeat(60_000))
                        .group(1))
                .hasSize(60_000);
    }

    @Test
    void backtrackingPastTheLimitOfStepsGives414() {
        assertThatThrownBy(() -> PathRegex.match(Pattern.compile("(.+)/(.+)/(.+)/end"), "a/".repeat(3000) + "other"))
                .isInstanceOfSatisfying(
                        ErrorResponseException.class,
                        error -> assertThat(error.getStatusCode().value()).isEqualTo(414));
    }
}
