package io.github.xqrest.content;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import io.github.xqrest.support.TestApplication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;

/** A result of some megabytes lies in a temporary file, and is like any other. */
@Slow
class LargeResultsTest {
    private static final String ROWS = "(1 to 300000) ! <row n='{.}'>für &#x1D11E;</row>";
    private static final String EXPECTED = IntStream.rangeClosed(1, 300_000)
            .mapToObj(n -> "<row n=\"" + n + "\">für \uD834\uDD1E</row>")
            .collect(joining("", "<all>", "</all>"));

    /** Three megabytes that do not compress. */
    private static final String ARCHIVE = """
            archive:create(<archive:entry compression-level='0' last-modified='2020-01-01T00:00:00'>a.txt</archive:entry>, string-join((1 to 600000) ! 'lorem'))""";

    private final Server server = Server.shared();

    private static void assertIsExpected(String text) {
        assertThat(Arrays.mismatch(text.toCharArray(), EXPECTED.toCharArray()))
                .as("the first difference")
                .isEqualTo(-1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "%xdmp:gzip", "%output:encoding('UTF-16')"})
    void itArrivesWholeAndWithItsLength(String annotation) {
        Answer answer = server.functions("declare %rest:path('/all') " + annotation + " function t:all() { <all>{ "
                        + ROWS + " }</all> };")
                .get("/all", "Accept-Encoding", "gzip");
        answer.withHeader("Content-Length", "" + answer.response().body().length);
        assertIsExpected(answer.text().replaceFirst("^<\\?xml.*?>", ""));
        server.send("HEAD", "/all", "Accept-Encoding", "gzip")
                .withHeader("Content-Length", answer.header("Content-Length"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "$large = $same and $same eq $large and not($large lt $same)",
                "$large = xs:base64Binary(string($same)) and xs:base64Binary(string($large)) = $same",
                "deep-equal($large, $same) and deep-equal(xs:base64Binary(string($large)), $same)",
                "index-of((xs:base64Binary(''), $large), $same) = 2 and count(distinct-values(($large, $same))) = 1",
                "map:contains({ $large: 1 }, $same) and count(sort(($large, $same))) = 2",
                "xs:hexBinary($large) = xs:hexBinary($same) and bin:length($large) > 3000000",
                "string-length(archive:extract-text($large)) = 3000000 and archive:entries($large) = 'a.txt'",
                "archive:entries(archive:update($large, 'b.txt', 'b')) = 'b.txt' and archive:entries($large) = 'a.txt'",
                "db:put-binary('large', $large, 'a.zip'), db:get-binary('large', 'a.zip') = $same, db:drop('large')"
            })
    void anArchiveIsAnOrdinaryValue(String test) {
        server.evaluate("let $large := " + ARCHIVE + " let $same := " + ARCHIVE + " return (" + test + ")")
                .is("true");
    }

    /** Saxon keeps a long string in segments of 65,536 characters. */
    @ParameterizedTest
    @ValueSource(ints = {32_767, 32_768, 65_536, 65_537})
    void aLongTableAsAStringIsAnOrdinaryString(int rows) {
        server.evaluate(
                        "csv:serialize(<csv>{ (1 to " + rows
                                + ") ! <record><entry>€</entry></record> }</csv>) ! (., substring(., 3), substring-after(., '€'))")
                .is(String.join(" ", "€\n".repeat(rows), "€\n".repeat(rows - 1), "\n" + "€\n".repeat(rows - 1)));
    }

    @Test
    void withoutTemporaryFilesItTakesHeapAndSaysSoOnce() throws IOException, InterruptedException {
        Path root = Server.temporaryFolder();
        Path temporary = Server.temporaryFolder();
        Files.writeString(
                root.resolve("t.xqm"),
                "module namespace t = 'urn:t'; declare %rest:path('/all') function t:all() { <all>{ " + ROWS
                        + " }</all> };");
        try (ServerProcess process =
                new ServerProcess(TestApplication.class, jar -> true, root, "-Djava.io.tmpdir=" + temporary)) {
            FileSystemUtils.deleteRecursively(temporary);
            for (int time = 0; time < 2; time++) {
                assertIsExpected(process.request("GET", "/all").send().text());
            }
            assertThat(process.log()).containsOnlyOnce("no temporary file can be written");
        }
    }
}
