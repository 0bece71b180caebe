package io.github.xqrest.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.xml.stream.events.EntityDeclaration;
import org.codehaus.stax2.validation.XMLValidationSchema;
import org.jspecify.annotations.Nullable;

/** The catalogs in force, and a cache of the DTDs compiled with them. The DTD of JATS or DITA takes longer to read than most documents. */
public final class DtdCache {
    static final DtdCache NONE =
            new DtdCache(new Catalogs(List.of(), uri -> null), new Catalogs(List.of(), uri -> null));

    private static final int KEPT = 32;

    private final Catalogs own;
    private final Catalogs standard;
    private final Cache<String, Compiled> compiled =
            Caffeine.newBuilder().maximumSize(KEPT).executor(Runnable::run).build();
    private final Cache<String, Boolean> missed =
            Caffeine.newBuilder().maximumSize(KEPT).executor(Runnable::run).build();
    private final Map<URI, String> entitySets = new ConcurrentHashMap<>();

    record Compiled(XMLValidationSchema schema, List<Entity> files, List<EntityDeclaration> unparsed) {}

    /** Takes the application's own catalogs, and the standard catalog of the W3C's DTDs and schemas. */
    public DtdCache(Catalogs own, Catalogs standard) {
        this.own = own;
        this.standard = standard;
    }

    public Catalogs own() {
        return own;
    }

    public Catalogs standard() {
        return standard;
    }

    @Nullable
    Compiled compiled(String dtd) {
        Compiled known = compiled.getIfPresent(dtd);
        boolean current =
                known != null && known.files.stream().map(Entity::isCurrent).allMatch(BooleanSupplier::getAsBoolean);
        return current ? known : null;
    }

    boolean isFirstMiss(String systemId) {
        return missed.asMap().putIfAbsent(systemId, true) == null;
    }

    void keep(String dtd, Compiled result) {
        compiled.put(dtd, result);
    }

    /** Reduces a standard DTD to its entities. Its defaults would add attributes such as {@code shape="rect"} to pages. */
    Entity entitiesOf(Entity dtd, Supplier<List<EntityDeclaration>> declared) {
        String text = entitySets.computeIfAbsent(
                dtd.uri(),
                uri -> declared.get().stream()
                        .filter(entity -> entity.getReplacementText() != null)
                        .map(entity ->
                                "<!ENTITY " + entity.getName() + " " + entityValue(entity.getReplacementText()) + ">")
                        .collect(joining()));
        return new Entity(URI.create("entities-of:" + dtd.uri()), () -> text.getBytes(UTF_8), () -> true);
    }

    private static String entityValue(String replacement) {
        return replacement
                .codePoints()
                .mapToObj(character -> "&#" + character + ";")
                .collect(joining("", "'", "'"));
    }
}
