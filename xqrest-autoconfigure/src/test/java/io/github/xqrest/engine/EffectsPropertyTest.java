package io.github.xqrest.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.Engine;
import io.github.xqrest.engine.limits.Watchdog;
import io.github.xqrest.engine.marklogic.MarkLogicDialect;
import io.github.xqrest.engine.resources.ModuleRoots;
import io.github.xqrest.fulltext.TextSettings;
import io.github.xqrest.support.Patience;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.core.io.FileSystemResource;

/**
 * Generates nestings of XQuery's forms around a logging effect, together with the log that evaluating them as written
 * gives. Every generated expression has the value 1, so that any can stand in any place.
 */
class EffectsPropertyTest {
    private static final int PROGRAMS = 1500;

    /** Each {@code #} is a subexpression. The digits say which of them run, how often and in what order. */
    private static final List<String> FORMS = List.of(
            "0 let $_ := # return 1",
            "01 let $a := # let $b := # return ($b, $a)[1]",
            "01 let $a as xs:integer := # return #",
            "01 (#, #)[1]",
            "01 head((#, #))",
            "01 (# * #)",
            "0 count(#)",
            "0 xs:integer(exists(#))",
            "0 xs:integer((#) instance of item()*)",
            "0 (if (#) then 1 else 1)",
            "01 (if (#) then # else #)",
            "02 (if (# = 0) then # else #)",
            "01 xs:integer(# and #)",
            "0 xs:integer(# or #)",
            "0 xs:integer(not(# and false()))",
            "0 xs:integer(not(() = #))",
            "0 ((() + #), 1)[1]",
            "000 (for $i in 1 to 3 return #)[1]",
            "011 (for $i in (#, 2) return #)[last()]",
            "0101 (for $i at $p in 1 to 2 let $_ := # return #)[1]",
            "0011 (for $i in 1 to 2 let $_ := # order by $i descending return #)[1]",
            "00 (for $i in 1 to 2 order by # return 1)[1]",
            "001 (for $i in 1 to 2 let $_ := # group by $k := 1 return #)",
            "001 (for $i in 1 to 2 let $_ := # where $i = 2 return #)",
            "00 (for $i in 1 to 2 where # = 0 return 1, 1)[1]",
            "00 (for $i in 1 to 2 let $_ := # where false() return 1, 1)[1]",
            "0110111 (let $_ := # for $i in 1 to 2 let $x := # return $x, let $_ := #0 for $i in 1 to 3 count $c return #1)[1]",
            "00 (for tumbling window $w in 1 to 4 start at $s when $s mod 2 = 1 return #)[1]",
            "0 (for $i allowing empty in () return #)",
            "00 ((1, 2) ! #)[1]",
            "00 count((1, 2)[# = 1]) - 1",
            "00 (<a><b/><b/></a>/b/(#))[1]",
            "00 xs:integer(every $i in 1 to 2 satisfies #)",
            "0 xs:integer(some $i in 1 to 2 satisfies #)",
            "01 count(<a b='{#}'>{#}</a>)",
            "012 count(<a><b>{#}</b>{#}<c>{#}</c></a>/b)",
            "01 count(element { 'e' || # } { # })",
            "01 count(attribute { 'e' || # } { # })",
            "01 count((text { # }, comment { # })[1])",
            "01 map { 'a': #, 'b': # }?a",
            "01 [#, #](1)",
            "01 array { #, # }?2",
            "01 string-length(substring(# || #, 2))",
            "01 switch (#) case 1 return # default return #",
            "01 typeswitch (#) case xs:integer return # default return #",
            "02 try { #, error(), # } catch * { # }",
            "0 try { # } catch * { # }",
            "01 local:ignore(#, #)",
            "0 lib:ignore(#)",
            "00 lib:twice(function() { # })",
            "0 (let $f := function() { # } let $_ := $f() return 1)",
            " (let $f := function() { # } return 1)",
            "10 (let $f := function($x) { # } let $_ := $f(#) return 1)",
            "01 (let $f := local:ignore(#, ?) return $f(#))",
            "00 for-each(1 to 2, function($i) { # })[1]",
            "00 fold-left(1 to 2, 1, function($a, $i) { # })",
            "00 count(filter(1 to 2, function($i) { # = 1 })[1])",
            "00 (let $_ := map:for-each(map { 1: 1, 2: 2 }, function($k, $v) { # }) return 1)",
            "000 local:repeat(3, function() { # })",
            "0 (# => local:ignore(1))");

    private static final List<String> LEAVES = List.of(
            "log:add(%d)",
            "local:note(%d)",
            "lib:note(%d)",
            "log:add#1(%d)",
            "lib:typed(%d)",
            "(log:void(%d), 1)",
            "apply(log:add#1, [%d])");

    private static final String PROLOG = """
            import module namespace lib = 'urn:lib' at 'lib.xqm';
            declare namespace log = 'urn:log';
            declare function local:note($n) { let $_ := lib:note($n) return 1 };
            declare function local:ignore($a, $b) { 1 };
            declare function local:repeat($n, $f) { if ($n = 0) then 1 else let $_ := $f() return local:repeat($n - 1, $f) };
            """;

