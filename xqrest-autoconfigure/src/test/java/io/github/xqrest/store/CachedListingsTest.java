package io.github.xqrest.store;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Cached listings follow every write, however folders and collections are combined. Compared with a model. */
@Slow
class CachedListingsTest {
    private static final List<String> FOLDERS = List.of("/", "/a/", "/a/sub/", "/b/");
    private static final List<String> COLLECTIONS = List.of("open", "done", "paid");

    private final Random random = new Random(1);
    private final Map<String, Set<String>> stored = new TreeMap<>();

    private record Place(String query, BiPredicate<String, Set<String>> holds) {}

    @Test
    void cachedListingsFollowEveryWrite() {
        List<Place> places = Stream.generate(() -> place(2)).limit(60).toList();
        // A query that names a JSON property finds JSON too. This one adds no match of its own.
        String everyKind = "cts:or-query((cts:json-property-value-query('k', ()), %s))";
        String searches = places.stream()
                .flatMap(place -> Stream.of(place.query, everyKind.formatted(place.query)))
                .map("string-join(sort(cts:search(doc(), %s) ! xdmp:node-uri(.)), ',')"::formatted)
                .collect(joining(", ", "string-join((", "), ';')"));
        try (Server server = Server.start(
                Server.temporaryFolder(),
                StoreContract.settings(
                        "jdbc:h2:file:" + Server.temporaryFolder().resolve("store")))) {
            server.markLogic("""
                    declare %rest:POST('{$query}') %rest:path('/write') function t:write($query) { xquery:eval($query) };
                    declare %rest:path('/all') function t:all() { SEARCHES };""".replace("SEARCHES", searches));
            for (int step = 0; step < 80; step++) {
                String write = write();
                server.post("/write", "text/plain", write).is(200);
                assertThat(server.get("/all").is(200).text().split(";", -1))
                        .as("after step %d, %s", step, write)
                        .containsExactlyElementsOf(places.stream()
                                .flatMap(place -> Stream.of(uris(place, ".xml"), uris(place, "")))
                                .toList());
            }
        }
    }

    private String uris(Place place, String ending) {
        return stored.keySet().stream()
                .filter(uri -> uri.endsWith(ending) && place.holds.test(uri, stored.get(uri)))
                .collect(joining(","));
    }

    private Place place(int depth) {
        int kind = random.nextInt(depth == 0 ? 5 : 12);
        if (kind >= 5) {
            Place left = place(depth - 1);
            Place right = place(depth - 1);
            return kind < 10
                    ? new Place(
                            "cts:and-query((%s, %s))".formatted(left.query, right.query), left.holds.and(right.holds))
                    : new Place(
                            "cts:or-query((%s, %s))".formatted(left.query, right.query), left.holds.or(right.holds));
        }
        if (kind < 2) {
            String folder = one(FOLDERS);
            return new Place(
                    "cts:directory-query('%s', 'infinity')".formatted(folder), (uri, in) -> uri.startsWith(folder));
        }
        if (kind < 4) {
            String name = one(COLLECTIONS);
            return new Place("cts:collection-query('%s')".formatted(name), (uri, in) -> in.contains(name));
        }
        String document = uri();
        return new Place("cts:document-query('%s')".formatted(document), (uri, in) -> uri.equals(document));
    }

    private String write() {
        String uri = uri();
        String name = one(COLLECTIONS);
        switch (stored.containsKey(uri) ? random.nextInt(5) : 0) {
            case 0 -> {
                stored.put(uri, new HashSet<>(Set.of(name)));
                return "xdmp:document-insert('%s', %s, (), '%s')"
                        .formatted(uri, uri.endsWith(".xml") ? "<a/>" : "[1]", name);
            }
            case 1 -> {
                stored.remove(uri);
                return "xdmp:document-delete('%s')".formatted(uri);
            }
            case 2 -> {
                stored.get(uri).remove(name);
                return "xdmp:document-remove-collections('%s', '%s')".formatted(uri, name);
            }
            default -> {
                stored.get(uri).add(name);
                return "xdmp:document-add-collections('%s', '%s')".formatted(uri, name);
            }
        }
    }

    private String uri() {
        return one(FOLDERS) + one(List.of("1.xml", "2.xml", "3.json"));
    }

    private String one(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
