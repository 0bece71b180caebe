package io.github.xqrest.application;

import io.github.xqrest.engine.compile.Engine;

/**
 * Reads one notation, such as RESTXQ or Roxy, at load time and turns it into routes and interceptors. For each load, {@link
 * LiveApplication} calls {@link #claim} on all front ends, then {@link #load} on all, then {@link #finish}.
 */
public interface FrontEnd {
    /** Adds the notation's XQuery functions. Called once for each engine, before its first load. */
    default void install(Engine engine) {}

    /** Claims the files that belong to this notation. */
    default void claim(Loading loading) {}

    void load(Loading loading);

    default void finish(Loading loading) {}
}
