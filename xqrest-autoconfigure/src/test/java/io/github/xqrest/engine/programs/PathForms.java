package io.github.xqrest.engine.programs;

import static io.github.xqrest.engine.programs.Scope.Type.CONDITION;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBER;
import static io.github.xqrest.engine.programs.Scope.Type.NUMBERS;
import static io.github.xqrest.engine.programs.Scope.Type.PART;
import static io.github.xqrest.engine.programs.Scope.Type.PARTS;

import io.github.xqrest.engine.programs.Scope.Power;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Paths on a large tree and on the store, with the tests that indexes answer, and writes to the store.
 *
 * @param stored whether the program may use the store
 */
record PathForms(Generator g, boolean stored) {
    /** A path from a part to numbers. */
    private record Field(String path, Function<Part, Stream<Integer>> values) {
        List<Object> in(List<Object> parts) {
            return Items.flatMap(
                    parts, part -> List.copyOf(values.apply((Part) part).toList()));
        }
    }

    private static final List<Field> SINGLE_FIELDS = List.of(
            new Field("@id", part -> Stream.of(part.id())),
            new Field("@within", part -> Stream.of(part.within())),
            new Field("label", part -> Stream.ofNullable(part.label())));
    private static final Field OF_CHILDREN =
            new Field("part/@within", part -> part.parts().stream().map(Part::within));

    void add() {
        g.addLeaf(PARTS, 2, scope -> filtered(source(scope), scope));
        g.addLeaf(PARTS, 6, this::children);
        g.addLeaf(CONDITION, 12, this::comparison);
        g.addLeaf(NUMBER, 3, this::attribute);
        g.add(PARTS, 6, this::source);
        g.add(PARTS, 8, scope -> filtered(g.of(PARTS, scope.optional()), scope));
        g.add(PARTS, 3, this::step);
        g.add(PARTS, 2, this::selection);
        g.add(CONDITION, 12, this::comparison);
        g.add(CONDITION, 2, this::existence);
        g.add(NUMBER, 2, this::count);
        g.add(NUMBERS, 3, this::values);
        g.add(NUMBERS, 3, this::simpleMap);
        g.add(NUMBERS, 3, this::switching);
        g.add(NUMBERS, 4, this::keyedLoop);
        g.add(NUMBERS, 1, this::chain);
        g.add(NUMBERS, 1, this::switchingLoop);
        if (stored) {
            g.add(NUMBERS, 6, this::write);
            g.add(NUMBERS, 2, this::update);
            g.add(NUMBER, 2, this::document);
        }
    }

    private Term source(Scope scope) {
        boolean ofStore = stored && scope.power().covers(Power.READS);
        boolean deep = g.oneIn(4);
        String start = ofStore ? g.one("collection('parts')", "db:get('parts')") : "judge:tree()";
        return Term.sequence(
                start + (deep ? "//part" : "/part"),
                env -> List.copyOf((ofStore ? env.world().store.values() : World.TREE)
                        .stream()
                                .flatMap(part -> deep ? part.andDescendants() : Stream.of(part))
                                .toList()));
    }

    private Term filtered(Term base, Scope scope) {
        Scope inner = scope.optional().focusedOn(PART);
        Term test = scope.depth() <= 0 || g.oneIn(2) ? comparison(inner) : g.condition(inner);
        return Term.sequence(
                base + "[" + test + "]",
                env -> env.focusingOn(
                        base.items(env), focus -> test.holds(focus) ? focus.get(Environment.ITEM) : List.of()));
    }

    private Term children(Scope scope) {
        Term part = g.variable(PART, scope);
        if (part == null) {
            return null;
        }
        Term children = childrenOf(part);
        return g.oneIn(3) ? children : filtered(children, scope);
    }

    private Term step(Scope scope) {
        return childrenOf(g.of(PARTS, scope.optional()));
    }

