package io.github.xqrest.routing;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.exchange.Destination;
import io.github.xqrest.exchange.MediaRange;
import io.github.xqrest.exchange.RoutePath;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.http.server.RequestPath;

class RouteMatchingPropertyTest {
    private static final List<String> WORDS = List.of("a", "b", "ab", "7");
    private static final List<String> TYPES = List.of("text/html", "text/plain", "application/xml", "application/json");

    /** A segment of a template, with a regular expression for the same that the test trusts. */
    private static String[] segment(Random random, int position) {
        String word = WORDS.get(random.nextInt(WORDS.size()));
        return switch (random.nextInt(7)) {
            case 0, 1 -> new String[] {"{$v" + position + "}", "[^/]+"};
            case 2 -> new String[] {"{$v" + position + "=[0-9]+}", "[0-9]+"};
            case 3 -> new String[] {random.nextBoolean() ? "a{$v" + position + "}" : "{$v" + position + "=.+}", null};
            default -> new String[] {word, word};
        };
    }

    @Test
    void theTreeFindsExactlyWhatTryingEveryRouteFinds() {
        int found = 0;
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            SegmentTree tree = new SegmentTree();
            Map<Route, String> regexes = new IdentityHashMap<>();
            for (int i = 0; i < 20; i++) {
                List<String[]> segments = IntStream.range(0, 1 + random.nextInt(3))
                        .mapToObj(position -> segment(random, position))
                        .toList();
                PathTemplate path = PathTemplate.parse(
                        segments.stream().map(segment -> segment[0]).collect(joining("/")));
                Route route = new Route(path, Set.of(), List.of(), List.of(), Destination.NONE, null, null);
                tree.add(path, route);
                regexes.put(
                        route,
                        segments.stream()
                                .map(segment -> "/"
                                        + requireNonNullElse(segment[1], segment[0].startsWith("a") ? "a[^/]+" : ".+"))
                                .collect(joining()));
            }
            for (int i = 0; i < 30; i++) {
                String url = IntStream.range(0, 1 + random.nextInt(4))
                                .mapToObj(position -> "/" + WORDS.get(random.nextInt(WORDS.size())))
                                .collect(joining())
                        + (random.nextInt(8) == 0 ? "/" : "");
                List<Route> expected = regexes.keySet().stream()
                        .filter(route -> url.matches(regexes.get(route)))
                        .toList();
                assertThat(tree.find(RoutePath.of(RequestPath.parse(url, ""), "")))
                        .as("seed %d, %s", seed, url)
                        .containsExactlyInAnyOrderElementsOf(expected);
                found += expected.size();
            }
        }
        assertThat(found).isGreaterThan(2000);
    }

    @Test
    void aTypeGetsTheQualityOfTheMostSpecificRangeThatCoversIt() {
        for (int seed = 0; seed < 1000; seed++) {
            Random random = new Random(seed);
            Map<String, Double> ranges = new LinkedHashMap<>();
            Stream.concat(TYPES.stream(), Stream.of("text/*", "application/*", "*/*"))
                    .filter(range -> random.nextInt(3) == 0)
                    .forEach(range -> ranges.put(range, random.nextInt(11) / 10.0));
            List<String> written = new ArrayList<>(ranges.entrySet().stream()
                    .map(range -> (random.nextBoolean()
                                    ? range.getKey()
                                    : range.getKey().toUpperCase(Locale.ROOT))
                            + (random.nextBoolean() ? ";v=\"a,b;q=0\"" : "")
                            + (random.nextBoolean() ? " ; q=" : ";Q=")
                            + range.getValue())
                    .toList());
            written.add(List.of("", "nonsense", "a/b;q=x", "/").get(random.nextInt(4)));
            Collections.shuffle(written, random);
            List<MediaRange> accepted = MediaRange.parseAll(List.of(String.join(" , ", written)));
            for (String type : TYPES) {
                double expected = ranges.isEmpty()
                        ? 1
                        : ranges.getOrDefault(
                                type,
                                ranges.getOrDefault(type.replaceFirst("/.*", "/*"), ranges.getOrDefault("*/*", 0.0)));
                MediaRange bestMatch = MediaRange.parse(type).bestMatch(accepted);
                assertThat(bestMatch == null ? 0 : bestMatch.quality())
                        .as("%s in %s", type, written)
                        .isEqualTo(expected);
            }
        }
    }
}
