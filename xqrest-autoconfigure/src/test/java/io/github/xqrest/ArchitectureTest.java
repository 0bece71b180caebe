package io.github.xqrest;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.web.ErrorResponse;

@Slow
class ArchitectureTest {
    private static final String ROOT = "io.github.xqrest.";
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.github.xqrest");
    private static final List<String> FRONT_END = List.of("application", "functions.web", "search", "views");
    /** Lower these two when a change allows it, and never raise them. */
    private static final int LARGEST_CYCLE = 5;

    private static final int FILES_IN_CYCLES = 34;

    private static final List<String> OBSERVER = List.of("web", "store");

    /** What each package may use, and through those whatever they may. Only autoconfigure may use all. */
    private static final Map<String, List<String>> MAY_USE = Map.ofEntries(
            Map.entry("engine.limits", List.of()),
            Map.entry("compatibility", List.of()),
            Map.entry("engine", List.of("engine.limits", "compatibility")),
            Map.entry("packages", List.of("client")),
            Map.entry("engine.paged", List.of("engine")),
            Map.entry("engine.xml", List.of("engine.paged")),
            Map.entry("engine.resources", List.of("engine.xml")),
            Map.entry("engine.update", List.of("engine.resources")),
            Map.entry("engine.syntax", List.of("engine.update", "fulltext")),
            Map.entry("engine.marklogic", List.of("engine.syntax")),
            Map.entry("engine.effects", List.of("engine.syntax")),
            Map.entry("engine.index", List.of("engine.effects")),
            Map.entry("engine.language", List.of("engine")),
            Map.entry("engine.compile", List.of("engine.index", "engine.language")),
            Map.entry("content", List.of("engine.compile", "engine.marklogic")),
            Map.entry("work", List.of("engine.compile")),
            Map.entry("exchange", List.of("content", "work")),
            Map.entry("routing", List.of("exchange")),
            Map.entry("application", List.of("routing")),
            Map.entry("transaction", List.of("content", "work")),
            Map.entry("fulltext", List.of("engine.xml")),
            Map.entry("fulltext.exist", List.of("fulltext")),
            Map.entry("store", List.of("content", "work", "fulltext.exist")),
            Map.entry("store.sql", List.of("store", "transaction")),
            Map.entry("store.isolation", List.of("store.sql")),
            Map.entry("store.index", List.of("store.isolation")),
            Map.entry("store.local", List.of("store")),
            Map.entry("store.documents", List.of("store.index", "store.local")),
            Map.entry("store.fulltext", List.of("store.documents")),
            Map.entry("store.query", List.of("store.fulltext")),
            Map.entry("store.collections", List.of("store.query")),
            Map.entry("store.jdbc", List.of("store.collections")),
            Map.entry("search", List.of("store")),
            Map.entry("web", List.of("application")),
            Map.entry("functions", List.of("store", "transaction")),
            Map.entry("functions.web", List.of("functions", "exchange")),
            Map.entry("functions.expath", List.of("functions")),
            Map.entry("functions.text", List.of("functions")),
            Map.entry("functions.http", List.of("functions")),
            Map.entry("functions.validation", List.of("engine.compile")),
            Map.entry("jobs.queue", List.of("functions", "exchange")),
            Map.entry("functions.common", List.of("functions.http", "functions.web", "jobs.queue")),
            Map.entry(
                    "functions.basex",
                    List.of("functions.common", "functions.expath", "functions.text", "functions.validation")),
            Map.entry("functions.marklogic", List.of("functions.common", "search")),
            Map.entry("functions.exist", List.of("functions.common", "functions.text")),
            Map.entry("views", List.of("exchange")),
            Map.entry("restxq", FRONT_END),
            Map.entry("rewrite", FRONT_END),
            Map.entry("xquerrail", FRONT_END),
            Map.entry("roxy", FRONT_END),
            Map.entry("restapi", FRONT_END),
            Map.entry("openapi", OBSERVER),
            Map.entry("client", List.of("application", "functions")),
            Map.entry("jobs", List.of("packages", "jobs.queue")),
            Map.entry("actuate", List.of("openapi", "jobs")),
            Map.entry("test", List.of("functions.common", "jobs")));

    private static Stream<String> reach(String name) {
        return Stream.concat(Stream.of(name), MAY_USE.get(name).stream().flatMap(ArchitectureTest::reach));
    }

