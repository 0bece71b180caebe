package io.github.xqrest.engine.update;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Random lists of updates give what the same changes give on a mutable tree. */
@Slow
class UpdateModelTest {
    private static final int LISTS = 1500;

    private final Server server = Server.shared();

    @BeforeEach
    void serve() {
        server.functions("""
                declare %rest:POST('{$xml}') %rest:path('/put') function t:put($xml) { db:put('model', $xml, 'r.xml') };
                declare %rest:POST('{$query}') %rest:path('/run') function t:run($query) { xquery:eval($query) };
                declare %rest:path('/get') function t:get() { doc('model/r.xml') };
                declare %rest:error('*') %rest:error-param('code', '{$code}') function t:failed($code) { local-name-from-QName($code) };""");
    }

    @Test
    void aPendingListIsAppliedInTheOrderOfTheSpecification() {
        Map<String, Integer> outcomes = new HashMap<>();
        for (int seed = 0; seed < LISTS; seed++) {
            Random random = new Random(seed);
            ModelNode root = ModelNode.randomElement(random, 3);
            String before = root.toString();
            List<ModelNode> nodes = root.withDescendants();
            List<ModelUpdate> updates = Stream.generate(() -> ModelUpdate.random(random, nodes))
                    .limit(1 + random.nextInt(7))
                    .toList();
            String query = "copy $r := " + before + " modify (let $n := $r/(. | .//node() | .//@*) return ("
                    + updates.stream().map(update -> update.standard(nodes)).collect(joining(", "))
                    + ")) return <o n='{ count($r//node()) }'>{ $r }</o>";
            Set<String> errors = ModelUpdate.applyTogether(updates, nodes);
            String answer = server.post("/run", "text/plain", query).text();
            assertThat(answer)
                    .as("seed %d: %s", seed, query)
                    .isIn(
                            errors.isEmpty()
                                    ? Set.of("<o n=\"" + root.descendantCount() + "\">" + root + "</o>")
                                    : errors);
            outcomes.merge(errors.isEmpty() ? "changed" : answer, 1, Integer::sum);
        }
        assertThat(outcomes).containsOnlyKeys("changed", "XUDY0015", "XUDY0016", "XUDY0017", "XUDY0021");
        assertThat(outcomes.get("changed")).isGreaterThan(LISTS / 2);
    }

    /** The targets are all selected first, so that most of them are from an earlier version when their turn comes. */
    @Test
    void statementsRunInTurnWhereverTheDocumentIsReadBetweenThem() {
        for (int seed = 0; seed < LISTS / 3; seed++) {
            Random random = new Random(seed);
            ModelNode root = ModelNode.randomElement(random, 3);
            server.post("/put", "application/xml", root.toString()).is(200);
            List<ModelNode> elements =
                    root.withDescendants().stream().filter(ModelNode::isElement).toList();
            List<String> steps = new ArrayList<>();
            StringBuilder seen = new StringBuilder();
            for (int i = 0; i < 8; i++) {
                ModelUpdate update = ModelUpdate.random(random, elements);
                if (update.target().isWithin(root) && update.hasStatement()) {
                    steps.add(update.statement(elements));
                    update.apply();
                }
                if (random.nextBoolean()) {
                    steps.add(random.nextBoolean() ? "doc('model/r.xml')" : "collection('model')");
                    seen.append(root);
                }
            }
            String query = "let $n := doc('model/r.xml')//* return <seen>.{ " + String.join(", ", steps) + " }</seen>";
            assertThat(server.post("/run", "text/plain", query).text())
                    .as("seed %d: %s", seed, query)
                    .isEqualTo("<seen>." + seen + "</seen>");
            assertThat(server.get("/get").text()).as("seed %d: %s", seed, query).isEqualTo(root.toString());
        }
    }
}
