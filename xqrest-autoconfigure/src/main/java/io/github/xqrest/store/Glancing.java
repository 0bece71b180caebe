package io.github.xqrest.store;

import io.github.xqrest.work.Work;

/**
 * Tells whether one unit of work is worth trying without a transaction. One statement is a snapshot by itself, so a route
 * that usually reads one cached document only <em>glances</em> at its revision. If it goes on, the snapshot begins then and
 * checks the glance, while the work can still be run again.
 */
final class Glancing {
    private final Database database;
    private final Work work;
    private final Reads reads;
    private boolean goesOn;

    Glancing(Database database, Work work, Reads reads) {
        this.database = database;
        this.work = work;
        this.reads = reads;
    }

    boolean isWorthTrying() {
        Object route = work.lastStep();
        return !goesOn
                && route != null
                && reads.count() == 0
                && work.attempts().isFirst()
                && work.isLikelyRepeatable()
                && database.habits().readsOnce(route)
                && database.canReadWithoutTransaction();
    }

    void ruleOut() {
        goesOn = true;
    }

    void learn(Object route, boolean onlyRead) {
        database.habits().note(route, onlyRead && !goesOn && reads.count() <= 1);
    }
}
