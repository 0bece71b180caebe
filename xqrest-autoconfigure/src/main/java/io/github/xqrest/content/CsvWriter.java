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
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;

/** Writes a {@code csv} element, or maps or arrays, one for each row, as CSV. */
public final class CsvWriter {
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|[\\s\\u00A0]*[=+\\-@＝＋－＠]");

    private final Options options;
    private final boolean byName;
    private final boolean literal;

    /** The columns in order of first appearance. A name that repeats within a row makes a further column. */
    private final Map<Column, Integer> columns = new LinkedHashMap<>();

    private final List<List<String>> rows = new ArrayList<>();

    private record Column(String name, int occurrence) {}

    private CsvWriter(Options options, boolean literal) {
        this.literal = literal;
        this.options = options;
        this.byName = options.flag("header", false);
    }

    public static String write(GroundedValue table, Options options, Profile profile) {
        CsvWriter writer = new CsvWriter(options, profile.has(Profile.Switch.LITERAL_CSV));
        Values.items(MutableMap.freeze(table)).forEach(writer::add);
        return writer.text();
    }

    private void add(Item item) {
        NodeInfo element = Nodes.element(item);
        if (element != null) {
            boolean isTable = literal
                    || element.getLocalPart().equals("csv")
                    || Nodes.elements(element).stream()
                            .anyMatch(child -> !Nodes.elements(child).isEmpty()
                                    || (!child.hasChildNodes()
                                            && child.attributes().size() > 0));
            (isTable ? Nodes.elements(element) : List.of(element)).forEach(this::addRecord);
        } else if (item instanceof MapItem) {
            addMap(Values.entries(item));
        } else if (item instanceof ArrayItem array) {
            if (array.isEmpty() || array.get(0) instanceof FunctionItem) {
                array.members().forEach(member -> Values.items(member).forEach(this::add));
            } else {
                rows.add(cells(array));
            }
        } else {
            rows.add(List.of(Values.text(item)));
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
            rows.add(place(
                    List.copyOf(entries.keySet()),
                    entries.values().stream().map(Values::joined).toList()));
        }
    }

    private void addRecord(NodeInfo record) {
        List<NodeInfo> cells = new ArrayList<>(literal ? List.of() : Nodes.attributes(record));
        cells.addAll(Nodes.elements(record));
        List<String> texts = cells.stream().map(NodeInfo::getStringValue).toList();
        boolean inAttributes = options.format("").equals("attributes");
        Function<NodeInfo, String> nameOf = cell -> inAttributes && Nodes.isElement(cell)
                ? Nodes.attribute(cell, "name", "")
                : ElementNames.decode(cell.getLocalPart(), options.flag("lax", true));
        rows.add(byName ? place(Values.each(cells, nameOf), texts) : texts);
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

    private String text() {
        if (byName && !columns.isEmpty()) {
            rows.add(0, columns.keySet().stream().map(Column::name).toList());
        }
        StringBuilder text = new StringBuilder();
        CSVFormat format = CsvLayout.format(requireNonNullElse(options.separator(), ','), options);
        CSVFormat quoted = options.flag("quotes", true)
                ? format.builder().setQuoteMode(QuoteMode.ALL).get()
                : format;
        try {
            for (List<String> row : rows) {
                for (int i = 0; i < Math.max(row.size(), literal ? 0 : columns.size()); i++) {
                    String cell = i < row.size() ? escapeFormula(row.get(i)) : "";
                    if (literal && !needsQuotes(cell, format)) {
                        text.append(i == 0 ? "" : format.getDelimiterString()).append(cell);
                    } else {
                        (literal || hasOtherSeparator(cell) ? quoted : format).print(cell, text, i == 0);
                    }
                }
                format.println(text);
            }
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
        return text.toString();
    }

    /** A cell with another separator gets quotes, so that a spreadsheet that splits there finds no cell or formula inside it. */
    private static boolean hasOtherSeparator(String cell) {
        return cell.contains(";") || cell.contains("\t") || (cell.contains(",") && !CsvLayout.isNumber(cell));
    }

    /** Of the cells with another separator, only those need quotes in which a formula would follow it. */
    private boolean needsQuotes(String cell, CSVFormat format) {
        return Stream.of(format.getDelimiterString(), "\"", "\n", "\r", "\t").anyMatch(cell::contains)
                || (options.flag("backslashes", false) && cell.contains("\\"))
                || Stream.of(cell.split("[;,]"))
                        .skip(1)
                        .anyMatch(part -> !escapeFormula(part).equals(part));
    }

    private String escapeFormula(String cell) {
        boolean formula = FORMULA.matcher(cell).lookingAt() && !CsvLayout.isNumber(cell);
        return formula && options.flag("escape-formulas", true) ? "'" + cell : cell;
    }
}
