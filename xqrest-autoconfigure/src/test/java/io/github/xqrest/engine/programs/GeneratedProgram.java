package io.github.xqrest.engine.programs;

import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.programs.Scope.Power;
import io.github.xqrest.engine.programs.Scope.Type;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A main module and the library that it imports, with what running them has to give.
 *
 * @param expressions the seeds of its expressions
 */
record GeneratedProgram(long seed, String library, String main, List<Long> expressions, Outcome expected) {
    private static final String PREFIXES = "declare namespace judge = 'urn:judge';\n";

    boolean usesStore() {
        return usesStore(seed);
    }

    private static boolean usesStore(long seed) {
        return seed % 4 == 0;
    }

    int length() {
        return library.length() + main.length();
    }

    /** The shortest program that it finds, by simplifying this one, for which the test still holds. */
    GeneratedProgram shrunk(Predicate<GeneratedProgram> test) {
        Map<Long, Integer> simplified = new HashMap<>();
        GeneratedProgram shortest = this;
        for (long expression : expressions) {
            for (int way = 0; way < Generator.SIMPLIFICATIONS && !simplified.containsKey(expression); way++) {
                simplified.put(expression, way);
                GeneratedProgram other = of(seed, simplified);
                if (other.length() < shortest.length() && test.test(other)) {
                    shortest = other;
                } else {
                    simplified.remove(expression);
                }
            }
        }
        return shortest;
    }

    static GeneratedProgram of(long seed) {
        return of(seed, Map.of());
    }

    private static GeneratedProgram of(long seed, Map<Long, Integer> simplified) {
        for (long attempt = 0; ; attempt++) {
            try {
                return generate(seed, new Generator(seed << 8 | attempt, simplified));
            } catch (World.TooLong another) {
                continue;
            }
        }
    }

    private static GeneratedProgram generate(long seed, Generator g) {
        boolean stored = usesStore(seed);
        new ValueForms(g).add();
        new ControlForms(g).add();
        new FlworForms(g).add();
        new PathForms(g, stored).add();
        Declarations declarations = new Declarations(g);
        new CallbackForms(g, declarations).add();

        int depth = g.one(2, 2, 3, 3, 4);
        World world = new World();
        Scope ofLibrary = new Scope(depth, Power.ACTS, false, g.oneIn(4), List.of());
        String library = version(ofLibrary) + "module namespace lib = 'urn:lib';\n" + PREFIXES
                + functions(g.below(3), "lib", ofLibrary, declarations);

        // The optimizer cannot know the value of a global variable.
        Scope ofMain = new Scope(depth, Power.ACTS, false, g.oneIn(3), List.of());
        Term global = g.numbers(ofMain.atMost(Power.PURE).atDepth(1));
        world.globals = world.globals.with("$global", global.items(world.globals));
        ofMain = ofMain.with("$global", Type.NUMBERS);
        String functions = functions(g.below(3), "local", ofMain, declarations);
        Term call = g.oneIn(2) ? declarations.call(Type.NUMBERS, ofMain.required()) : null;
        Term body = call != null ? call : g.numbers(ofMain.required());
        String main = version(ofMain) + "import module namespace lib = 'urn:lib' at 'lib.xqm';\n" + PREFIXES
                + "declare variable $global := " + global + ";\n" + functions
                + g.one("%s", "declare function local:main() { %s };\nlocal:main()")
                        .formatted(body);
        return new GeneratedProgram(seed, library, main, g.expressions(), interpret(body, world, stored));
    }

    private static String version(Scope module) {
        return module.markLogic() ? "xquery version '1.0-ml';\n" : "";
    }

    private static String functions(int count, String prefix, Scope module, Declarations declarations) {
        return Stream.generate(() -> declarations.declare(prefix, module))
                .limit(count)
                .collect(joining());
    }

    private static Outcome interpret(Term body, World world, boolean stored) {
        try {
            String result = spaced(body.items(world.globals).stream());
            Stream<String> parts = world.store.values().stream().map(part -> part.id() + "<" + part.within());
            return new Outcome(result, world.notes, stored ? spaced(Stream.concat(parts, world.pending.stream())) : "");
        } catch (Term.Raised error) {
            return new Outcome(error.getMessage(), world.notes, "");
        }
    }

    private static String spaced(Stream<?> items) {
        return items.map(String::valueOf).collect(joining(" "));
    }

    @Override
    public String toString() {
        return "(: seed " + seed + " :)\n" + library + "\n" + main;
    }
}
