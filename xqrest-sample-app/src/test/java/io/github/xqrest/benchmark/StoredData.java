package io.github.xqrest.benchmark;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.springframework.jdbc.core.JdbcTemplate;

/** What data applications ask of their store, beside BaseX and at two sizes. All servers run at once, and take turns. */
final class StoredData {
    private static final List<Integer> SIZES = List.of(10_000, 100_000);
    private static final int BATCH = 2000;
    private static final int WARM_UP_ROUNDS = 3;
    private static final int WARM_UP_SECONDS = 3;
    private static final int ROUNDS = 3;
    private static final int SECONDS = 2;
    private static final String HEAP = "-Xmx512m";
    private static final Map<String, String> MODULE = Map.of("data.xqm", """
            module namespace d = 'urn:data';
            declare %updating %rest:POST %rest:path('/create') function d:create() {
              db:create('orders', (), (), map { 'updindex': true() }),
              db:create('products', (0 to 999) ! document { <product sku='p{.}'><name>Product {.}</name></product> }, (0 to 999) ! (. || '.xml')),
              db:create('lexicon', document { <lexicon>{ (1 to 20000) ! <entry id='e{.}'><form>word{.}</form><sense n='1'>The first meaning of word {.}.</sense><sense n='2'>A rarer one.</sense></entry> }</lexicon> }, 'lexicon.xml') };
            declare %updating %rest:POST %rest:path('/fill/{$from}/{$to}/{$all}') function d:fill($from as xs:integer, $to as xs:integer, $all as xs:integer) {
              for $i in $from to $to return db:add('orders', document {
                <order id='o{$i}' status='{ ('open', 'paid', 'shipped')[$i mod 3 + 1] }'>
                  <customer>c{ $i * 7 mod ($all idiv 10) }</customer>
                  <date>{ xs:date('2020-01-01') + xs:dayTimeDuration('P1D') * ($i * 13 mod 2000) }</date>
                  <note>Leave parcel {$i} with the neighbour at number { $i mod 97 } if nobody answers the door.</note>
                  { (1 to 12) ! <line sku='p{ ($i * 31 + . * 17) mod 1000 }'><count>{.}</count><price>{ ($i + .) mod 50 }.25</price></line> }
                </order> }, $i || '.xml') };
            declare %updating %rest:POST %rest:path('/optimize') function d:optimize() { db:optimize('orders') };
            declare %rest:path('/by-id/{$id}') function d:by-id($id as xs:string) { collection('orders')/order[@id = $id] };
            declare %rest:path('/by-customer/{$customer}') function d:by-customer($customer as xs:string) {
              <orders>{ for $order in db:get('orders')/order where $order/customer = $customer order by $order/date descending, $order/@id
                        return <order id='{ $order/@id }' total='{ sum($order/line/(count * price)) }'/> }</orders> };
            declare %rest:path('/join/{$id}') function d:join($id as xs:string) {
              <names>{ for $line in collection('orders')/order[@id = $id]/line return collection('products')/product[@sku = $line/@sku]/name }</names> };
            declare %rest:path('/page/{$start}') function d:page($start as xs:integer) {
              <page total='{ count(collection('orders')) }' size='{ count(subsequence(collection('orders')/order, $start, 20)/date) }'/> };
            declare %rest:path('/entry/{$word}') function d:entry($word as xs:string) { doc('lexicon/lexicon.xml')//entry[form = $word] };
            declare %rest:path('/report/{$any}') function d:report($any) {
              <report>{ for $order in collection('orders')/order group by $status := string($order/@status) order by $status
                        return <status name='{$status}' lines='{ count($order/line) }'/> }</report> };
            declare %rest:path('/sum') function d:sum() { sum(collection('orders')/order/line/count) };
            declare %updating %rest:path('/ship/{$id}') function d:ship($id as xs:string) {
              replace value of node collection('orders')/order[@id = $id]/@status with 'shipped' };""");

    /** @param keys how many different keys there are, by the number of orders */
    private record Workload(String path, IntUnaryOperator keys) {
        String name() {
            return path.substring(0, path.lastIndexOf('/'));
        }

        /** It holds all orders at once. */
        boolean runsAt(int size) {
            return !name().equals("/report") || size == SIZES.get(0);
        }
    }

    private static final List<Workload> WORKLOADS = List.of(
            new Workload("/by-id/o", size -> size),
            new Workload("/by-customer/c", size -> size / 10 - 1),
            new Workload("/join/o", size -> size),
            new Workload("/page/", size -> size - 20),
            new Workload("/entry/word", size -> 20_000),
            new Workload("/report/", size -> 1),
            new Workload("/ship/o", size -> size));

    private record Store(Peer peer, int size, double ordersPerSecond, Map<Workload, List<Double>> rates) {}

    private StoredData() {}

