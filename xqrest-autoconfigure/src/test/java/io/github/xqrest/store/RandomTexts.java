package io.github.xqrest.store;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Random documents in which markup runs through words, and random searches of them in each notation. */
final class RandomTexts {
    static final String CONFIGURATION = """
            db:put('db', <collection xmlns='http://exist-db.org/collection-config/1.0'><index><lucene>
              <text qname='p'><inline qname='hi'/><ignore qname='note'/></text><text qname='l'/>
            </lucene></index></collection>, 'system/config/s/collection.xconf')""";

    private static final List<String> WORDS =
            List.of("ab", "cd", "abcd", "Ab", "Haus", "Häuser", "schön", "schon", "ab\u200Ccd", "東京", "rare");

    private final Random random;

    RandomTexts(Random random) {
        this.random = random;
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String word() {
        return WORDS.get(Math.min(random.nextInt(WORDS.size()), random.nextInt(WORDS.size() + 3)));
    }

    private String several(int most, Supplier<String> part) {
        return Stream.generate(part).limit(1 + random.nextInt(most)).collect(joining());
    }

    private String text() {
        return several(
                6,
                () -> pick(
                                "%s ",
                                "%s ",
                                "%s ",
                                "%s, ",
                                "%s",
                                "<hi>%s</hi>",
                                "<hi>%s</hi> ",
                                "<note>%s</note> ",
                                "%s<lb break='no'/>")
                        .formatted(word()));
    }

    /** Returns an expression that stores a document. Some are large enough to be paged. */
    String put() {
        String body = several(
                5,
                () -> random.nextBoolean()
                        ? "<p>" + text() + "</p>"
                        : "<lg>" + several(3, () -> "<l>" + text() + "</l>") + "</lg>");
        String filler = random.nextBoolean() ? "" : "<filler>{ (1 to 6000) ! 'filler' }</filler>";
        return "db:put('s', parse-xml(\"<t>" + body + "</t>\")/* ! <t>{ node() }" + filler + "</t>, '"
                + random.nextInt(25) + ".xml')";
    }

    String delete() {
        return "db:delete('s', '" + random.nextInt(25) + ".xml')";
    }

    private String selection() {
        return pick(
                        "'%s'",
                        "'%s %s'",
                        "'%s %s %s'",
                        "'%s' ftand '%s'",
                        "'%s' ftor '%s %s'",
                        "'%s' ftand ftnot '%s'",
                        "ftnot '%s'",
                        "'%s' not in '%1$s %s'",
                        "'%s' ftand '%s' window 3 words",
                        "'%s' ftand '%s' ordered distance at most 1 words",
                        "'%s' occurs at least 2 times",
                        "'%s' at start",
                        "'%s %s' using case sensitive using diacritics sensitive",
                        "'%s %s' using stemming using language 'de'",
                        "'%s.* %s' using wildcards",
                        "'%s' using fuzzy",
                        "'%s the %s' using stop words ('the')",
                        "'%s %s' without content .//note")
                .formatted(word(), word(), word());
    }

    private String cts() {
        return pick(
                        "'%s'",
                        "'%s %s'",
                        "cts:and-not-query('%s', '%s')",
                        "cts:near-query(('%s', '%s'), 2)",
                        "cts:word-query('%s*', 'wildcarded')",
                        "cts:word-query('%s', 'case-sensitive')",
                        "cts:element-word-query(xs:QName('l'), '%s %s')",
                        "cts:element-query(xs:QName('lg'), cts:and-query(('%s', '%s')))")
                .formatted(word(), word());
    }

    /** Returns an expression for the hits of a search, each as its document and its path. */
    String search() {
        String nodes = "collection('s')" + pick("", "/t", "//p", "//p", "//l", "//hi", "//lg", "//(l|hi)");
        String search = switch (random.nextInt(8)) {
            case 0, 1, 2 -> nodes + "[. contains text " + selection() + "]";
            case 3 -> "collection('s')//" + pick("p", "l") + "[text() contains text " + selection() + "]";
            case 4 -> "ft:search('s', '" + word() + pick("", " " + word()) + "')";
            case 5 ->
                "collection('s')//" + pick("p", "l") + "[ft:query(., '"
                        + pick("%s", "%s AND %s", "\"%s %s\"", "\"%s %s\"~2", "%s -%s", "ab*")
                                .formatted(word(), word()) + "')]";
            default -> "cts:search(" + nodes + ", " + cts() + ")";
        };
        return "string-join(sort(" + search + " ! (db:path(.) || path())), ' ')";
    }
}
