package io.github.xqrest.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import org.jspecify.annotations.Nullable;

/**
 * XQuery functions of one namespace that are written in Java. A signature reads as in XQuery, with optional parameters
 * in brackets and {@code ...} after one that may repeat: {@code get($key as xs:string[, $default as item()*]) as item()*}.
 */
public final class Library {
    private final String namespace;
    private final List<Definition> definitions = new ArrayList<>();
    private final Map<String, SpecialForm> forms = new HashMap<>(0);
    private boolean onlyData;
    private boolean focused;

    public interface Body {
        GroundedValue call(Call call);
    }

    /** The side effect that a call has. */
    public enum Kind {
        PURE,
        /** Reads mutable state and changes nothing, so the number of calls cannot be observed. */
        READ,
        /** A read that needs the full-text index. */
        SEARCH,
        EFFECT,
        /** An effect that can refuse the request. Code that reaches such a function is a check, which must never be skipped. */
        REFUSAL,
        /** Changes documents, at once or through the pending list. */
        UPDATE,
        /** Runs the application's SQL. */
        SQL,
        /** Does something that a rollback cannot undo, so the work must not be run again. */
        IRREVERSIBLE,
        /** Runs the application's Java, which may both run SQL and do something that a rollback cannot undo. */
        JAVA;

        public boolean acts() {
            return this != PURE && this != READ && this != SEARCH;
        }

        public boolean preventsRetry() {
            return this == IRREVERSIBLE || this == JAVA;
        }
    }

    public record Definition(String signature, Kind kind, Body body) {
        public String name() {
            return signature.substring(0, signature.indexOf('('));
        }

        public boolean effectful() {
            return kind != Kind.PURE;
        }
    }

    public Library(String namespace) {
        this.namespace = namespace;
    }

    /** Adds a function whose result depends only on its arguments and on what cannot change during a request. */
    public Library pure(String signature, Body body) {
        return define(signature, false, body);
    }

    /** Adds a function that reads mutable state. Its calls keep their place among the effects. */
    public Library read(String signature, Body body) {
        return define(signature, Kind.READ, body);
    }

    /** Adds a function that changes state. Its calls run once each, in written order. */
    public Library effect(String signature, Body body) {
        return define(signature, true, body);
    }

    /** Adds an effect that returns the empty sequence. The signature has no result type. */
    public Library action(String signature, Consumer<Call> body) {
        return procedure(signature, Kind.EFFECT, body);
    }

    /** Adds an action that changes documents. */
    public Library update(String signature, Consumer<Call> body) {
        return procedure(signature, Kind.UPDATE, body);
    }

    /** Adds an effect that a rollback cannot undo. */
    public Library irreversible(String signature, Body body) {
        return define(signature, Kind.IRREVERSIBLE, body);
    }

    /** Declares that these functions never return a function item that other code has made, for example from an attribute. */
    public Library returningOnlyData() {
        onlyData = true;
        return this;
    }

    /** Declares that these functions read the {@linkplain Call#focus context item}. */
    public Library usingFocus() {
        focused = true;
        return this;
    }

    /** Declares that the functions of these names have a special form. */
    public Library with(SpecialForm form, String... names) {
        Stream.of(names).forEach(name -> forms.put(name, form));
        return this;
    }

    public @Nullable SpecialForm formOf(String name) {
        return forms.get(name);
    }

    public boolean usesFocus() {
        return focused;
    }

    /** Adds functions of another vendor's library, under this library's names. */
    public Library adopting(Library other, Map<String, String> theirNamesByOurs) {
        theirNamesByOurs.forEach((ours, theirs) -> {
            Definition same = other.definitions.stream()
                    .filter(definition -> definition.name().equals(theirs))
                    .findFirst()
                    .orElseThrow();
            define(ours + same.signature.substring(theirs.length()), same.kind, same.body);
        });
        return this;
    }

    public boolean returnsOnlyData() {
        return onlyData;
    }

    public Library procedure(String signature, Kind kind, Consumer<Call> body) {
        return define(signature + " as empty-sequence()", kind, call -> {
            body.accept(call);
            return Values.EMPTY;
        });
    }

    public Library define(String signature, boolean effectful, Body body) {
        return define(signature, effectful ? Kind.EFFECT : Kind.PURE, body);
    }

    public Library define(String signature, Kind kind, Body body) {
        definitions.add(new Definition(signature, kind, body));
        return this;
    }

    /** Returns the same functions under another namespace. */
    public Library alias(String otherNamespace) {
        Library alias = new Library(otherNamespace);
        alias.definitions.addAll(definitions);
        alias.onlyData = onlyData;
        return alias;
    }

    public String namespace() {
        return namespace;
    }

    public List<Definition> definitions() {
        return definitions;
    }
}
