package io.github.xqrest.restapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.springframework.core.io.ClassPathResource;

/** A command that writes a working skeleton: {@code extension|transform|xslt|module NAME [FOLDER]}. It never overwrites. */
public final class Scaffold {
    private static final Map<String, String> TARGETS = Map.of(
            "extension", "rest-api/ext/%s.xqy",
            "transform", "rest-api/transforms/%s.xqy",
            "xslt", "rest-api/transforms/%s.xslt",
            "module", "%s.xqm");
    private static final String USAGE =
            "Usage: extension|transform|xslt|module NAME [FOLDER]. NAME has letters, digits and hyphens; FOLDER is src/main/resources/xquery unless given.";

    private Scaffold() {}

    public static void main(String[] arguments) throws IOException {
        try {
            // Spring Boot's plugin adds options of its own.
            System.out.println("Wrote "
                    + write(Arrays.stream(arguments)
                            .filter(argument -> !argument.startsWith("--"))
                            .toList()));
        } catch (IllegalArgumentException refused) {
            System.err.println(refused.getMessage());
            System.exit(1);
        }
    }

    static Path write(List<String> arguments) throws IOException {
        if (arguments.size() < 2
                || arguments.size() > 3
                || !TARGETS.containsKey(arguments.get(0))
                || !arguments.get(1).matches("[A-Za-z][\\w-]*")) {
            throw new IllegalArgumentException(USAGE);
        }
        String name = arguments.get(1);
        Path file = Path.of(arguments.size() > 2 ? arguments.get(2) : "src/main/resources/xquery")
                .resolve(TARGETS.get(arguments.get(0)).formatted(name));
        String skeleton =
                new ClassPathResource(arguments.get(0) + ".skeleton", Scaffold.class).getContentAsString(UTF_8);
        Files.createDirectories(file.toAbsolutePath().getParent());
        try {
            return Files.writeString(file, skeleton.replace("NAME", name), StandardOpenOption.CREATE_NEW);
        } catch (FileAlreadyExistsException exists) {
            throw new IllegalArgumentException(file + " exists already, and was left as it is.", exists);
        }
    }
}