    static void run() throws IOException, InterruptedException {
        try (EmbeddedPostgres postgres = Peer.postgres()) {
            Map<String, List<Store>> stores = new LinkedHashMap<>();
            try {
                for (int size : SIZES) {
                    Path folder = Peer.folder(Map.of());
                    Store h2 = filled(
                            Peer.withActuator(
                                    MODULE, HEAP, "-Dspring.datasource.url=jdbc:h2:file:" + folder.resolve("store")),
                            size);
                    stores.computeIfAbsent("H2", key -> new ArrayList<>()).add(h2);
                    System.out.printf(
                            "%,d orders: %d MB of XML, an H2 file of %d MB, and a sum over all lines in %,.0f ms%n",
                            size,
                            (long) size * h2.peer.get("/by-id/o" + size / 2).length() >> 20,
                            Files.size(folder.resolve("store.mv.db")) >> 20,
                            Benchmarks.millis(() -> Benchmarks.check(
                                    Double.parseDouble(h2.peer.get("/sum")) == 78.0 * size, "The sum is wrong.")));
                    stores.computeIfAbsent("BaseX", key -> new ArrayList<>())
                            .add(filled(Peer.basex(MODULE, HEAP), size));
                    new JdbcTemplate(postgres.getPostgresDatabase()).execute("CREATE DATABASE orders" + size);
                    stores.computeIfAbsent("PostgreSQL", key -> new ArrayList<>())
                            .add(filled(
                                    Peer.withActuator(
                                            MODULE,
                                            HEAP,
                                            "-Dxqrest.store.initialize-schema=always",
                                            "-Dspring.datasource.url="
                                                    + postgres.getJdbcUrl("postgres", "orders" + size)),
                                    size));
                }
                measure(stores.values().stream().flatMap(List::stream).toList());
                print(stores.get("H2"), stores.get("BaseX"), stores.get("PostgreSQL"));
            } finally {
                stores.values().forEach(sizes -> sizes.forEach(store -> store.peer.close()));
            }
        }
    }

    private static Store filled(Peer peer, int size) {
        peer.answer("/create", "text/plain", "");
        double millis = Benchmarks.millis(() -> {
            for (int from = 1; from <= size; from += BATCH) {
                peer.answer("/fill/%d/%d/%d".formatted(from, from + BATCH - 1, size), "text/plain", "");
            }
            peer.answer("/optimize", "text/plain", "");
        });
        return new Store(peer, size, 1000 * size / millis, new HashMap<>());
    }

    private static void measure(List<Store> stores) throws IOException, InterruptedException {
        // The writes come last: after one, BaseX needs db:optimize again before it uses its text index.
        measure(stores, WORKLOADS.subList(0, WORKLOADS.size() - 1));
        measure(stores, WORKLOADS.subList(WORKLOADS.size() - 1, WORKLOADS.size()));
    }

    private static void measure(List<Store> stores, List<Workload> workloads) throws IOException, InterruptedException {
        for (Workload workload : workloads) {
            for (int size : SIZES.stream().filter(workload::runsAt).toList()) {
                Benchmarks.check(
                        stores.stream()
                                        .filter(store -> store.size == size)
                                        .map(store -> store.peer.get(workload.path + 777))
                                        .distinct()
                                        .count()
                                == 1,
                        "The answers differ for " + workload.name());
            }
        }
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
            for (Workload workload : workloads) {
                for (Store store : stores.stream()
                        .filter(store -> workload.runsAt(store.size))
                        .toList()) {
                    String report = Wrk.run(
                            store.peer.url("/"),
                            2,
                            round < 0 ? WARM_UP_SECONDS : SECONDS,
                            "math.randomseed(os.time()) request = function() return wrk.format('GET', '%s' .. math.random(%d)) end"
                                    .formatted(workload.path, workload.keys.applyAsInt(store.size)));
                    if (round >= 0) {
                        store.rates
                                .computeIfAbsent(workload, key -> new ArrayList<>())
                                .add(Wrk.rate(report));
                    }
                }
            }
        }
    }

    private static void print(List<Store> h2, List<Store> basex, List<Store> postgres) {
        System.out.println(
                "\n| Workload | Orders | H2, a second | BaseX | Ratio | PostgreSQL | Cost against 10,000: H2 | PostgreSQL |\n|---|--:|--:|--:|--:|--:|--:|--:|");
        for (int i = 0; i < SIZES.size(); i++) {
            System.out.printf(
                    "| Loading | %,d | %,.0f | %,.0f | %.2f | %,.0f | | |%n",
                    SIZES.get(i),
                    h2.get(i).ordersPerSecond,
                    basex.get(i).ordersPerSecond,
                    h2.get(i).ordersPerSecond / basex.get(i).ordersPerSecond,
                    postgres.get(i).ordersPerSecond);
        }
        for (Workload workload : WORKLOADS) {
            for (int i = 0; i < SIZES.size() && workload.runsAt(SIZES.get(i)); i++) {
                System.out.printf(
                        "| `%s` | %,d | %,.0f | %,.0f | %s | %,.0f | %s |%n",
                        workload.name(),
                        SIZES.get(i),
                        Benchmarks.median(h2.get(i).rates.get(workload)),
                        Benchmarks.median(basex.get(i).rates.get(workload)),
                        Benchmarks.withSpread(ratios(h2.get(i), basex.get(i), workload)),
                        Benchmarks.median(postgres.get(i).rates.get(workload)),
                        i == 0
                                ? "|"
                                : "%.2f | %.2f"
                                        .formatted(
                                                Benchmarks.median(ratios(h2.get(0), h2.get(i), workload)),
                                                Benchmarks.median(ratios(postgres.get(0), postgres.get(i), workload))));
            }
        }
    }

    /** Round by round, since the machine's speed drifts. */
    private static List<Double> ratios(Store one, Store other, Workload workload) {
        return IntStream.range(0, ROUNDS)
                .mapToObj(round -> one.rates.get(workload).get(round)
                        / other.rates.get(workload).get(round))
                .toList();
    }
}
