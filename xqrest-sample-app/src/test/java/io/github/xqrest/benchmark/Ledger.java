package io.github.xqrest.benchmark;

import java.net.http.HttpResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** The clients' record of one store. Each write adds an entry and raises a counter, so the two have to agree at all times. */
final class Ledger {
    static final Map<String, String> MODULE = Map.of("ledger.xqm", """
            module namespace l = 'urn:ledger';
            declare function l:add($id as xs:string, $counter as xs:string) {
              db:put('entries', <entry id='{$id}'>written by {$id}</entry>, $id || '.xml'),
              doc('counters/' || $counter || '.xml')/n ! (replace value of node . with . + 1) };
            declare function l:gap() { count(collection('entries')) - sum(collection('counters')) };
            declare %rest:path('/prepare') function l:prepare() { db:create('entries'), (0 to 3) ! db:put('counters', <n>0</n>, . || '.xml') };
            declare %rest:path('/add/{$id}/{$counter}') function l:retryable($id, $counter) { l:add($id, $counter) };
            declare %rest:path('/once/{$id}/{$counter}') function l:once($id, $counter) { session:set('seen', 1), session:close(), l:add($id, $counter) };
            declare %rest:path('/read') function l:read() { l:gap() };
            declare %rest:path('/report') function l:report() { xqrest:query('select 1')[2], l:gap(), prof:sleep(100) };
            declare %rest:path('/find/{$id}') function l:find($id as xs:string) { count(collection('entries')/entry[@id = $id]) };
            declare %rest:path('/drop-index') function l:drop-index() { xqrest:indexes() ! xqrest:drop-index(?on) };
            declare %rest:path('/hog') function l:hog() { count(reverse((1 to 1000000000) ! <a>{.}</a>)[. = 'x']) };
            declare %rest:path('/all') function l:all() { string-join(db:list('entries') ! substring-before(., '.'), ' ') };""");

    private final Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    private final Set<String> unknown = ConcurrentHashMap.newKeySet();
    private final Map<Integer, Long> statuses = new ConcurrentHashMap<>();
    private final Queue<String> wrong = new ConcurrentLinkedQueue<>();
    private final AtomicLong ids = new AtomicLong();
    private volatile String latest;

    /** Sends one request, and returns whether it has succeeded. */
    boolean visit(Peer peer, Random random) {
        int kind = random.nextInt(100);
        if (kind < 50) {
            String id = "e" + ids.incrementAndGet();
            HttpResponse<String> answer = send(peer, (kind < 35 ? "/add/" : "/once/") + id + "/" + random.nextInt(4));
            if (answer == null || answer.body().contains("unknown")) {
                unknown.add(id);
            } else if (answer.statusCode() == 200) {
                acknowledged.add(id);
                latest = id;
            }
            return acknowledged.contains(id);
        }
        String id = latest;
        return kind < 75 && id != null
                ? expect(peer, "/find/" + id, "1")
                : expect(peer, kind < 99 ? "/read" : "/report", "0");
    }

    private boolean expect(Peer peer, String path, String right) {
        HttpResponse<String> answer = send(peer, path);
        boolean succeeded = answer != null && answer.statusCode() == 200;
        if (succeeded && !answer.body().equals(right)) {
            wrong.add(path + " answered " + answer.body());
        }
        return succeeded;
    }

    /** Returns null if no answer has come, which counts as status 0. */
    HttpResponse<String> send(Peer peer, String path) {
        try {
            // The client would repeat a GET whose connection has broken.
            HttpResponse<String> answer = peer.send(path, "text/plain", "");
            statuses.merge(answer.statusCode(), 1L, Long::sum);
            if (!Set.of(200, 409, 503).contains(answer.statusCode())) {
                wrong.add(path + " answered " + answer.statusCode() + " " + answer.body());
            }
            return answer;
        } catch (IllegalStateException noAnswer) {
            statuses.merge(0, 1L, Long::sum);
            return null;
        }
    }

    /** Prints a row of the table, and returns what is wrong. */
    List<String> audit(String name, Peer peer) {
        Set<String> stored = Set.of(peer.get("/all").split(" "));
        Set<String> lost = new HashSet<>(acknowledged);
        lost.removeAll(stored);
        Set<String> refused = new HashSet<>(stored);
        refused.removeAll(acknowledged);
        refused.removeAll(unknown);
        expect(peer, "/read", "0");
        System.out.printf(
                "| %s | %,d | %d | %d | %d | %d | %s |%n",
                name,
                acknowledged.size(),
                lost.size(),
                refused.size(),
                unknown.size(),
                wrong.size(),
                new TreeMap<>(statuses));
        lost.forEach(id -> wrong.add(id + " was acknowledged, and is lost"));
        refused.forEach(id -> wrong.add(id + " was refused, and is stored"));
        return wrong.stream().limit(10).map(fault -> name + ": " + fault).toList();
    }
}
