package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.syntax.WrittenInstructions;
import org.jspecify.annotations.Nullable;

/**
 * A main module, written or generated, that is to be compiled with all that it imports.
 *
 * @param given a library that the main module imports and that is not among the application's files
 * @param installs whether the main module is an install script, see {@link InstallCalls}
 * @param open whether other code may pass function items to the program
 */
record Program(
        ModuleSource main,
        WrittenInstructions.@Nullable Marker marker,
        @Nullable ModuleSource given,
        boolean open,
        boolean installs) {
    static Program of(ModuleSource main) {
        return new Program(main, null, null, false, false);
    }

    Program opened() {
        return new Program(main, marker, given, true, installs);
    }
}