    private static String packageOf(JavaClass type) {
        return type.getPackageName().substring(ROOT.length());
    }

    @Test
    void packagesUseOnlyThoseBelowThem() {
        assertThat(CLASSES).isNotEmpty();
        for (JavaClass type : CLASSES) {
            if (!packageOf(type).equals("autoconfigure")) {
                assertThat(type.getDirectDependenciesFromSelf().stream()
                                .map(use -> use.getTargetClass().getBaseComponentType())
                                .filter(used -> used.getName().startsWith(ROOT))
                                .map(ArchitectureTest::packageOf))
                        .as(type.getName())
                        .isSubsetOf(reach(packageOf(type)).toList());
            }
        }
    }

    @Test
    void onlyTheEngineTouchesSaxonsParserAndExpressions() {
        noClasses()
                .that()
                .resideOutsideOfPackage(ROOT + "engine..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("net.sf.saxon.expr..", "net.sf.saxon.query..")
                .check(CLASSES);
    }

    @Test
    void theEngineAndTheStoreKnowNoServlets() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        ROOT + "engine..",
                        ROOT + "content",
                        ROOT + "work",
                        ROOT + "transaction",
                        ROOT + "store..",
                        ROOT + "search")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta.servlet..", "org.springframework.web.servlet..")
                .check(CLASSES);
    }

    @Test
    void theStoreAndTransactionsThrowNoHttpExceptions() {
        noClasses()
                .that()
                .resideInAnyPackage(ROOT + "work", ROOT + "transaction", ROOT + "store..")
                .should()
                .dependOnClassesThat()
                .areAssignableTo(ErrorResponse.class)
                .check(CLASSES);
    }

    @Test
    void onlyAutoconfigureSeesBehindTheStoresInterfaces() {
        noClasses()
                .that()
                .resideOutsideOfPackages(ROOT + "store.*", ROOT + "autoconfigure")
                .should()
                .dependOnClassesThat()
                .resideInAPackage(ROOT + "store.*")
                .check(CLASSES);
    }

    /** Libraries declare their special forms. Only MarkLogic's dialect, eXist's file layout and the table of missing features name a vendor. */
    @Test
    void theCompilerKnowsNoVendorsFunctions() throws IOException {
        Path engine = Path.of("src/main/java/io/github/xqrest/engine");
        List<String> naming = new ArrayList<>();
        try (Stream<Path> files = Files.walk(engine)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                if (!file.startsWith(engine.resolve("marklogic"))
                        && !file.startsWith(engine.resolve("resources"))
                        && Files.readString(file)
                                .matches("(?s).*Namespaces\\.(XDMP\\b|CTS|basex\\(|exist\\(\"\\w).*")) {
                    naming.add(file.getFileName().toString());
                }
            }
        }
        assertThat(naming).containsExactly("Unsupported.java");
    }

    @Test
    void fewFilesDependOnEachOtherInACircle() {
        Map<String, Set<String>> uses = new TreeMap<>();
        for (JavaClass type : CLASSES) {
            type.getDirectDependenciesFromSelf().stream()
                    .map(use -> fileOf(use.getTargetClass().getBaseComponentType()))
                    .filter(used -> used.startsWith(ROOT) && !used.equals(fileOf(type)))
                    .forEach(uses.computeIfAbsent(fileOf(type), file -> new HashSet<>())::add);
        }
        Map<String, Set<String>> reached = new HashMap<>();
        uses.keySet().forEach(file -> reached.put(file, reachedFrom(file, uses, new TreeSet<>())));
        List<List<String>> cycles = uses.keySet().stream()
                .map(file -> reached.get(file).stream()
                        .filter(other -> reached.get(other).contains(file))
                        .toList())
                .filter(cycle -> !cycle.isEmpty())
                .distinct()
                .toList();
        assertThat(cycles).allSatisfy(cycle -> assertThat(cycle).hasSizeLessThanOrEqualTo(LARGEST_CYCLE));
        assertThat(cycles.stream().flatMap(List::stream)).as("%s", cycles).hasSizeLessThanOrEqualTo(FILES_IN_CYCLES);
    }

    private static String fileOf(JavaClass type) {
        return type.getName().replaceFirst("\\$.*", "");
    }

    private static Set<String> reachedFrom(String file, Map<String, Set<String>> uses, Set<String> reached) {
        uses.get(file).stream().filter(reached::add).forEach(used -> reachedFrom(used, uses, reached));
        return reached;
    }
}
