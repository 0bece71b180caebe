package io.github.xqrest.store.isolation;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Maps the reads and writes of one transaction to multi-granularity locks, and leaves out the locks that it holds already. Too many locks
 * escalate to their top folder, and then to the whole store. The plan acquires nothing: its caller passes the result of
 * {@link #drainPending} to a {@link LockHolder}.
 */
public final class LockPlan {
    /** Deeper folders share the lock of their ancestor at this depth. */
    private static final int MAX_FOLDER_DEPTH = 5;

    private static final int STORE_ESCALATION_FACTOR = 4;
    private static final Lock ALL_DOCUMENTS = new Lock(Lock.Kind.FOLDER, "");

    private final int escalationThreshold;
    private final Map<Lock, Lock.Mode> planned = new HashMap<>();
    private final Map<String, Integer> countByTopFolder = new HashMap<>();
    private SortedMap<Lock, Lock.Mode> pending = new TreeMap<>();
    private int lockCount;

    /** The undo log for savepoints, with the latest step first. */
    private final Deque<Runnable> undo = new ArrayDeque<>();

    LockPlan(int escalationThreshold) {
        this.escalationThreshold = escalationThreshold;
    }

    /** @param exclusive whether to keep other readers out too, so that a write can follow without waiting */
    public void readDocument(String uri, boolean exclusive) {
        read(new Lock(Lock.Kind.DOCUMENT, rooted(uri)), foldersOf(uri), exclusive);
    }

    /** @param prefix ends with a slash */
    public void readFolder(String prefix, boolean exclusive) {
        List<Lock> folders = foldersOf(prefix);
        read(folders.get(folders.size() - 1), folders, exclusive);
    }

    void readAll(boolean exclusive) {
        readFolder("/", exclusive);
    }

    void readCollection(String name, boolean exclusive) {
        if (!has(ALL_DOCUMENTS, Lock.Mode.SHARED)) {
            add(new Lock(Lock.Kind.COLLECTION, name), exclusive ? Lock.Mode.EXCLUSIVE : Lock.Mode.SHARED, null);
        }
    }

    private void read(Lock lock, List<Lock> folders, boolean exclusive) {
        Lock top = top(folders);
        if (has(escalationLock(top), Lock.Mode.EXCLUSIVE) && !lock.equals(ALL_DOCUMENTS)
                || folders.stream().anyMatch(folder -> has(folder, Lock.Mode.SHARED))) {
            return;
        }
        add(escalationLock(top), Lock.Mode.SHARED, null);
        add(mustEscalate(top) ? top : lock, exclusive ? Lock.Mode.EXCLUSIVE : Lock.Mode.SHARED, top);
    }

    public void writeDocument(String uri) {
        List<Lock> folders = foldersOf(uri);
        Lock top = top(folders);
        add(ALL_DOCUMENTS, Lock.Mode.INTENT_EXCLUSIVE, null);
        add(escalationLock(top), mustEscalate(top) ? Lock.Mode.EXCLUSIVE : Lock.Mode.SHARED, null);
        if (!has(escalationLock(top), Lock.Mode.EXCLUSIVE)) {
            folders.forEach(folder -> add(folder, Lock.Mode.INTENT_EXCLUSIVE, top));
            add(new Lock(Lock.Kind.DOCUMENT, rooted(uri)), Lock.Mode.EXCLUSIVE, top);
        }
    }

    /** Plans a change to the folder itself, such as registering it as a database. */
    public void writeFolder(String prefix) {
        List<Lock> folders = foldersOf(prefix);
        add(escalationLock(top(folders)), Lock.Mode.SHARED, null);
        folders.forEach(folder -> add(folder, Lock.Mode.INTENT_EXCLUSIVE, null));
    }

    public void writeCollection(String name) {
        add(new Lock(Lock.Kind.COLLECTION, name), Lock.Mode.INTENT_EXCLUSIVE, null);
    }

    /** Plans a background step, which only one instance may run at a time. */
    public void maintenance() {
        add(new Lock(Lock.Kind.MAINTENANCE, ""), Lock.Mode.EXCLUSIVE, null);
    }

    public void startUp() {
        add(new Lock(Lock.Kind.MAINTENANCE, "start"), Lock.Mode.EXCLUSIVE, null);
    }

    public void writeEverything() {
        add(Lock.STORE, Lock.Mode.EXCLUSIVE, null);
    }

    /** Plans the locks that an earlier attempt needed. */
    void addAll(Map<Lock, Lock.Mode> locks) {
        new TreeMap<>(locks).forEach((lock, mode) -> add(lock, mode, null));
    }

    /** Returns the locks that have been planned since the last call. */
    SortedMap<Lock, Lock.Mode> drainPending() {
        SortedMap<Lock, Lock.Mode> taken = pending;
        pending = new TreeMap<>();
        return taken;
    }

    /** Returns a mark of the plan so far, for {@link #rollBackTo}. */
    int mark() {
        return undo.size();
    }

    void rollBackTo(int mark) {
        while (undo.size() > mark) {
            undo.pop().run();
        }
    }

    Map<Lock, Lock.Mode> planned() {
        return Collections.unmodifiableMap(planned);
    }

    private boolean has(Lock lock, Lock.Mode mode) {
        Lock.Mode own = planned.get(lock);
        return own != null && own.covers(mode);
    }

    private boolean mustEscalate(Lock top) {
        return countByTopFolder.getOrDefault(top.name(), 0) >= escalationThreshold;
    }

    private void add(Lock lock, Lock.Mode mode, @Nullable Lock countsFor) {
        if (has(Lock.STORE, Lock.Mode.EXCLUSIVE) || has(lock, mode)) {
            return;
        }
        int weight = lock.kind().hasIntentMode() && mode != Lock.Mode.SHARED ? AdvisoryLocks.STRIPES : 1;
        lockCount += weight;
        undo.push(() -> lockCount -= weight);
        if (lockCount > STORE_ESCALATION_FACTOR * escalationThreshold
                || (lock.equals(Lock.STORE) && mode == Lock.Mode.EXCLUSIVE)) {
            pending.clear();
            plan(Lock.STORE, Lock.Mode.EXCLUSIVE);
            return;
        }
        if (countsFor != null) {
            countByTopFolder.merge(countsFor.name(), weight, Integer::sum);
            undo.push(() -> countByTopFolder.merge(countsFor.name(), -weight, Integer::sum));
        }
        if (planned.isEmpty()) {
            plan(Lock.STORE, Lock.Mode.SHARED);
        }
        plan(lock, mode);
    }

    private void plan(Lock lock, Lock.Mode mode) {
        Lock.Mode before = planned.get(lock);
        undo.push(() -> planned.compute(lock, (same, since) -> before));
        pending.put(lock, planned.merge(lock, mode, Lock.Mode::with));
    }

    /** Gives a name one lock with and without its first slash. A lookup tries both, and would acquire two locks out of order. */
    private static String rooted(String uri) {
        return uri.startsWith("/") ? uri : "/" + uri;
    }

    /** Returns the folders that contain a URI, from the root down. */
    private static List<Lock> foldersOf(String name) {
        String uri = rooted(name);
        List<Lock> folders = new ArrayList<>(List.of(ALL_DOCUMENTS));
        for (int slash = uri.indexOf('/', 1);
                slash >= 0 && folders.size() <= MAX_FOLDER_DEPTH;
                slash = uri.indexOf('/', slash + 1)) {
            folders.add(new Lock(Lock.Kind.FOLDER, uri.substring(0, slash)));
        }
        return folders;
    }

    private static Lock top(List<Lock> folders) {
        return folders.get(Math.min(1, folders.size() - 1));
    }

    private static Lock escalationLock(Lock top) {
        return new Lock(Lock.Kind.TOP_FOLDER, top.name());
    }
}
