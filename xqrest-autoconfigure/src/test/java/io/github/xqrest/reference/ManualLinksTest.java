package io.github.xqrest.reference;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks the links within the repository. Links to other sites are not followed. */
class ManualLinksTest {
    private static final Pattern CODE_SPAN = Pattern.compile("`[^`\\n]*`");
    /** An inline link, or the definition of a link that is written as a reference. */
    private static final Pattern LINK = Pattern.compile("(?m)(?:]\\(|^\\[[^]\\n]+]: *)([^)\\s]+)");

    private static final Pattern HEADING = Pattern.compile("(?m)^#+ +(.*)$");

    @ParameterizedTest
    @MethodSource("io.github.xqrest.reference.Manual#pages")
    void everyRelativeLinkLeadsToAFileAndAHeading(String page) throws IOException {
        List<String> broken = new ArrayList<>();
        for (String link : relativeLinksOf(page)) {
            String file = fileOf(page, link);
            String[] pathAndAnchor = link.split("#", 2);
            if (!Files.exists(Manual.REPOSITORY.resolve(file))
                    || (pathAndAnchor.length == 2 && !anchorsOf(file).contains(pathAndAnchor[1]))) {
                broken.add(link);
            }
        }
        assertThat(broken).as("broken links in " + page).isEmpty();
    }

    @Test
    void theIndexOrTheFunctionReferenceListsEveryPage() throws IOException {
        Set<String> listed = new HashSet<>(Set.of("README.md", "docs/README.md"));
        for (String index : List.of("docs/README.md", "docs/reference/functions.md")) {
            relativeLinksOf(index).stream()
                    .map(link -> fileOf(index, link))
                    .filter(file -> index.equals("docs/README.md") || file.startsWith("docs/reference/functions/"))
                    .forEach(listed::add);
        }
        assertThat(Manual.pages()).isSubsetOf(listed);
    }

    private static List<String> relativeLinksOf(String page) throws IOException {
        return LINK.matcher(CODE_SPAN.matcher(Manual.read(page).prose()).replaceAll(""))
                .results()
                .map(link -> link.group(1))
                .filter(link -> !link.matches("[a-z]+:.*"))
                .toList();
    }

    private static String fileOf(String page, String link) {
        String path = link.split("#", 2)[0];
        return path.isEmpty()
                ? page
                : Path.of(page).resolveSibling(path).normalize().toString().replace('\\', '/');
    }

    /** Makes anchors as GitHub does, which numbers the repeats of a heading. */
    private static Set<String> anchorsOf(String page) throws IOException {
        Set<String> anchors = new HashSet<>();
        for (MatchResult heading :
                HEADING.matcher(Manual.read(page).prose()).results().toList()) {
            String anchor = heading.group(1)
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\p{L}\\p{N} _-]", "")
                    .replace(' ', '-');
            String numbered = anchor;
            for (int repeat = 1; !anchors.add(numbered); repeat++) {
                numbered = anchor + "-" + repeat;
            }
        }
        return anchors;
    }
}
