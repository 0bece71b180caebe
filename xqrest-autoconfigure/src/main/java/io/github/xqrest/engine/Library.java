package io.github.xqrest.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import net.sf.saxon.om.GroundedValue;

/**
 * XQuery functions of one namespace that are written in Java. A signature reads as in XQuery, with optional parameters
 * in brackets and {@code ...} after one that may repeat: {@code get($key as xs:string[, $default as item()*]) as item()*}.
 */
public final class Library {
    private final String namespace;
    private final List<Definition> definitions = new ArrayList<>();

    public interface Body {
        GroundedValue call(Call call);
    }

    public record Definition(String signature, boolean effectful, Body body) {}

    public Library(String namespace) {
        this.namespace = namespace;
    }

    /** A function whose result depends only on its arguments and on what cannot change during a request. */
    public Library pure(String signature, Body body) {
        return define(signature, false, body);
    }

    /** A function that changes state, or reads state that others change. Its calls run once each, as written. */
    public Library effect(String signature, Body body) {
        return define(signature, true, body);
    }

    /** An effect that returns the empty sequence. The signature has no result type. */
    public Library action(String signature, Consumer<Call> body) {
        return effect(signature + " as empty-sequence()", call -> {
            body.accept(call);
            return Values.EMPTY;
        });
    }

    public Library define(String signature, boolean effectful, Body body) {
        definitions.add(new Definition(signature, effectful, body));
        return this;
    }

    /** The same functions under another namespace. */
    public Library alias(String otherNamespace) {
        Library alias = new Library(otherNamespace);
        alias.definitions.addAll(definitions);
        return alias;
    }

    public String namespace() {
        return namespace;
    }

    public List<Definition> definitions() {
        return definitions;
    }
}
