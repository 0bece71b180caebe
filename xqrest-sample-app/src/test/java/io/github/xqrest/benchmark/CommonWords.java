package io.github.xqrest.benchmark;

import static java.util.stream.Collectors.joining;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Searches in 40 MB of TEI, for words that are in every document. The words follow Zipf's law, as those of a language do. */
final class CommonWords {
    private static final int BYTES = 40 << 20;
    private static final int BATCHES = 40;
    private static final int VOCABULARY = 50_000;
    private static final List<String> SEARCHES = List.of("w1", "%22w1+w2%22", "w1+w5000", "w2000+OR+w3000");

    private CommonWords() {}

    static void run() throws IOException, InterruptedException {
        System.out.println(
                "| Database | Documents | The commonest word, ms | A phrase of two such, ms | With a rare word, ms | Either of two rare words, ms |\n|---|--:|--:|--:|--:|--:|");
        for (int documents : List.of(40, 4000)) {
            search("H2", "jdbc:h2:file:" + Peer.folder(Map.of()).resolve("store"), documents);
            try (EmbeddedPostgres postgres = Peer.postgres()) {
                search("PostgreSQL", postgres.getJdbcUrl("postgres", "postgres"), documents);
            }
        }
    }

    private static void search(String database, String url, int documents) throws IOException, InterruptedException {
        Map<String, String> module = Map.of(
                "put.xqm",
                "module namespace p = 'urn:put'; declare %rest:POST('{$all}') %rest:path('/put/{$n}') function p:put($n, $all) { $all/*/* ! db:put('tei', ., $n || '-' || position() || '.xml') };");
        try (Peer peer = Peer.xqrest(
                module,
                "-Xmx512m",
                "-Dspring.datasource.url=" + url,
                "-Dxqrest.store.initialize-schema=always",
                "-Dxqrest.rest-api.documents.enabled=true")) {
            Random random = new Random(1);
            IntStream.range(0, BATCHES)
                    .forEach(n -> peer.answer(
                            "/put/" + n,
                            "application/xml",
                            Stream.generate(() -> text(random, BYTES / documents))
                                    .limit(documents / BATCHES)
                                    .collect(joining("", "<all>", "</all>"))));
            System.out.printf(
                    "| %s | %,d | %s |%n",
                    database,
                    documents,
                    SEARCHES.stream()
                            .map(search -> "%,.0f"
                                    .formatted(Benchmarks.median(Stream.generate(() ->
                                                    Benchmarks.millis(() -> Benchmarks.check(
                                                            peer.get("/v1/search?q=" + search)
                                                                    .contains("highlight"),
                                                            "Nothing found for " + search)))
                                            .limit(9)
                                            .toList())))
                            .collect(joining(" | ")));
        }
    }

    private static String text(Random random, int bytes) {
        StringBuilder text = new StringBuilder("<TEI xmlns='http://www.tei-c.org/ns/1.0'><text><body>");
        while (text.length() < bytes) {
            text.append("<p><hi>W</hi>hereas");
            for (int word = 1; word <= 120; word++) {
                text.append(word % 12 == 0 ? "<lb/>w" : " w").append((int) Math.pow(VOCABULARY, random.nextDouble()));
            }
            text.append("</p>");
        }
        return text.append("</body></text></TEI>").toString();
    }
}
