package io.github.xqrest.store;

/**
 * An index of the store, for reports.
 *
 * @param on what it indexes
 * @param percent how far it has caught up with the documents that were stored before it
 */
public record IndexStatus(String on, boolean ready, int percent) {}
