package io.github.xqrest.engine.xml;

/** Where a document comes from, which decides the limits that apply to it. */
enum Source {
    /** A request body, or a string that a query parses. All limits apply. */
    DATA,
    /** A file in the module roots or in an allowed folder. It gets line numbers. */
    FILE,
    /** The document store. No limit applies, so that lowering one loses no document. */
    STORE
}
