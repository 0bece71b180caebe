package io.github.xqrest.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.util.FileSystemUtils;

/** What the site of an edition asks of its corpus, beside BaseX and at ten times the size. All servers run at once, and take turns. */
final class Corpus {
    private static final int COPIES = 10;
    private static final int ROUNDS = 3;
    private static final int WARM_UP_ROUNDS = 8;
    private static final int TURN_MILLIS = 1500;
    private static final String HEAP = "-Xmx512m";
    private static final Map<String, String> MODULE = Map.of("edition.xqm", """
            module namespace e = 'urn:edition';
            declare namespace tei = 'http://www.tei-c.org/ns/1.0';
            declare %updating %rest:POST('{$folder}') %rest:path('/load') function e:load($folder as xs:string) {
              db:create('edition', $folder, (), map { 'tokenindex': true() }) };
            declare function e:plays() as element(tei:TEI)* { collection('edition')/tei:TEI };
            declare %rest:path('/plays') function e:by-year() {
              <list>{ for $play in e:plays()
                      let $year := min($play/tei:standOff/tei:listEvent/tei:event/(@when, @notAfter) ! xs:integer(substring(., 1, 4)))
                      order by $year, string($play/@xml:id)
                      return <item n='{ $play/@xml:id }' year='{$year}'>{ normalize-space($play/tei:teiHeader/tei:fileDesc/tei:titleStmt/tei:title[1]) }</item> }</list> };
            declare %rest:path('/authors') function e:authors() {
              <list>{ for $author in e:plays()/tei:teiHeader/tei:fileDesc/tei:titleStmt/tei:author
                      group by $id := string($author/tei:idno[@type = 'wikidata']) order by $id
                      return <item n='{$id}' names='{ count($author/tei:persName) }'/> }</list> };
            declare %rest:path('/contents/{$id}') function e:contents($id as xs:string) {
              <list>{ for $part in collection('edition')/tei:TEI[@xml:id = $id]/tei:text/tei:body//tei:div
                      return <item level='{ count($part/ancestor::tei:div) }'>{ normalize-space($part/tei:head[1]) }</item> }</list> };
            declare %rest:path('/speaker/{$role}') function e:speaker($role as xs:string) {
              <list>{ for $speech in collection('edition')//tei:sp[tokenize(@who) = '#' || $role]
                      group by $play := string(root($speech)/*/@xml:id) order by $play
                      return <item n='{$play}' speeches='{ count($speech) }'/> }</list> };
            declare %rest:path('/csv') %output:method('csv') function e:table() {
              <csv>{ for $play in e:plays(), $speech in $play//tei:sp
                     return <record><play>{ string($play/@xml:id) }</play><text>{ normalize-space($speech) }</text></record> }</csv> };
            declare %rest:path('/zip') %output:media-type('application/zip') function e:archive() {
              let $paths := db:list('edition') return archive:create($paths, $paths ! serialize(db:get('edition', .))) };""");

    private static final Map<String, String> SEARCH_MODULE = Map.of("search.xqm", """
            module namespace s = 'urn:search';
            declare namespace tei = 'http://www.tei-c.org/ns/1.0';
            declare %updating %rest:POST('{$folder}') %rest:path('/load') function s:load($folder as xs:string) {
              db:create('edition', $folder, (), map { 'ftindex': true() }) };
            declare %updating %rest:POST %rest:path('/ready') function s:ready() { db:optimize('edition') };
            declare %rest:path('/texts/{$words}') function s:texts($words as xs:string) {
              let $q := translate($words, '-', ' ')
              let $hits := for $text score $score in ft:search('edition', $q, map { 'mode': 'phrase' }) order by $score descending return $text
              return <hits total='{ count($hits) }'>{ subsequence($hits, 1, 10) ! <hit>{ ft:mark(.[. contains text { $q }]) }</hit> }</hits> };
            declare %rest:path('/speeches/{$word}') function s:speeches($word as xs:string) {
              let $hits := for $p score $score in collection('edition')//tei:p[text() contains text { $word }] order by $score descending return $p
              return <hits total='{ count($hits) }'>{ subsequence($hits, 1, 10) ! <hit who='{ ../@who }'>{ string() }</hit> }</hits> };""");

