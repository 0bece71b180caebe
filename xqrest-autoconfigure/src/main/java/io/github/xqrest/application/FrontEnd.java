package io.github.xqrest.application;

import io.github.xqrest.engine.compile.Engine;

/** Reads one notation at load time and turns it into routes and interceptors. */
public interface FrontEnd {
    /** Adds the notation's XQuery functions. Called once, before the first load. */
    default void install(Engine engine) {}

    /** Names the files that belong to this notation. Called on every front end before any is loaded. */
    default void claim(Loading loading) {}

    void load(Loading loading);

    /** Called when every front end has been loaded. */
    default void finish(Loading loading) {}
}