    private static final String LIBRARY = """
            module namespace lib = 'urn:lib';
            declare namespace log = 'urn:log';
            declare function lib:note($n) { (log:add($n), 1)[2] };
            declare function lib:typed($n as xs:integer) as xs:integer { log:add($n) };
            declare function lib:ignore($a) { 1 };
            declare function lib:twice($f) { let $_ := for $i in 1 to 2 return $f() return 1 };
            """;

    private record Generated(String text, List<Integer> log) {}

    private final List<Integer> log = new ArrayList<>();
    private final Watchdog watchdog = new Watchdog();
    private Engine engine;
    private Codebase codebase;

    @BeforeEach
    void start(@TempDir Path root) throws IOException {
        Files.writeString(root.resolve("lib.xqm"), LIBRARY);
        engine = new Engine(
                new Engine.Settings(
                        new ModuleRoots(List.of(new FileSystemResource(root))),
                        List.of(),
                        List.of(),
                        Patience.FOR_A_QUERY,
                        100,
                        new MarkLogicDialect(),
                        Profile.NONE,
                        null,
                        true,
                        configuration -> {},
                        TextSettings.DEFAULT),
                watchdog);
        engine.functions()
                .register(new Library("urn:log")
                        .effect(
                                "add($n as xs:integer) as xs:integer",
                                call -> Values.integer(log.add(call.integer(0, 0)) ? 1 : 0))
                        .action("void($n as xs:integer)", call -> log.add(call.integer(0, 0)))
                        .effect("size() as xs:integer", call -> Values.integer(log.size())));
        codebase = new Codebase(engine);
    }

    @AfterEach
    void stop() {
        watchdog.close();
    }

    private static Generated generate(Random random, int depth, AtomicInteger ids) {
        if (depth == 0 || random.nextInt(8) == 0) {
            int id = ids.incrementAndGet();
            return random.nextInt(5) == 0
                    ? new Generated("1", List.of())
                    : new Generated(LEAVES.get(random.nextInt(LEAVES.size())).formatted(id), List.of(id));
        }
        String[] form = FORMS.get(random.nextInt(FORMS.size())).split(" ", 2);
        List<Generated> parts = new ArrayList<>();
        String text = Pattern.compile("#(\\d?)").matcher(form[1]).replaceAll(hole -> {
            if (hole.group(1).isEmpty()) {
                parts.add(generate(random, depth - 1, ids));
            }
            return Matcher.quoteReplacement(
                    "(" + parts.get(hole.group(1).isEmpty() ? parts.size() - 1 : Integer.parseInt(hole.group(1))).text
                            + ")");
        });
        return new Generated(
                text,
                form[0].chars()
                        .boxed()
                        .flatMap(digit -> parts.get(digit - '0').log.stream())
                        .toList());
    }

    private String run(String query) {
        log.clear();
        return Values.joined(codebase.query(query, ModuleUris.uri("/main.xq")).run(Map.of()));
    }

    @Slow
    @Test
    void effectsRunOnceEachInWrittenOrder() {
        for (int seed = 0; seed < PROGRAMS; seed++) {
            Generated program = generate(new Random(seed * 7919L), 1 + seed % 4, new AtomicInteger());
            String body = seed % 2 == 0
                    ? program.text
                    : "declare function local:main() { " + program.text + " }; let $_ := local:main() return 1";
            String description = "seed " + seed + ": " + program.text;
            assertThat(Assertions.assertDoesNotThrow(() -> run(PROLOG + body), description))
                    .as(description)
                    .isEqualTo("1");
            assertThat(log).as(description).isEqualTo(program.log);
        }
    }

    @Test
    void aReadSeesTheStateAtItsPlace() {
        assertThat(
                        run(
                                PROLOG
                                        + "let $before := log:size() for $i in 1 to 2 let $_ := log:add($i) let $now := log:size() order by $i descending return $before || '/' || $now"))
                .isEqualTo("0/2 0/1");
    }

    @Test
    void anErrorBeforeAnEffectPreventsIt() {
        run(
                PROLOG
                        + "declare variable $zero external := 0; try { let $_ := 1 idiv $zero return log:add(1) } catch * { log:add(2) }");
        assertThat(log).containsExactly(2);
    }

    @Test
    void pureCodeBesideAnEffectIsStillLazyAndOptimized() {
        // Evaluated eagerly, or without lifting the invariant, either would take hours.
        assertThat(
                        run(
                                PROLOG
                                        + "declare variable $n external := 2000000000; let $_ := log:add(1) return ((1 to $n) ! (. * 2))[2]"))
                .isEqualTo("4");
        assertThat(
                        run(
                                PROLOG
                                        + "declare variable $n external := 300000; let $m := $n * log:add(1) return count(for $i in 1 to $n return $i + sum((1 to $m) ! (. mod 3)))"))
                .isEqualTo("300000");
    }
}
