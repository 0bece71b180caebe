package io.github.xqrest.test;

import org.jspecify.annotations.Nullable;

/** Prepares for the first test of a module that really runs, since an IDE may run only one, and tidies up after the last. */
final class ModuleFixture {
    private final Runnable before;
    private final Runnable after;
    private boolean isBegun;
    private @Nullable Throwable failure;

    ModuleFixture(Runnable before, Runnable after) {
        this.before = before;
        this.after = after;
    }

    /** If the preparation fails, so does every test of the module. */
    void setUp() throws Throwable {
        if (!isBegun) {
            isBegun = true;
            try {
                before.run();
            } catch (RuntimeException | AssertionError thrown) {
                failure = thrown;
            }
        }
        if (failure != null) {
            throw failure;
        }
    }

    void tearDown() {
        if (isBegun && failure == null) {
            after.run();
        }
    }
}
