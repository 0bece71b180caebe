package io.github.xqrest.content;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.str.UnicodeBuilder;
import net.sf.saxon.type.gnode.NodeKindType;
import net.sf.saxon.value.StringValue;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;
import org.jspecify.annotations.Nullable;

/** Writes a {@code csv} element, or maps or arrays, one for each row, as CSV. It holds one row at a time. */
public final class CsvWriter {
    private static final int SEGMENT = 1 << 16;
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|[\\s\\u00A0]*[=+\\-@＝＋－＠]");

    private final Options options;
    private final boolean byName;
    private final boolean literal;

    /** The columns in order of first appearance. A name that repeats within a row makes a further column. */
    private final Map<Column, Integer> columns = new LinkedHashMap<>();

    private final CSVFormat format;
    private final CSVFormat quoted;
    private final boolean escapesFormulas;
    private final boolean namesInAttributes;
    private final boolean lax;
    private final StringBuilder text = new StringBuilder();

    /** Takes each row. It is null in the first pass, which only finds the columns. */
    private @Nullable Consumer<String> out;

    private record Column(String name, int occurrence) {}

    private CsvWriter(Options options, boolean literal) {
        this.literal = literal;
        this.options = options;
        this.byName = options.flag("header", false);
        this.format = CsvLayout.format(requireNonNullElse(options.separator(), ','), options);
        this.quoted = options.flag("quotes", true)
                ? format.builder().setQuoteMode(QuoteMode.ALL).get()
                : format;
        this.escapesFormulas = options.flag("escape-formulas", true);
        this.namesInAttributes = options.format("").equals("attributes");
        this.lax = options.flag("lax", true);
    }

    public static StringValue write(GroundedValue table, Options options, Profile profile) {
        // This builder does not copy a long text as it grows.
        UnicodeBuilder whole = new UnicodeBuilder();
        write(table, options, profile, whole::append);
        // Saxon's substring fails on a text that fills its last segment exactly.
        return whole.length() % SEGMENT == 0
                ? new StringValue(whole.toString())
                : new StringValue(whole.toUnicodeString());
    }

    /** Hands over the rows, each with its line break. */
    static void write(GroundedValue table, Options options, Profile profile, Consumer<String> rows) {
        CsvWriter writer = new CsvWriter(options, profile.has(Profile.Switch.LITERAL_CSV));
        List<Item> items = Values.items(MutableMap.freeze(table));
        items.forEach(writer::add);
        writer.out = rows;
        if (writer.byName && !writer.columns.isEmpty()) {
            writer.print(Values.each(writer.columns.keySet(), Column::name));
        }
        items.forEach(writer::add);
    }

    private void add(Item item) {
        NodeInfo element = Nodes.element(item);
        if (element != null) {
            if (literal || element.getLocalPart().equals("csv") || hasRecords(element)) {
                element.children(NodeKindType.ELEMENT).forEach(this::addRecord);
            } else {
                addRecord(element);
            }
        } else if (item instanceof MapItem) {
            addMap(Values.entries(item));
        } else if (item instanceof ArrayItem array) {
            if (array.isEmpty() || array.get(0) instanceof FunctionItem) {
                array.members().forEach(member -> Values.items(member).forEach(this::add));
            } else {
                print(cells(array));
            }
        } else {
            print(List.of(Values.text(item)));
        }
    }

    private void addMap(Map<String, GroundedValue> entries) {
        GroundedValue records = entries.get("records");
        if (records != null && (records.head() == null || records.head() instanceof ArrayItem)) {
            if (entries.get("names") instanceof ArrayItem names) {
                place(cells(names), cells(names));
            }
            Values.items(records).forEach(this::add);
        } else {
            print(place(
                    List.copyOf(entries.keySet()),
                    entries.values().stream().map(Values::joined).toList()));
        }
    }

    private static boolean hasRecords(NodeInfo element) {
        for (NodeInfo child : element.children(NodeKindType.ELEMENT)) {
            if (child.hasChildNodes()
                    ? !Nodes.elements(child).isEmpty()
                    : child.attributes().size() > 0) {
                return true;
            }
        }
        return false;
    }

    private void addRecord(NodeInfo record) {
        if (out == null && !byName) {
            return;
        }
        List<NodeInfo> cells = literal ? new ArrayList<>() : Nodes.attributes(record);
        record.children(NodeKindType.ELEMENT).forEach(cells::add);
        List<String> texts = Values.each(cells, cell -> out == null ? "" : cell.getStringValue());
        print(byName ? place(Values.each(cells, this::nameOf), texts) : texts);
    }

    private String nameOf(NodeInfo cell) {
        return namesInAttributes && Nodes.isElement(cell)
                ? Nodes.attribute(cell, "name", "")
                : ElementNames.decode(cell.getLocalPart(), lax);
    }

    private List<String> place(List<String> names, List<String> texts) {
        List<String> row = new ArrayList<>();
        Map<String, Integer> seen = new HashMap<>();
        for (int i = 0; i < names.size(); i++) {
            int column = columns.computeIfAbsent(
                    new Column(names.get(i), seen.merge(names.get(i), 1, Integer::sum)), key -> columns.size());
            while (row.size() <= column) {
                row.add("");
            }
            row.set(column, texts.get(i));
        }
        return row;
    }

    private static List<String> cells(ArrayItem array) {
        return Values.each(array.members(), Values::joined);
    }

    private void print(List<String> row) {
        if (out == null) {
            return;
        }
        text.setLength(0);
        try {
            for (int i = 0; i < Math.max(row.size(), literal ? 0 : columns.size()); i++) {
                String cell = i < row.size() ? escapeFormula(row.get(i)) : "";
                if (literal && !needsQuotes(cell)) {
                    text.append(i == 0 ? "" : format.getDelimiterString()).append(cell);
                } else {
                    (literal || hasOtherSeparator(cell) ? quoted : format).print(cell, text, i == 0);
                }
            }
            format.println(text);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
        out.accept(text.toString());
    }

    /** A cell with another separator gets quotes, so that a spreadsheet that splits there finds no cell or formula inside it. */
    private static boolean hasOtherSeparator(String cell) {
        return cell.contains(";") || cell.contains("\t") || (cell.contains(",") && !CsvLayout.isNumber(cell));
    }

    /** Of the cells with another separator, only those need quotes in which a formula would follow it. */
    private boolean needsQuotes(String cell) {
        return Stream.of(format.getDelimiterString(), "\"", "\n", "\r", "\t").anyMatch(cell::contains)
                || (options.flag("backslashes", false) && cell.contains("\\"))
                || Stream.of(cell.split("[;,]"))
                        .skip(1)
                        .anyMatch(part -> !escapeFormula(part).equals(part));
    }

    private String escapeFormula(String cell) {
        boolean formula = FORMULA.matcher(cell).lookingAt() && !CsvLayout.isNumber(cell);
        return formula && escapesFormulas ? "'" + cell : cell;
    }
}
