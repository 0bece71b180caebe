package io.github.xqrest.reference;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.support.Server;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import net.sf.saxon.s9api.Processor;
import org.junit.jupiter.api.Test;
import org.springframework.util.FileSystemUtils;

/** Holds the reference and the declarations for editors current. With {@code -Dreference.write} it writes them. */
class FunctionReferenceTest {
    private static final Path PAGES = Path.of("../docs/reference/functions");
    private static final Path DECLARATIONS = Path.of("src/main/resources/META-INF/xqrest/declarations");
    private static final Map<String, String> TITLES = Map.of(
            "web",
            "Requests and responses",
            "data",
            "The store, files and validation",
            "formats",
            "Formats, bytes and hashes",
            "tools",
            "Tools",
            "standard",
            "Additions to the standard functions",
            "exist",
            "eXist's functions",
            "marklogic",
            "MarkLogic's functions",
            "frameworks",
            "The libraries of rewrite, Roxy and XQuerrail");
    private static final Map<String, String> TYPE_PREFIXES =
            Map.of("rest", Namespaces.REST, "error", Namespaces.XDMP_ERROR, "config", "http://xquerrail.com/config");

    private final Map<String, List<Signature>> functions =
            Signature.allOf(Server.shared()
                            .application()
                            .current()
                            .codebase()
                            .engine()
                            .functions())
                    .stream()
                    .filter(one -> !one.namespace().equals(Namespaces.REST_2012))
                    .collect(groupingBy(Signature::namespace));
    private final List<Summaries.Module> modules = Summaries.read();

    FunctionReferenceTest() throws IOException {}

    @Test
    void eachFunctionHasASentenceAndEachSentenceAFunction() {
        assertThat(modules)
                .extracting(Summaries.Module::namespace)
                .containsExactlyInAnyOrderElementsOf(functions.keySet());
        modules.forEach(module -> assertThat(module.sentences().keySet())
                .as(module.namespace())
                .hasSameElementsAs(functions.get(module.namespace()).stream()
                        .map(Signature::name)
                        .toList()));
    }

    @Test
    void thePagesAreCurrent() throws IOException {
        Map<String, String> pages = new TreeMap<>();
        for (Summaries.Module module : modules) {
            pages.merge(
                    module.page() + ".md",
                    "# " + TITLES.get(module.page())
                            + "\n\nPart of the [function reference](../functions.md), and generated.\n"
                            + section(module),
                    (page, first) -> page + section(module));
        }
        assertCurrent(PAGES, pages);
    }

    @Test
    void theDeclarationsAreCurrentAndValidXquery() throws Exception {
        Map<String, String> files = new TreeMap<>();
        Processor saxon = new Processor(false);
        for (Summaries.Module module : modules) {
            // No module may declare a function in the standard's namespaces.
            if (!module.namespace().startsWith(Namespaces.FN)) {
                String text = declarations(module);
                files.put(module.page() + "-" + module.prefix() + ".xqm", text);
                saxon.newXQueryCompiler()
                        .compile(text.replace("module namespace", "declare namespace")
                                        .replace(" external;", " { error() };")
                                + "()");
            }
        }
        assertCurrent(DECLARATIONS, files);
    }

    private String section(Summaries.Module module) {
        return functions.get(module.namespace()).stream()
                .collect(groupingBy(
                        Signature::name,
                        TreeMap::new,
                        Collectors.mapping(one -> "`" + module.prefix() + ":" + one + "`", joining("<br>"))))
                .entrySet()
                .stream()
                .map(function ->
                        "| " + function.getValue() + " | " + module.sentences().get(function.getKey()) + " |\n")
                .collect(joining(
                        "",
                        "\n## " + module.prefix() + "\n\nNamespace: `" + module.namespace()
                                + "`\n\n| Function | Description |\n|---|---|\n",
                        ""));
    }

    private String declarations(Summaries.Module module) {
        StringBuilder body = new StringBuilder();
        for (Signature function : functions.get(module.namespace())) {
            function.arities()
                    .forEach(arity -> body.append("\n(:~ %s :)\ndeclare function %s:%s(%s) as %s external;\n"
                            .formatted(
                                    module.sentences().get(function.name()),
                                    module.prefix(),
                                    function.name(),
                                    function.parameters().stream()
                                            .limit(arity)
                                            .map(one -> "$" + one.name() + " as " + standard(one.type()))
                                            .collect(joining(", ")),
                                    standard(function.result()))));
        }
        return "(:~ Generated, for editors. xqrest has these functions built in. :)\nmodule namespace %s = \"%s\";\n%s%s"
                .formatted(
                        module.prefix(),
                        module.namespace(),
                        new TreeMap<>(TYPE_PREFIXES)
                                .entrySet().stream()
                                        .filter(prefix -> !prefix.getKey().equals(module.prefix())
                                                && body.indexOf("element(" + prefix.getKey() + ":") >= 0)
                                        .map(prefix -> "declare namespace " + prefix.getKey() + " = \""
                                                + prefix.getValue() + "\";\n")
                                        .collect(joining()),
                        body);
    }

    private static String standard(String type) {
        return type.replace("map:map", "item()").replace("cts:query", "element()");
    }

    private static void assertCurrent(Path folder, Map<String, String> files) throws IOException {
        if (Boolean.getBoolean("reference.write")) {
            FileSystemUtils.deleteRecursively(folder);
            for (Map.Entry<String, String> file : files.entrySet()) {
                Files.writeString(Files.createDirectories(folder).resolve(file.getKey()), file.getValue());
            }
        }
        assertThat(folder.toFile().list()).containsExactlyInAnyOrderElementsOf(files.keySet());
        files.forEach((name, text) -> assertThat(folder.resolve(name))
                .as("Run this test with -Dreference.write")
                .usingCharset(StandardCharsets.UTF_8)
                .hasContent(text));
    }
}