    private static Term childrenOf(Term parts) {
        return Term.sequence(
                parts + "/part",
                env -> Part.inDocumentOrder(parts.items(env).stream().flatMap(part -> ((Part) part).parts().stream())));
    }

    private Term selection(Scope scope) {
        Term base = g.of(PARTS, scope.optional());
        int from = 1 + g.below(4);
        return g.oneIn(2)
                ? Term.sequence(
                        "subsequence(%s, %d, 2)".formatted(base, from),
                        env -> Items.slice(base.items(env), from, from + 1))
                : Term.sequence("reverse(%s)[position() le %d]".formatted(base, from), env -> {
                    List<Object> items = new ArrayList<>(base.items(env));
                    Collections.reverse(items);
                    return Items.slice(items, 1, from);
                });
    }

    private Field field() {
        return g.oneIn(5) ? OF_CHILDREN : g.one(SINGLE_FIELDS);
    }

    private Term comparison(Scope scope) {
        Term part = g.variable(PART, scope);
        return part == null ? null : comparison(part, scope);
    }

    private Term comparison(Term part, Scope scope) {
        Field field = field();
        Scope ofKeys = g.oneIn(4) ? scope : scope.without(part.text());
        if (g.oneIn(5)) {
            Term bound = g.number(ofKeys);
            return Term.condition("%s/%s < %s".formatted(part, field.path, bound), env -> {
                int limit = bound.number(env);
                return field.in(part.items(env)).stream().anyMatch(value -> (Integer) value < limit);
            });
        }
        Term keys = g.numbers(ofKeys);
        if (g.oneIn(6)) {
            return Term.condition(
                    g.one(
                                    "tokenize(%1$s/@refs) = %2$s ! string()",
                                    "%1$s/@refs/tokenize(., ' ') = %2$s ! string()",
                                    "%2$s ! string() = tokenize(normalize-space(%1$s/@refs), '\\s+')")
                            .formatted(part, keys),
                    env -> !Collections.disjoint(
                            ((Part) part.items(env).get(0)).refs().toList(), keys.items(env)));
        }
        return Term.condition(
                "%s/%s = %s".formatted(part, field.path, keys) + g.one("", " ! string()"),
                env -> !Collections.disjoint(field.in(part.items(env)), keys.items(env)));
    }

    private Term attribute(Scope scope) {
        Term part = g.variable(PART, scope);
        Field field = SINGLE_FIELDS.get(g.below(2));
        return part == null
                ? null
                : Term.sequence("xs:integer(%s/%s)".formatted(part, field.path), env -> field.in(part.items(env)));
    }

    private Term existence(Scope scope) {
        Term parts = g.of(PARTS, scope);
        return Term.condition(
                g.one("exists", "boolean") + "(" + parts + ")",
                env -> !parts.items(env).isEmpty());
    }

    private Term count(Scope scope) {
        Term parts = g.of(PARTS, scope.optional());
        return Term.number("count(" + parts + ")", env -> parts.items(env).size());
    }

    private Term values(Scope scope) {
        Term parts = g.of(PARTS, scope.optional());
        Field field = g.one(SINGLE_FIELDS);
        return Term.sequence(
                "%s/%s ! xs:integer(.)".formatted(parts, field.path),
                env -> field.in(Part.inDocumentOrder(parts.items(env).stream().map(Part.class::cast))));
    }

    private Term simpleMap(Scope scope) {
        Term parts = g.of(PARTS, scope.optional());
        Term action = g.numbers(scope.focusedOn(PART));
        return Term.sequence(parts + " ! " + action, env -> env.focusingOn(parts.items(env), action::items));
    }

    private Term switching(Scope scope) {
        Term part = g.variable(PART, scope);
        return part == null ? null : switching(part, scope);
    }

