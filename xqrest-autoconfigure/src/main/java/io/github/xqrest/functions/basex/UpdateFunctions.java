package io.github.xqrest.functions.basex;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.update.PendingUpdates;

/** BaseX's {@code update:} module. */
public final class UpdateFunctions {
    private UpdateFunctions() {}

    public static Library library() {
        return new Library(Namespaces.basex("update")).update("output($items as item()*)", UpdateFunctions::output);
    }

    static void output(Call call) {
        PendingUpdates.current().output(call.value(0));
    }
}
