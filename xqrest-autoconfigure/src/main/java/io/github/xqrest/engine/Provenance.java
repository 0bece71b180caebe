package io.github.xqrest.engine;

import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * Tells what the application's code has written from data that only looks the same. This is taint tracking: data must never
 * control a response, as {@code rest:response} or a doctype does.
 */
public final class Provenance {
    private static final String TAINTED = Provenance.class.getName();
    private static final Pattern DOCTYPE = Pattern.compile("(?i)\\s*<!DOCTYPE html[^<>]*>\\s*");

    private Provenance() {}

    private static final class WrittenDoctype extends StringValue {
        WrittenDoctype(String text) {
            super(text);
        }
    }

    /** Returns a marked value for a string literal that is an HTML doctype, and otherwise null. */
    public static @Nullable StringValue asWrittenDoctype(String literal) {
        return DOCTYPE.matcher(literal).matches() ? new WrittenDoctype(literal) : null;
    }

    public static boolean isWrittenDoctype(@Nullable Item item) {
        return item instanceof WrittenDoctype;
    }

    public static boolean isRestxqNamespace(String namespace) {
        return namespace.equals(Namespaces.REST) || namespace.equals(Namespaces.REST_2012);
    }

    /** Marks a tree of data that has the namespace of {@code rest:response} in it. */
    public static void markTainted(NodeInfo node) {
        node.getTreeInfo().setUserData(TAINTED, true);
    }

    public static boolean isTainted(NodeInfo node) {
        return node.getTreeInfo().getUserData(TAINTED) != null;
    }

    /** Marks the result as tainted if its source is. */
    public static NodeInfo derived(NodeInfo result, NodeInfo source) {
        if (isTainted(source)) {
            markTainted(result);
        }
        return result;
    }

    /** Marks all trees in a value, also within maps and arrays. */
    public static GroundedValue asData(GroundedValue value) {
        nodesIn(value).forEach(Provenance::markTainted);
        return value;
    }

    public static boolean hasTainted(GroundedValue value) {
        return nodesIn(value).anyMatch(Provenance::isTainted);
    }

    private static Stream<NodeInfo> nodesIn(GroundedValue value) {
        return Values.items(value).stream().flatMap(item -> {
            if (item instanceof MapItem map) {
                return Values.each(map.keyValuePairs(), pair -> pair.value()).stream()
                        .flatMap(Provenance::nodesIn);
            }
            if (item instanceof ArrayItem array) {
                return Values.each(array.members(), member -> member).stream().flatMap(Provenance::nodesIn);
            }
            return item instanceof NodeInfo node ? Stream.of(node) : Stream.empty();
        });
    }
}