    /** A part without the field matches an empty case. */
    private Term switching(Term part, Scope scope) {
        Field field = g.one(SINGLE_FIELDS);
        Term keys = g.oneIn(2)
                ? Term.sequence("judge:same(())", env -> List.of())
                : g.numbers(scope.optional().without(part.text()));
        Term result = g.numbers(scope);
        return Term.sequence(
                "switch (%s/%s) case head(%s) ! string() return %s default return ()"
                        .formatted(part, field.path, keys, result),
                env -> field.in(part.items(env)).equals(Items.slice(keys.items(env), 1, 1))
                        ? result.items(env)
                        : List.of());
    }

    /** The loop that indexes are for. Its body may change the key. */
    private Term keyedLoop(Scope scope) {
        String name = g.newVariable();
        Term parts = source(scope);
        Scope inner = scope.with(name, PART);
        Term test = comparison(new Term(name, env -> env.get(name)), inner.optional());
        Term body = g.numbers(inner);
        return Term.sequence(
                g.one("for %s in %s where %s return %s", "for %s in %s return if (%s) then %s else ()")
                        .formatted(name, parts, test, body),
                env -> Items.flatMap(parts.items(env), part -> {
                    Environment round = env.withItem(name, part);
                    return test.holds(round) ? body.items(round) : List.of();
                }));
    }

    /** A loop in which each part that matches sets the key for the later ones. */
    private Term chain(Scope scope) {
        if (!scope.acts()) {
            return null;
        }
        Term parts = source(scope);
        return Term.sequence(
                g.one(
                                "for %1$s in %2$s where %1$s/@within = judge:latest() return %3$s",
                                "for %1$s in %2$s return if (%1$s/@within = judge:latest()) then %3$s else ()")
                        .formatted("$link", parts, "judge:note(xs:integer($link/@id))"),
                env -> Items.flatMap(parts.items(env), item -> {
                    List<Integer> notes = env.world().notes;
                    Part part = (Part) item;
                    if (part.within() != (notes.isEmpty() ? 0 : notes.get(notes.size() - 1))) {
                        return List.of();
                    }
                    notes.add(part.id());
                    return List.of(part.id());
                }));
    }

    private Term switchingLoop(Scope scope) {
        String name = g.newVariable();
        Term parts = source(scope);
        Term body = switching(new Term(name, env -> env.get(name)), scope.with(name, PART));
        return Term.sequence(
                "for %s in %s return %s".formatted(name, parts, body),
                env -> Items.flatMap(parts.items(env), part -> body.items(env.withItem(name, part))));
    }

    private Term document(Scope scope) {
        if (!scope.power().covers(Power.READS)) {
            return null;
        }
        int id = g.below(6);
        return Term.number(
                "if (doc-available('parts/%1$d.xml')) then xs:integer(doc('parts/%1$d.xml')/part/@within) else 0"
                        .formatted(id),
                env -> env.world().store.containsKey(id)
                        ? env.world().store.get(id).within()
                        : 0);
    }

    private Term write(Scope scope) {
        if (!scope.acts()) {
            return null;
        }
        Term id = g.number(scope.optional());
        if (g.oneIn(4)) {
            return Term.sequence("db:delete('parts', %s || '.xml')".formatted(id), env -> {
                env.world().store.remove(id.number(env));
                return List.of();
            });
        }
        Term within = g.number(scope.required());
        String name = g.newVariable();
        return Term.sequence(
                "let %1$s := %2$s return db:put('parts', <part id='{ %1$s }' within='{ %3$s }'/>, %1$s || '.xml')"
                        .formatted(name, id, within),
                env -> {
                    env.world().put(id.number(env), within.number(env));
                    return List.of();
                });
    }

    private Term update(Scope scope) {
        if (!scope.acts()) {
            return null;
        }
        Term value = g.number(scope.required());
        return Term.sequence(
                "insert node <n>{ %s }</n> as last into doc('journal/all.xml')/all".formatted(value), env -> {
                    env.world().pending.add(value.number(env));
                    return List.of();
                });
    }
}
