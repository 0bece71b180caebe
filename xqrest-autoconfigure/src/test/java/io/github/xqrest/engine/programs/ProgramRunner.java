package io.github.xqrest.engine.programs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.client.XQueryExecutor;
import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.paged.PagedNode;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.xml.XmlParser;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.support.Server;
import io.github.xqrest.transaction.Transactions;
import io.micrometer.observation.ObservationRegistry;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.transaction.support.TransactionTemplate;

/** Runs generated programs on a real application, each on the same state of its store. */
final class ProgramRunner implements AutoCloseable {
    private static final int FRAMES = 4;
    private static final URI MAIN = ModuleUris.uri("/main.xq");
    private static final String STORE =
            "string-join((collection('parts')/part ! (@id || '<' || @within), doc('journal/all.xml')//n), ' ')";

    /** Makes a document large enough to be paged. */
    private static final String PADDING = "<!--" + " ".repeat(XmlParser.LARGE) + "-->";

    private final Server server;
    private final Engine engine;
    private final XQueryClient client;
    private final XQueryExecutor calls;
    private final List<Integer> notes = new ArrayList<>();

    /** Whether the program that is running gets the paged form of the judge's tree. */
    private boolean paged;

    ProgramRunner(Profile profile) {
        server = Server.start(
                Server.temporaryFolder(),
                "spring.datasource.url=jdbc:h2:mem:" + UUID.randomUUID(),
                "xqrest.compatibility=" + profile);
        engine = server.application().current().codebase().engine();
        client = server.bean(XQueryClient.class);
        calls = new XQueryExecutor(server.application(), server.bean(Transactions.class), ObservationRegistry.NOOP);
        client.query("db:create('parts'), db:create('journal')").run();
        engine.functions().register(judge());
        World.STORED.forEach(part -> client.query("db:put('parts', document { %s, %s }, '%d.xml')"
                        .formatted(part.xml(), part.id() % 3 == 0 ? PADDING : "()", part.id()))
                .run());
        client.query("db:put('journal', document { <all/>, %s }, 'all.xml')"
                        .formatted(profile == Profile.NONE ? "()" : PADDING))
                .run();
        for (String key : List.of("1", "'1'")) {
            client.query(
                            "count(collection('parts')//part[@id = K or @within = K or label = K or tokenize(@refs) = '1'])"
                                    .replace("K", key))
                    .run();
        }
        server.bean(DocumentStore.class).awaitIndexes(Duration.ofMinutes(1));
    }

    private Library judge() {
        String text = World.TREE.stream().map(Part::xml).collect(joining("", "<tree>", "</tree>"));
        NodeInfo tree = Nodes.element(engine.xml().parser().parse(text));
        NodeInfo pagedTree = Nodes.element(
                engine.xml().parser().parseStored(Bytes.of((text + PADDING).getBytes(UTF_8)), "/tree.xml"));
        assertThat(pagedTree).isInstanceOf(PagedNode.class);
        return new Library("urn:judge")
                .returningOnlyData()
                .pure("tree() as element()", call -> paged ? pagedTree : tree)
                .pure("same($numbers as xs:integer*) as xs:integer*", call -> call.value(0))
                .read("count() as xs:integer", call -> Values.integer(notes.size()))
                .read(
                        "latest() as xs:integer",
                        call -> Values.integer(notes.isEmpty() ? 0 : notes.get(notes.size() - 1)))
                .effect("note($n as xs:integer) as xs:integer", call -> {
                    notes.add(call.integer(0, 0));
                    return call.value(0);
                })
                .effect("fail($code as xs:string) as item()*", call -> {
                    throw new QueryException(
                            NamespaceUri.of("urn:judge").qName(call.string(0)), "On purpose", Values.EMPTY);
                });
    }

    /** Runs a program that reads the judge's tree on both forms of that tree, and returns a wrong outcome if there is one. */
    Outcome run(GeneratedProgram program) {
        Outcome outcome = run(program, false);
        return outcome.equals(program.expected()) && (program.main() + program.library()).contains("judge:tree")
                ? run(program, true)
                : outcome;
    }

    private Outcome run(GeneratedProgram program, boolean onPagedTree) {
        paged = onPagedTree;
        notes.clear();
        Supplier<Outcome> run = () -> {
            try {
                String result = evaluate(program);
                return new Outcome(
                        result,
                        List.copyOf(notes),
                        program.usesStore() ? client.query(STORE).single(String.class) : "");
            } catch (QueryException error) {
                String code = error.code().getLocalPart();
                return new Outcome(
                        code.equals(program.expected().result()) ? code : error.report(), List.copyOf(notes), "");
            } catch (RuntimeException | AssertionError crash) {
                Throwable cause = NestedExceptionUtils.getMostSpecificCause(crash);
                return new Outcome(
                        cause + " at "
                                + Arrays.stream(cause.getStackTrace())
                                        .limit(FRAMES)
                                        .toList(),
                        List.copyOf(notes),
                        "");
            }
        };
        return !program.usesStore()
                ? run.get()
                : server.bean(TransactionTemplate.class).execute(transaction -> {
                    transaction.setRollbackOnly();
                    return run.get();
                });
    }

    /** One in five is compiled as evaluated code is, to which other code may pass function items. */
    private String evaluate(GeneratedProgram program) {
        server.write("lib.xqm", program.library().getBytes(UTF_8));
        Codebase codebase = new Codebase(engine);
        CompiledModule module = program.seed() % 5 == 0
                ? codebase.query(program.main(), MAIN)
                : codebase.compile(ModuleSource.of(MAIN, program.main()));
        List<String> result = new ArrayList<>();
        calls.run("test", codebase, new XQueryExecutor.Target(MAIN.getPath(), "", () -> {
            result.addAll(Values.texts(module.run(Map.of())));
            return Values.EMPTY;
        }));
        return String.join(" ", result);
    }

    @Override
    public void close() {
        server.close();
    }
}
