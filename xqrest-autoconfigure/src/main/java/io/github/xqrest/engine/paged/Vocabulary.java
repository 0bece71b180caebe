package io.github.xqrest.engine.paged;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.Spool;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The names that the records of a {@link NodeTable} refer to, and what else belongs to the tree as a whole.
 *
 * @param scopes the sets of namespaces in scope, each as prefixes and URIs in turn
 * @param entities the unparsed entities, each as name, URI and public identifier
 * @param notes strings that the table keeps for its owner
 */
record Vocabulary(
        List<Tag> tags,
        List<List<String>> scopes,
        List<List<@Nullable String>> entities,
        List<@Nullable String> notes) {

    /**
     * What many nodes have in common.
     *
     * @param scope the index of an element's namespaces, or -1
     * @param marked whether an element has the type {@code xs:anyType}, or an attribute is an IDREF
     */
    record Tag(String prefix, String namespace, String local, int scope, boolean marked) {}

    void writeTo(Spool out) {
        out.writeInt(tags.size());
        for (Tag tag : tags) {
            write(List.of(tag.prefix, tag.namespace, tag.local), out);
            out.writeInt(tag.scope);
            out.write(tag.marked ? 1 : 0);
        }
        out.writeInt(scopes.size());
        scopes.forEach(scope -> write(scope, out));
        out.writeInt(entities.size());
        entities.forEach(entity -> write(entity, out));
        write(notes, out);
    }

    private static void write(List<? extends @Nullable String> strings, Spool out) {
        out.writeInt(strings.size());
        for (String string : strings) {
            byte[] bytes = string == null ? new byte[0] : string.getBytes(UTF_8);
            out.writeInt(string == null ? -1 : bytes.length);
            out.write(bytes);
        }
    }

    static Vocabulary read(ByteBuffer in) {
        List<Tag> tags = list(in, () -> {
            List<String> name = strings(in);
            return new Tag(name.get(0), name.get(1), name.get(2), in.getInt(), in.get() != 0);
        });
        return new Vocabulary(tags, list(in, () -> strings(in)), list(in, () -> strings(in)), strings(in));
    }

    private static List<@Nullable String> strings(ByteBuffer in) {
        List<@Nullable String> strings = new ArrayList<>();
        for (int count = in.getInt(); count > 0; count--) {
            int length = in.getInt();
            byte[] bytes = new byte[Math.max(0, length)];
            in.get(bytes);
            strings.add(length < 0 ? null : new String(bytes, UTF_8));
        }
        return strings;
    }

    private static <T> List<T> list(ByteBuffer in, Supplier<T> element) {
        return IntStream.range(0, in.getInt()).mapToObj(index -> element.get()).toList();
    }
}
