package io.github.xqrest.store;

/** A document as the store has it, unparsed. */
public record StoredDocument(Entry entry, Content content) {}