    /** @param keys how many different keys follow the path; 0 for none */
    private record Workload(String path, int keys, boolean isExport) {
        String withKey(int n) {
            return keys == 0 ? path : path + n % keys;
        }
    }

    private static final List<Workload> WORKLOADS = List.of(
            new Workload("/plays", 0, false),
            new Workload("/authors", 0, false),
            new Workload("/contents/p", GeneratedPlays.COUNT, false),
            new Workload("/speaker/r", GeneratedPlays.ROLES, false),
            new Workload("/csv", 0, true),
            new Workload("/zip", 0, true));

    /** A rare word, a common one, a phrase of two very common ones, and the first two in a path. */
    private static final List<Workload> SEARCHES = Stream.of(
                    "texts/zuzuzube", "texts/menmen", "texts/be-der", "speeches/zuzuzube", "speeches/menmen")
            .map(path -> new Workload("/" + path, 0, false))
            .toList();

    private record Store(Peer peer, double loadMillis, Map<Workload, List<Double>> millis) {}

    private final Path scratch = Peer.folder(Map.of());
    private final List<Peer> peers = new ArrayList<>();

    private final Map<String, String> module;
    private final List<Workload> workloads;

    private Corpus(Map<String, String> module, List<Workload> workloads) throws IOException {
        this.module = module;
        this.workloads = workloads;
    }

    static void run() throws IOException, InterruptedException {
        run(new Corpus(MODULE, WORKLOADS));
    }

    static void runSearches() throws IOException, InterruptedException {
        run(new Corpus(SEARCH_MODULE, SEARCHES));
    }

    private static void run(Corpus corpus) throws IOException, InterruptedException {
        try (EmbeddedPostgres postgres = Peer.postgres()) {
            corpus.run(postgres);
        } finally {
            corpus.peers.forEach(Peer::close);
            FileSystemUtils.deleteRecursively(corpus.scratch);
        }
    }

    private void run(EmbeddedPostgres postgres) throws IOException, InterruptedException {
        List<Store> h2 = new ArrayList<>();
        List<Store> onPostgres = new ArrayList<>();
        JdbcTemplate jdbc = new JdbcTemplate(postgres.getPostgresDatabase());
        for (int copies : List.of(1, COPIES)) {
            Path plays = Files.createDirectory(scratch.resolve("plays" + copies));
            long bytes = GeneratedPlays.write(plays, copies);
            Path local = scratch.resolve("local" + copies);
            h2.add(loaded(xqrest("jdbc:h2:file:" + scratch.resolve("store" + copies), local), plays));
            jdbc.execute("CREATE DATABASE plays" + copies);
            onPostgres.add(
                    loaded(xqrest(postgres.getJdbcUrl("postgres", "plays" + copies), scratch.resolve("other")), plays));
            System.out.printf(
                    "%,d MB of XML: an H2 file of %,d MB, %,d MB in PostgreSQL, and a local folder of %,d MB%n",
                    bytes / 1_000_000,
                    Files.size(scratch.resolve("store" + copies + ".mv.db")) / 1_000_000,
                    jdbc.queryForObject("SELECT pg_database_size('plays" + copies + "')", Long.class) / 1_000_000,
                    sizeOf(local) / 1_000_000);
        }
        // Without SPLITSIZE, BaseX would build each index in memory.
        Store basex = loaded(Peer.basex(module, HEAP, "-Dorg.basex.SPLITSIZE=3"), scratch.resolve("plays1"));
        for (Workload workload : workloads) {
            Benchmarks.check(
                    summary(basex, workload).equals(summary(h2.get(0), workload))
                            && summary(h2.get(0), workload).equals(summary(onPostgres.get(0), workload)),
                    "The answers differ for " + workload.path);
            if (SEARCHES.contains(workload)) {
                System.out.println(workload.path + ": " + summary(basex, workload));
            }
            measure(workload, List.of(h2.get(0), basex, onPostgres.get(0), h2.get(1), onPostgres.get(1)));
        }
        print(h2, basex, onPostgres);
    }

