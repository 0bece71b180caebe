package io.github.xqrest.reference;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the README and the pages under {@code docs}. A page is named by its path from the top of the repository. */
final class Manual {
    static final Path REPOSITORY = Path.of("..");

    private static final Pattern OPENING_FENCE = Pattern.compile("(\\s*)(`{3,}|~{3,})\\s*(.*)");

    /** A fenced code block, with the number of the line that opens it. */
    record Block(String language, String text, int line) {}

    /** A page, split into its code blocks and the text around them. */
    record Page(List<Block> blocks, String prose) {}

    private Manual() {}

    static List<String> pages() throws IOException {
        try (Stream<Path> files = Files.walk(REPOSITORY.resolve("docs"))) {
            return Stream.concat(
                            Stream.of("README.md"),
                            files.map(file -> REPOSITORY
                                            .relativize(file)
                                            .toString()
                                            .replace('\\', '/'))
                                    .filter(name -> name.endsWith(".md"))
                                    .sorted())
                    .toList();
        }
    }

    /** Finds every fenced block, also an indented block in a list, so that no example escapes the tests. */
    static Page read(String page) throws IOException {
        List<String> lines = Files.readAllLines(REPOSITORY.resolve(page));
        List<Block> blocks = new ArrayList<>();
        StringBuilder prose = new StringBuilder();
        int next = 0;
        while (next < lines.size()) {
            String line = lines.get(next++);
            Matcher fence = OPENING_FENCE.matcher(line);
            if (!fence.matches()) {
                prose.append(line).append('\n');
                continue;
            }
            int length = lines.subList(next, lines.size()).indexOf(fence.group(1) + fence.group(2));
            if (length < 0) {
                throw new AssertionError(page + ", line " + next + ": the code block is not closed.");
            }
            String text = String.join("\n", lines.subList(next, next + length));
            blocks.add(new Block(fence.group(3), text.indent(-fence.group(1).length()), next));
            next += length + 1;
        }
        return new Page(blocks, prose.toString());
    }
}
