package io.github.xqrest.reference;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** The files that a reader has, after copying the code blocks of a page in turn. */
final class Project {
    private static final String MODULE_ROOT = "src/main/resources/xquery/";
    private static final String TEST_ROOT = "src/test/resources/xquery/";
    private static final Pattern FILE_NAME = Pattern.compile("^(?:\\(:|//|#|<!--) ([\\w/.-]+\\.\\w+)");
    private static final Pattern WHOLE_MODULE = Pattern.compile("(?m)^(module namespace|xquery version) ");
    private static final Pattern DECLARATION = Pattern.compile("(?m)^declare ");
    private static final Pattern FUNCTION = Pattern.compile("function [\\w:-]+\\(");

    private final Path folder = Server.temporaryFolder();
    private Path module;

    /**
     * A block that names a file is that file, and a whole module is saved as it is printed. Declarations go into the
     * last library that the page has named, in place of a function of the same name. An expression gets a module of its own.
     */
    void copy(Manual.Block block) throws IOException {
        String text = block.text();
        boolean isXquery = block.language().equals("xquery");
        String unnamed = MODULE_ROOT + "line-" + block.line() + ".xqm";
        Matcher name = FILE_NAME.matcher(text);
        if (name.find()) {
            Path file = write(name.group(1), text);
            if (isXquery) {
                assertThat(name.group(1))
                        .as("XQuery is compiled only in the module root")
                        .matches("(" + MODULE_ROOT + "|" + TEST_ROOT + ").*\\.xq[my]");
                module = WHOLE_MODULE.matcher(text).find() ? file : module;
            }
        } else if (isXquery && WHOLE_MODULE.matcher(text).find()) {
            write(unnamed, text);
        } else if (isXquery && DECLARATION.matcher(text).find()) {
            declare(text);
        } else if (isXquery) {
            write(
                    unnamed,
                    "module namespace example = 'urn:line:%d'; declare function example:run() { %s };"
                            .formatted(block.line(), text));
        }
    }

    private void declare(String declarations) throws IOException {
        if (module == null) {
            module = write(MODULE_ROOT + "app.xqm", "module namespace app = 'urn:app';\n");
        }
        List<String> heads =
                FUNCTION.matcher(declarations).results().map(MatchResult::group).toList();
        Files.writeString(
                module,
                Stream.of(Files.readString(module).split("(?m)(?=^declare )"))
                        .filter(declaration -> heads.stream().noneMatch(declaration::contains))
                        .collect(Collectors.joining("", "", declarations)));
    }

    private Path write(String path, String text) throws IOException {
        Path file = folder.resolve(path);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, text);
    }

    /** Returns the files of the module root, as path and content in turn. */
    String[] moduleRoot() throws IOException {
        List<String> pathsAndContents = new ArrayList<>();
        for (Path root : Stream.of(MODULE_ROOT, TEST_ROOT)
                .map(folder::resolve)
                .filter(Files::exists)
                .toList()) {
            try (Stream<Path> files = Files.walk(root)) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    pathsAndContents.add(root.relativize(file).toString());
                    pathsAndContents.add(Files.readString(file));
                }
            }
        }
        return pathsAndContents.toArray(String[]::new);
    }

    Path folder() {
        return folder;
    }

    URLClassLoader build() throws IOException {
        Path classes = Files.createDirectories(folder.resolve("classes"));
        try (Stream<Path> files = Files.walk(folder)) {
            List<String> sources = files.map(Path::toString)
                    .filter(file -> file.endsWith(".java"))
                    .toList();
            if (!sources.isEmpty()) {
                assertThat(ToolProvider.getSystemJavaCompiler()
                                .run(
                                        null,
                                        null,
                                        null,
                                        Stream.concat(
                                                        Stream.of(
                                                                "-proc:none",
                                                                "-cp",
                                                                System.getProperty("java.class.path"),
                                                                "-d",
                                                                classes.toString()),
                                                        sources.stream())
                                                .toArray(String[]::new)))
                        .isZero();
            }
        }
        return new URLClassLoader(
                new URL[] {
                    classes.toUri().toURL(),
                    folder.resolve("src/test/resources").toUri().toURL(),
                    folder.resolve("src/main/resources").toUri().toURL()
                },
                getClass().getClassLoader());
    }
}