    private Peer xqrest(String url, Path local) throws IOException, InterruptedException {
        return Peer.xqrest(
                module,
                HEAP,
                "-Dspring.datasource.url=" + url,
                "-Dxqrest.store.initialize-schema=always",
                "-Dxqrest.store.local-folder=" + local,
                "-Dxqrest.resources.allow=" + scratch,
                "-Dxqrest.limits.timeout=20m");
    }

    private Store loaded(Peer peer, Path plays) {
        peers.add(peer);
        return new Store(
                peer,
                Benchmarks.millis(() -> {
                    peer.answer("/load", "text/plain", plays.toString());
                    if (module.equals(SEARCH_MODULE)) {
                        peer.answer("/ready", "text/plain", "");
                    }
                }),
                new HashMap<>());
    }

    private static long sizeOf(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    /** Returns what must be the same on all engines. They order documents and quote cells differently. */
    private static Object summary(Store store, Workload workload) throws IOException {
        try (InputStream in = store.peer.open(workload.withKey(7))) {
            if (workload.path.equals("/zip")) {
                Set<String> names = new HashSet<>();
                ZipInputStream zip = new ZipInputStream(in);
                for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                    names.add(entry.getName());
                }
                return names;
            }
            String text = new String(in.readAllBytes(), UTF_8);
            if (SEARCHES.contains(workload)) {
                // They rank differently too.
                return text.substring(0, text.indexOf('>'));
            }
            return workload.isExport
                    ? text.lines()
                            .mapToLong(row -> row.replace("\"", "").hashCode())
                            .sum()
                    : text;
        }
    }

    private static void measure(Workload workload, List<Store> stores) {
        for (int round = workload.isExport ? 0 : -WARM_UP_ROUNDS; round < ROUNDS; round++) {
            for (Store store : stores) {
                List<Double> times = new ArrayList<>();
                long end = System.currentTimeMillis() + TURN_MILLIS;
                do {
                    String path = workload.withKey(ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE));
                    times.add(Benchmarks.millis(() -> store.peer.discard(path)));
                } while (System.currentTimeMillis() < end);
                if (round >= 0) {
                    store.millis
                            .computeIfAbsent(workload, key -> new ArrayList<>())
                            .add(Benchmarks.median(times));
                }
            }
        }
    }

    private void print(List<Store> h2, Store basex, List<Store> postgres) {
        System.out.println(
                "\n| Workload | H2, ms | BaseX | Ratio | PostgreSQL | Ten copies over one: H2 | PostgreSQL |\n|---|--:|--:|--:|--:|--:|--:|");
        System.out.printf(
                "| Loading | %,.0f | %,.0f | %.2f | %,.0f | %.2f | %.2f |%n",
                h2.get(0).loadMillis,
                basex.loadMillis,
                basex.loadMillis / h2.get(0).loadMillis,
                postgres.get(0).loadMillis,
                h2.get(1).loadMillis / h2.get(0).loadMillis,
                postgres.get(1).loadMillis / postgres.get(0).loadMillis);
        for (Workload workload : workloads) {
            System.out.printf(
                    "| `%s` | %,.1f | %,.1f | %s | %,.1f | %s | %s |%n",
                    workload.path,
                    Benchmarks.median(h2.get(0).millis.get(workload)),
                    Benchmarks.median(basex.millis.get(workload)),
                    ratio(basex, h2.get(0), workload),
                    Benchmarks.median(postgres.get(0).millis.get(workload)),
                    ratio(h2.get(1), h2.get(0), workload),
                    ratio(postgres.get(1), postgres.get(0), workload));
        }
    }

    private static String ratio(Store one, Store other, Workload workload) {
        return Benchmarks.withSpread(IntStream.range(0, ROUNDS)
                .mapToObj(round -> one.millis.get(workload).get(round)
                        / other.millis.get(workload).get(round))
                .toList());
    }
}
