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
import java.util.function.IntPredicate;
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

    /** A plan may have this many more locks than the lock manager has made room for, so that it can escalate to top folders. */
    static final int SPARE_FOR_ESCALATION = 12;

    private static final Lock ALL_DOCUMENTS = new Lock(Lock.Kind.FOLDER, "");

    private final int escalationThreshold;
    private final IntPredicate hasRoom;
    private final Map<Lock, Lock.Mode> planned = new HashMap<>();
    private final Map<String, Integer> countByTopFolder = new HashMap<>();
    private SortedMap<Lock, Lock.Mode> pending = new TreeMap<>();
    private int lockCount;

    /** The undo log for savepoints, with the latest step first. */
    private final Deque<Runnable> undo = new ArrayDeque<>();

    /** @param hasRoom tells whether the lock manager has room for a number of locks */
    LockPlan(int escalationThreshold, IntPredicate hasRoom) {
        this.escalationThreshold = escalationThreshold;
        this.hasRoom = hasRoom;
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
        Lock.Mode mode = exclusive ? Lock.Mode.EXCLUSIVE : Lock.Mode.SHARED;
        add(mustEscalate(top, weightOf(lock, mode)) ? top : lock, mode, top);
    }

    public void writeDocument(String uri) {
        List<Lock> folders = foldersOf(uri);
        Lock document = new Lock(Lock.Kind.DOCUMENT, rooted(uri));
        if (writeWithin(folders, weightOf(document, Lock.Mode.EXCLUSIVE))) {
            add(document, Lock.Mode.EXCLUSIVE, top(folders));
        }
    }

    /** Plans a change to the folder itself, such as registering it as a database. */
    public void writeFolder(String prefix) {
        writeWithin(foldersOf(prefix), 0);
    }

    /**
     * Plans the intention locks on the folders. Returns false if it has locked the top folder instead, which covers all that is below.
     *
     * @param further the weight of the locks that are to follow
     */
    private boolean writeWithin(List<Lock> folders, int further) {
        Lock top = top(folders);
        add(ALL_DOCUMENTS, Lock.Mode.INTENT_EXCLUSIVE, null);
        add(escalationLock(top), Lock.Mode.SHARED, null);
        if (has(escalationLock(top), Lock.Mode.EXCLUSIVE)) {
            return false;
        }
        int weight = further;
        for (Lock folder : folders) {
            weight += weightOf(folder, Lock.Mode.INTENT_EXCLUSIVE);
        }
        if (mustEscalate(top, weight)) {
            add(escalationLock(top), Lock.Mode.EXCLUSIVE, null);
            return false;
        }
        folders.forEach(folder -> add(folder, Lock.Mode.INTENT_EXCLUSIVE, top));
        return true;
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

    /** Plans the lock that keeps indexes from being registered or dropped. */
    void shareStore() {
        add(Lock.STORE, Lock.Mode.SHARED, null);
    }

    public void writeEverything() {
        add(Lock.STORE, Lock.Mode.EXCLUSIVE, null);
    }

    /** Plans the locks that an earlier attempt needed, without those that an escalation has made needless. */
    void addAll(Map<Lock, Lock.Mode> locks) {
        new TreeMap<>(locks).forEach((lock, mode) -> {
            if (lock.equals(ALL_DOCUMENTS) || (lock.kind() != Lock.Kind.FOLDER && lock.kind() != Lock.Kind.DOCUMENT)) {
                add(lock, mode, null);
                return;
            }
            Lock top = top(foldersOf(lock.kind() == Lock.Kind.FOLDER ? lock.name() + "/" : lock.name()));
            if (!has(escalationLock(top), Lock.Mode.EXCLUSIVE)) {
                boolean fits = hasRoom.test(lockCount + weightOf(lock, mode));
                add(fits ? lock : escalationLock(top), fits ? mode : Lock.Mode.EXCLUSIVE, null);
            }
        });
    }

    boolean fits() {
        return has(Lock.STORE, Lock.Mode.EXCLUSIVE) || hasRoom.test(lockCount);
    }

    /** Replaces a plan of which nothing has been acquired by one that has room, and returns its locks. */
    SortedMap<Lock, Lock.Mode> planAgain() {
        Map<Lock, Lock.Mode> wanted = Map.copyOf(planned);
        rollBackTo(0);
        addAll(wanted);
        return drainPending();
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

    /** Returns how many entries in PostgreSQL's lock table it takes to add a lock to the plan. */
    private int weightOf(Lock lock, Lock.Mode mode) {
        if (has(Lock.STORE, Lock.Mode.EXCLUSIVE) || has(lock, mode)) {
            return 0;
        }
        if (!lock.kind().hasIntentMode()) {
            return planned.containsKey(lock) ? 0 : 1;
        }
        return mode == Lock.Mode.SHARED ? 2 : AdvisoryLocks.STRIPES;
    }

    private boolean mustEscalate(Lock top, int weight) {
        return weight > 0
                && (countByTopFolder.getOrDefault(top.name(), 0) >= escalationThreshold
                        || !hasRoom.test(lockCount + weight));
    }

    private void add(Lock lock, Lock.Mode mode, @Nullable Lock countsFor) {
        if (has(Lock.STORE, Lock.Mode.EXCLUSIVE) || has(lock, mode)) {
            return;
        }
        int weight = weightOf(lock, mode);
        lockCount += weight;
        undo.push(() -> lockCount -= weight);
        if (lockCount > STORE_ESCALATION_FACTOR * escalationThreshold
                || !hasRoom.test(lockCount - SPARE_FOR_ESCALATION)
                || (lock.equals(Lock.STORE) && mode == Lock.Mode.EXCLUSIVE)) {
            pending.clear();
            plan(Lock.STORE, Lock.Mode.EXCLUSIVE);
            return;
        }
        if (countsFor != null) {
            countByTopFolder.merge(countsFor.name(), weight, Integer::sum);
            undo.push(() -> countByTopFolder.merge(countsFor.name(), -weight, Integer::sum));
        }
        if (!lock.equals(Lock.STORE)) {
            shareStore();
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
