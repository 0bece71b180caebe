package io.github.xqrest.store;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Documents and queries from few names and values, so that they meet often and in every awkward way. */
final class RandomQueries {
    /** Where the collection stands in a query. */
    static final String SOURCE = "SOURCE";

    private static final String LONG = "x".repeat(1100);
    private static final List<String> TEXTS =
            List.of("a", "A", " a", "a b", "b  1&#9;a", "b", "", "é", "1", "01", "2020-01-01", LONG + "1", LONG + "2");
    private static final List<String> NUMBERS =
            List.of("1", "01", "1.0", " 2 ", "-0", "0", "0.1", "1e1", "10", "-3", "INF", "NaN", "9007199254740993");
    private static final List<String> DATES = List.of(
            "2020-01-01",
            "2020-01-01Z",
            "2020-01-01+14:00",
            "2020-01-02-10:00",
            "2020-01-02",
            "2021-06-30",
            "-0044-03-15");

    private final Random random;

    RandomQueries(long seed) {
        this.random = new Random(seed);
    }

    String one(String... choices) {
        return one(List.of(choices));
    }

    private String one(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String some(int most, Supplier<String> part) {
        return Stream.generate(part).limit(random.nextInt(most + 1)).collect(joining());
    }

    /** Some are large enough for an index in memory, and half of those to be paged. */
    String document() {
        String root = one("o", "o", "o", "p", "n:o");
        String filler = random.nextInt(12) == 0
                ? some(40, this::item) + "<i><f/></i>".repeat(random.nextBoolean() ? 400 : 3200)
                : "";
        return "<%s xmlns:n='urn:n' %s>%s%s</%s>".formatted(root, attributes(), content(), filler, root);
    }

    private String item() {
        return "<i %s>%s</i>".formatted(attributes(), random.nextInt(4) == 0 ? content() : fields());
    }

    private String attributes() {
        return some(1, () -> " t='" + one(TEXTS) + "'")
                + some(1, () -> " n:t='" + one(TEXTS) + "'")
                + some(1, () -> " v='" + one(NUMBERS) + "'")
                + some(1, () -> " xml:id='k" + random.nextInt(30) + "'");
    }

    private String fields() {
        return some(2, () -> "<t>" + one(TEXTS) + one("", "", "", "<b/>a") + "</t>")
                + some(1, () -> "<n:t>" + one(TEXTS) + "</n:t>")
                + some(2, () -> "<v>" + one(NUMBERS) + "</v>")
                + some(2, () -> "<d>" + one(DATES) + "</d>");
    }

    private String content() {
        return fields() + some(3, this::item);
    }

    private String comparison(String node) {
        String down = node
                + one(
                        "",
                        "",
                        "",
                        "i/",
                        "i[1]/",
                        "descendant::i/",
                        "*/",
                        "i[t]/",
                        "../",
                        "(i | i/i)/",
                        "(., i)/",
                        "(i, t)/");
        String operator = one("=", "=", "=", "=", "<", "<=", ">", ">=", "!=");
        String text = one(
                "'" + one(TEXTS) + "'",
                "xs:untypedAtomic('" + one(TEXTS) + "')",
                "('a', '" + one(TEXTS) + "')",
                "$key",
                "$keys",
                "()");
        String number = one(
                "1",
                "0",
                "2",
                "0.1",
                "1e1",
                "xs:float(0.1)",
                "(-3, 10)",
                "(0 to 2)",
                "9007199254740992",
                "number('x')",
                "1 div 0e0");
        String date = "xs:date('" + one(DATES) + "')";
        return switch (random.nextInt(14)) {
            case 12, 13 -> tokens(node, down, text);
            case 0, 1, 2 ->
                down + one("@t", "@n:t", "t", "n:t", "*:t", "t/text()", "descendant::t", "t/string()", "v") + " "
                        + operator + " " + text;
            case 3 -> text + " " + operator + " " + down + one("@t", "t", "t[2]");
            case 4 ->
                one(node + "@t", "string(" + node + "@t)", "data(" + node + "t[1])", "lower-case(" + node + "@t)")
                        + one(" eq ", " lt ", " ge ")
                        + one("$key", "''", "'a'");
            case 5 -> down + one("@v", "v", "v/text()") + " " + operator + " " + number;
            case 6 -> one("number(", "xs:double(", "xs:float(") + node + "@v) " + operator + " " + number;
            case 7 -> down + "d " + operator + " " + date;
            case 8 ->
                one(
                                "%1$sv >= 1 and %1$sv < 2",
                                "%1$s@v > 0 and %1$s@v <= 10",
                                "%1$si/@v > 1 and %1$si/@v < 1",
                                "%1$sd > xs:date('2020-01-01') and %1$sd < xs:date('2020-01-03')",
                                "%1$sv[. > 0][. < 3]")
                        .formatted(node);
            case 9 ->
                one(
                                "%si[@t = %s]",
                                "(some $i in %si satisfies $i/t = %s)",
                                "(every $i in %si satisfies $i/t = %s)",
                                "not(%s@t != %s)",
                                "%st[. = %s]")
                        .formatted(node, text);
            case 10 ->
                one(
                        node + "@t = " + node + "t",
                        node + "@t = doc('c/1.xml')//t",
                        "(let $k := doc('c/2.xml')//@t return " + node + "t = $k)",
                        node + "id('k3')",
                        "$key = 'a'",
                        "empty($keys)",
                        node + "(t | @t) = $key",
                        node + "(t, i/t) = $key",
                        node + "(@t, i/@t) = $key",
                        "(let $s := string(" + node + "@t) return $s eq $key and $s ne 'b')",
                        "(let $s := " + node + "v ! number() return $s > 0 and $s < 1)");
            default -> "not(" + comparison(node) + ")";
        };
    }

    private String tokens(String node, String down, String text) {
        return one(
                        "tokenize(%1$s@t) = %3$s",
                        "tokenize(%1$s@t, ' ') = %3$s",
                        "tokenize(%1$s@t, '\\s+') = %3$s",
                        "tokenize(%1$s@t, 'b') = %3$s",
                        "tokenize(%1$s@t) > %3$s",
                        "tokenize(normalize-space(%1$s@t), ' ') = %3$s",
                        "%2$st/tokenize(.) = %3$s",
                        "%2$st ! tokenize(.)[1] = %3$s",
                        "(some $token in tokenize(%1$s@t) satisfies $token = %3$s)",
                        "contains-token(%2$st, $key)",
                        "contains-token(%2$s@t, ' a ')",
                        "contains-token(%2$s@t, 'a', 'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive')")
                .formatted(node, down, text);
    }

    private String test(String node) {
        return random.nextInt(3) > 0
                ? comparison(node)
                : "(" + test(node) + one(" and ", " or ") + comparison(node) + ")";
    }

    /** An expression for nodes, which may use {@code $key} and {@code $keys}. */
    String query() {
        String steps = one("/o", "/o", "/n:o", "/*", "//i", "/o/i", "/*/descendant-or-self::i", "/o//i/i");
        String path = random.nextInt(12) > 0
                ? SOURCE + steps
                : "(" + SOURCE + "/p" + one(", ", " | ", " except ") + SOURCE + steps + ")";
        return switch (random.nextInt(14)) {
            case 0, 1, 2 ->
                path + "[" + test("") + "]"
                        + one("", "", "/i", "[1]", "/@t", "/..", "[" + test("") + "]/i[" + test("") + "]");
            case 3 -> path + one("[2]", "[last()]", "[position() < 3]") + "[" + test("") + "]";
            case 4 ->
                "(" + path + ")" + one("[", "[position() > 5][", "[position() < 20 and ") + test("") + "]"
                        + one("", "[2]");
            case 5 ->
                "for $x " + one("", "", "at $n ") + "in " + path + " where " + test("$x/")
                        + one("", " order by string($x/@t)") + " return $x";
            case 6 ->
                "for $x in " + path + " let $t := $x/t " + one("", "count $n ") + "where $t = $keys and " + test("$x/")
                        + " return ($x, $t)";
            case 7 ->
                "for $x in " + path + " return if (" + test("$x/") + ") then $x else "
                        + one("()", "$x/i[" + test("") + "]");
            case 8 ->
                "let $all as element()* := " + path + " return ($all[" + test("") + "], $all/i[" + test("")
                        + "], $all[3])";
            case 9 -> "local:within(" + path + ")[" + test("") + "]";
            case 10 -> "for $x in (" + SOURCE + "/p)[position() < 4], $y in " + path + " where $y/@t = $x/t return $y";
            case 11 ->
                SOURCE
                        + one(
                                "[*/" + one("@t", "t") + " = $keys]",
                                "/id('k1 k2')",
                                "//id('k4')",
                                " ! *[" + test("") + "]",
                                "//@t[. = $key]",
                                "//t[. = $key]");
            case 12 ->
                one(
                                "subsequence(%s, 7, 5)",
                                "reverse(%s)[position() < 4]",
                                "(%s)[9]",
                                "(%s)[last()]",
                                "tail(%s)[2]",
                                "text { count(%s) }")
                        .formatted(one(path, SOURCE));
            default -> path + "[doc-available('none') or " + test("") + "]";
        };
    }

    String keys() {
        return "let $key := '%s' let $keys := ($key, '%s') ".formatted(one(TEXTS), one(TEXTS));
    }

    /** One that takes effect at once. */
    String write() {
        String uri = "'/" + one("c", "c", "c", "c/sub", "elsewhere") + "/" + (3 + random.nextInt(70)) + ".xml'";
        return switch (random.nextInt(5)) {
            case 0 -> "(if (doc-available(" + uri + ")) then xdmp:document-delete(" + uri + ") else ())";
            case 1 -> "xdmp:document-insert(" + uri + ", " + document() + ", (), " + one("'c'", "'other'") + ")";
            default -> "xdmp:document-insert(" + uri + ", " + document() + ")";
        };
    }
}
