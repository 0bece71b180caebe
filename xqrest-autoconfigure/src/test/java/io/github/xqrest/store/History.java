package io.github.xqrest.store;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.ToIntBiFunction;
import java.util.function.ToIntFunction;

/** Random requests on a few documents, each with what it does to a model of the store. */
final class History {
    static final List<String> URIS = List.of("/a/1.xml", "/a/2.xml", "/a/s/3.xml", "/b/1.xml", "/b/2.xml", "top.xml");
    static final String STATE =
            "string-join(uri-collection() ! (. || '=' || doc(.)//n || doc(.)//w || xdmp:document-get-collections(.)), ' ')";

    private static final List<String> WORDS = List.of("red", "green");

    record Document(int number, String word, String collection) {}

    /** @param query sees the sum of the answers before it as {@code $sum}, and gives one integer */
    private record Step(String query, boolean writes, ToIntBiFunction<Map<String, Document>, Integer> model) {}

    /** @param repeatable false if it calls Java somewhere, and may so be refused if it writes */
    record Call(String query, List<Step> steps, boolean repeatable) {
        boolean mayBeRefused() {
            return !repeatable && steps.stream().anyMatch(Step::writes);
        }

        String runOn(Map<String, Document> store) {
            int sum = 0;
            StringJoiner answers = new StringJoiner(" ");
            for (Step step : steps) {
                int answer = step.model.applyAsInt(store, sum);
                answers.add(String.valueOf(answer));
                sum += answer;
            }
            return answers.toString();
        }
    }

    private History() {}

    static Call randomCall(Random random, boolean withJava) {
        boolean writer = random.nextInt(4) > 0;
        List<Step> steps = new ArrayList<>();
        for (int i = 2 + random.nextInt(3); i > 0; i--) {
            steps.add(writer && random.nextInt(5) < 2 ? write(random) : read(random));
        }
        if (writer) {
            steps.add(random.nextBoolean() ? write(random) : nodeUpdate(random));
        }
        // Code that is evaluated step by step starts as a reader, and turns out to be a writer only later.
        boolean stepwise = random.nextInt(3) == 0;
        int javaAt = withJava && random.nextInt(3) == 0 ? random.nextInt(steps.size()) : -1;
        StringBuilder query = new StringBuilder("let $sum := 0 let $all := () ");
        for (int i = 0; i < steps.size(); i++) {
            String step = steps.get(i).query;
            query.append(i == javaAt ? "let $_ := bean:notify-someone() " : "")
                    .append("let $one := ")
                    .append(
                            stepwise
                                    ? "xquery:eval(\"declare variable $sum external; " + step + "\", { 'sum': $sum })"
                                    : step)
                    .append(" let $sum := $sum + $one + bean:pause(" + random.nextInt(3)
                            + ") let $all := ($all, $one) ");
        }
        return new Call(query + "return $all", steps, javaAt < 0);
    }

    private static Step read(Random random) {
        String uri = pick(URIS, random);
        String folder = pick(List.of("a", "a/s", "b"), random);
        String word = pick(WORDS, random);
        return switch (random.nextInt(10)) {
            case 0, 1 ->
                reading(
                        "(if (doc-available('%1$s')) then xs:integer(doc('%1$s')//n) else -1)".formatted(uri),
                        store -> store.containsKey(uri) ? store.get(uri).number : -1);
            case 2 ->
                reading("count(collection('" + folder + "'))", store -> (int) store.keySet().stream()
                        .filter(key -> key.startsWith("/" + folder + "/"))
                        .count());
            case 3 ->
                reading(
                        "sum(collection('" + folder + "')//n ! xs:integer(.))",
                        store -> store.keySet().stream()
                                .filter(key -> key.startsWith("/" + folder + "/"))
                                .mapToInt(key -> store.get(key).number)
                                .sum());
            case 4 ->
                reading(
                        "sum(collection('tag')//n ! xs:integer(.))",
                        store -> store.values().stream()
                                .filter(document -> document.collection.equals("tag"))
                                .mapToInt(Document::number)
                                .sum());
            case 5 -> reading("count(cts:search(doc(), '" + word + "'))", store -> withWord(store, word));
            case 6 -> reading("count(cts:search(doc()//w, '" + word + "'))", store -> withWord(store, word));
            case 7 ->
                reading(
                        "count(('a', 'b') ! collection(.)//w[. contains text '" + word + "'])",
                        store -> withWord(inDatabases(store), word));
            case 8 ->
                reading(
                        "count(('a', 'b')[db:exists(.)] ! ft:search(., '" + word + "'))",
                        store -> withWord(inDatabases(store), word));
            default -> reading("xs:integer(search:search('" + word + "')/@total)", store -> withWord(store, word));
        };
    }

    private static Map<String, Document> inDatabases(Map<String, Document> store) {
        Map<String, Document> within = new HashMap<>(store);
        within.keySet().removeIf(uri -> !uri.startsWith("/"));
        return within;
    }

    private static int withWord(Map<String, Document> store, String word) {
        return (int) store.values().stream()
                .filter(document -> document.word.equals(word))
                .count();
    }

    private static Step reading(String query, ToIntFunction<Map<String, Document>> model) {
        return new Step(query, false, (store, sum) -> model.applyAsInt(store));
    }

    private static Step write(Random random) {
        String uri = pick(URIS, random);
        if (random.nextInt(4) == 0) {
            return new Step(
                    "(try { xdmp:document-delete('" + uri + "'), 1 } catch * { 0 })",
                    true,
                    (store, sum) -> store.remove(uri) == null ? 0 : 1);
        }
        String word = pick(WORDS, random);
        String collection = pick(List.of("tag", "other"), random);
        int own = random.nextInt(1000);
        return new Step(
                "(xdmp:document-insert('%s', <d><n>{ ($sum + %d) mod 9973 }</n><w>%s</w></d>, (), '%s'), 0)"
                        .formatted(uri, own, word, collection),
                true,
                (store, sum) -> {
                    store.put(uri, new Document((sum + own) % 9973, word, collection));
                    return 0;
                });
    }

    private static Step nodeUpdate(Random random) {
        String uri = pick(URIS, random);
        return new Step(
                "(if (doc-available('%1$s')) then doc('%1$s')//n ! (replace value of node . with (xs:integer(.) + $sum + 7) mod 9973), 0)"
                        .formatted(uri),
                true,
                (store, sum) -> {
                    store.computeIfPresent(
                            uri, (key, old) -> new Document((old.number + sum + 7) % 9973, old.word, old.collection));
                    return 0;
                });
    }

    private static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** The store after the calls have run in some order that gives these answers and this state; null if there is none. */
    static Map<String, Document> explain(
            Map<String, Document> before, List<Map.Entry<Call, String>> answered, String state) {
        if (answered.isEmpty()) {
            String modelled = new TreeMap<>(before)
                    .entrySet().stream()
                            .map(entry -> entry.getKey() + "=" + entry.getValue().number + entry.getValue().word
                                    + entry.getValue().collection)
                            .collect(joining(" "));
            return modelled.equals(state) ? before : null;
        }
        for (int first = 0; first < answered.size(); first++) {
            List<Map.Entry<Call, String>> rest = new ArrayList<>(answered);
            Map.Entry<Call, String> call = rest.remove(first);
            Map<String, Document> store = new HashMap<>(before);
            Map<String, Document> after =
                    call.getKey().runOn(store).equals(call.getValue()) ? explain(store, rest, state) : null;
            if (after != null) {
                return after;
            }
        }
        return null;
    }
}
