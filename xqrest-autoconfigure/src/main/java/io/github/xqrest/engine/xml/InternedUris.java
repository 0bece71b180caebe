package io.github.xqrest.engine.xml;

import java.lang.ref.Cleaner;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.value.Whitespace;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * The namespace URIs that one engine uses. Saxon interns them in a static map, which not even a new engine empties. So
 * one that data has put there is taken out again when no engine has a use for it.
 */
final class InternedUris {
    private static final Cleaner CLEANER = Cleaner.create();
    private static final Map<?, ?> SAXONS = saxonsMap();

    /** How many engines, and documents that are being read, use each URI that data has brought. */
    private static final Map<NamespaceUri, Integer> USERS = new HashMap<>();

    private static final Set<NameBudget> ENGINES = Collections.newSetFromMap(new WeakHashMap<>());

    private final Map<String, NamespaceUri> kept = new ConcurrentHashMap<>();

    /** @param pool of names, which lives as long as any tree or code of the engine */
    InternedUris(NamePool pool) {
        Collection<NamespaceUri> own = kept.values();
        CLEANER.register(pool, () -> giveBack(own));
    }

    static void consultBeforeForgetting(NameBudget engine) {
        synchronized (USERS) {
            ENGINES.add(engine);
        }
    }

    private static Map<?, ?> saxonsMap() {
        Field field = ReflectionUtils.findField(NamespaceUri.class, "stringToNamespaceUri");
        return field != null
                        && field.trySetAccessible()
                        && ReflectionUtils.getField(field, null) instanceof Map<?, ?> map
                ? map
                : new HashMap<>();
    }

    /** Saxon compares them by identity, so those that code has come to use have to be counted first. */
    static void giveBack(Collection<NamespaceUri> uris) {
        if (uris.isEmpty()) {
            return;
        }
        List<NameBudget> others;
        synchronized (USERS) {
            others = List.copyOf(ENGINES);
        }
        others.forEach(NameBudget::count);
        uris.forEach(InternedUris::release);
    }

    static NamespaceUri borrow(String text) {
        synchronized (USERS) {
            boolean known = SAXONS.containsKey(Whitespace.trim(text));
            NamespaceUri uri = NamespaceUri.of(text);
            USERS.compute(uri, (key, users) -> users != null ? (Integer) (users + 1) : known ? null : 1);
            return uri;
        }
    }

    private static void release(NamespaceUri uri) {
        synchronized (USERS) {
            if (USERS.containsKey(uri) && USERS.merge(uri, -1, Integer::sum) == 0) {
                USERS.remove(uri);
                SAXONS.remove(uri.toString());
            }
        }
    }

    @Nullable
    NamespaceUri kept(String text) {
        return kept.get(text);
    }

    /** Returns whether it is new to this engine. */
    boolean keep(NamespaceUri uri) {
        if (kept.putIfAbsent(uri.toString(), uri) != null) {
            return false;
        }
        synchronized (USERS) {
            USERS.computeIfPresent(uri, (key, users) -> users + 1);
        }
        return true;
    }
}
