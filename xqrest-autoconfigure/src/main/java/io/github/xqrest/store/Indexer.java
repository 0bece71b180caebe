package io.github.xqrest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.github.xqrest.engine.Values;
import java.sql.Types;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.gnode.NodeKindType;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Keeps the search index in step with the documents, in their own transaction. Words are always indexed. The values of a
 * field are indexed from the time that a search first names it, so that nobody pays for fields that are never searched.
 */
final class Indexer {
    /** Keeps a tsvector under PostgreSQL's limit of 1 MB. */
    private static final int MOST_TERM_BYTES = 500_000;

    private static final int LONGEST_VALUE = 500;

    private final JdbcTemplate jdbc;
    private final Platform platform;
    private @Nullable Set<String> fields;

    Indexer(JdbcTemplate jdbc, Platform platform) {
        this.jdbc = jdbc;
        this.platform = platform;
    }

    /** Fields are only ever added, so their number tells whether a document has them all. Ask only under a lock. */
    Set<String> fields() {
        if (fields == null) {
            fields = readFields(jdbc);
        }
        return fields;
    }

    static Set<String> readFields(JdbcTemplate jdbc) {
        return new HashSet<>(Sql.of("SELECT name FROM xqrest_field").strings(jdbc));
    }

    void addFields(Collection<String> names) {
        for (String name : new TreeSet<>(names)) {
            if (fields().add(name)) {
                platform.insertIfAbsent(Sql.of("INSERT INTO xqrest_field VALUES (?)", name), jdbc);
            }
        }
    }

    void index(long id, GroundedValue value) {
        List<Passage> passages = Passage.of(value);
        Set<String> terms = passages.stream()
                .flatMap(passage -> passage.folded().stream())
                .map(Words::term)
                .collect(Collectors.toSet());
        boolean tooMany = terms.stream()
                        .mapToLong(term -> term.getBytes(UTF_8).length + 4)
                        .sum()
                > MOST_TERM_BYTES;
        platform.index(id, words(passages), tooMany ? Set.of(Words.TOO_MANY_TERMS) : terms, jdbc);
        indexValues(id, value);
    }

    void indexValues(long id, GroundedValue value) {
        if (fields().isEmpty()) {
            return;
        }
        jdbc.update("DELETE FROM xqrest_value WHERE document_id = ?", id);
        Set<List<@Nullable Object>> rows = new LinkedHashSet<>();
        forEachField(value, "", (field, item) -> {
            if (fields().contains(field)) {
                String text = item instanceof FunctionItem
                        ? ""
                        : item.getStringValue().strip();
                rows.add(Arrays.asList(id, field, indexable(text), number(text), words(Passage.of(item))));
            }
        });
        jdbc.batchUpdate(
                "INSERT INTO xqrest_value VALUES (?, ?, ?, ?, ?)",
                rows.stream().map(List::toArray).toList(),
                new int[] {Types.BIGINT, Types.VARCHAR, Types.VARCHAR, Types.DOUBLE, Types.VARCHAR});
    }

    static void forEachField(GroundedValue value, String key, BiConsumer<String, Item> action) {
        Deque<Map.Entry<String, Item>> pending = new ArrayDeque<>();
        BiConsumer<String, GroundedValue> add =
                (name, items) -> Values.items(items).forEach(item -> pending.add(Map.entry(name, item)));
        add.accept(key, value);
        while (!pending.isEmpty()) {
            String name = pending.peek().getKey();
            Item item = pending.pop().getValue();
            if (item instanceof ArrayItem array) {
                array.members().forEach(member -> add.accept(name, member));
            } else if (item instanceof NodeInfo node) {
                forEachField(node, action);
            } else {
                action.accept(name, item);
                if (item instanceof MapItem) {
                    Values.entries(item).forEach((inner, entry) -> add.accept("{}" + inner, entry));
                }
            }
        }
    }

    private static void forEachField(NodeInfo tree, BiConsumer<String, Item> action) {
        SequenceIterator elements = tree.iterateDescendantOrSelfAxis(NodeKindType.ELEMENT);
        while (elements.next() instanceof NodeInfo element) {
            String name = "{" + element.getURI() + "}" + element.getLocalPart();
            action.accept(name, element);
            element.attributes()
                    .forEach(attribute -> action.accept(
                            name + "@{" + attribute.getNodeName().getURI() + "}"
                                    + attribute.getNodeName().getLocalPart(),
                            Values.string(attribute.getValue())));
        }
    }

    static String words(List<Passage> passages) {
        return passages.stream()
                .map(passage -> Words.spaced(passage.folded()))
                .filter(words -> !words.isEmpty())
                .collect(joining("|"));
    }

    /** A B-tree cannot hold long texts. */
    static String indexable(String text) {
        return Words.truncate(text, LONGEST_VALUE);
    }

    static @Nullable Double number(String text) {
        return text.length() < 100 && text.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?")
                ? Double.valueOf(text)
                : null;
    }
}
