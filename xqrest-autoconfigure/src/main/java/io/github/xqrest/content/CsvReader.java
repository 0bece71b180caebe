package io.github.xqrest.content;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.engine.xml.Xml;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import net.sf.saxon.om.GroundedValue;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.springframework.core.NestedExceptionUtils;

/** Reads CSV as spreadsheets save it. Cells stay the text that was typed. */
public record CsvReader(Xml xml) {

    /**
     * @param format a value of the option {@code format}, or {@code rows} for an array of maps or of arrays
     * @param strict whether a layout that is unclear is an error
     */
    public GroundedValue read(String text, String format, Options options, boolean strict) {
        if (format.equals("rows") || format.equals("xquery")) {
            List<GroundedValue> rows = new ArrayList<>();
            boolean asArrays = format.equals("xquery");
            List<String> names = forEachRow(text, options, strict, (header, cells) -> {
                rows.add(header.isEmpty() || asArrays ? array(cells) : byName(header, cells));
            });
            if (format.equals("rows")) {
                return Values.array(rows);
            }
            GroundedValue records =
                    Values.sequence(rows.stream().map(GroundedValue::head).toList());
            return Values.map(
                    names.isEmpty() ? Map.of("records", records) : Map.of("names", array(names), "records", records));
        }
        TreeBuilder tree = xml.tree().start("csv");
        Map<String, String> elementNames = new HashMap<>();
        forEachRow(text, options, strict, (header, cells) -> {
            tree.start("record");
            for (int i = 0; i < cells.size(); i++) {
                if (i >= header.size() || format.equals("attributes")) {
                    tree.start("entry").attribute("name", i >= header.size() ? null : header.get(i));
                } else {
                    tree.start(elementNames.computeIfAbsent(
                            header.get(i), name -> ElementNames.encode(name, options.flag("lax", true))));
                }
                tree.text(cells.get(i)).end();
            }
            tree.end();
        });
        return tree.end().document();
    }

    /** Returns the header, which is empty unless the options ask for one. */
    private List<String> forEachRow(
            String saved, Options options, boolean strict, BiConsumer<List<String>, List<String>> action) {
        // Old DOS programs end a file with Ctrl-Z.
        String text = Encodings.legalExceptFormFeeds(
                saved.endsWith("\u001A") ? saved.substring(0, saved.length() - 1) : saved);
        boolean literal = xml.has(Profile.Switch.LITERAL_CSV);
        CsvLayout layout = literal ? CsvLayout.asDeclared(options) : CsvLayout.of(text, options, strict);
        List<String> header = options.columns();
        int titles = layout.titleRows();
        try (CSVParser parser = CsvLayout.open(text, layout.start(), layout.format())) {
            for (CSVRecord row : parser) {
                List<String> cells = literal && row.size() == 1 && row.get(0).isEmpty() ? List.of() : row.toList();
                if ((!literal && CsvLayout.isBlank(cells)) || titles-- > 0) {
                    continue;
                }
                titles = 0;
                if (header.isEmpty() && options.flag("header", false)) {
                    header = literal
                            ? cells
                            : cells.stream()
                                    .limit(CsvLayout.usedWidth(cells))
                                    .map(String::strip)
                                    .toList();
                } else if (literal || header.isEmpty() || cells.size() <= header.size()) {
                    action.accept(header, cells);
                } else if (CsvLayout.usedWidth(cells) <= header.size()) {
                    action.accept(header, cells.subList(0, header.size()));
                } else {
                    throw CsvLayout.unreadable("Row " + row.getRecordNumber() + " has " + CsvLayout.usedWidth(cells)
                            + " cells, but the header names " + header.size()
                            + ". Put quotes around cells that contain the separator.");
                }
            }
            return header;
        } catch (IOException | UncheckedIOException fault) {
            throw CsvLayout.unreadable("Its quotes do not match: "
                    + NestedExceptionUtils.getMostSpecificCause(fault).getMessage());
        }
    }

    private static GroundedValue array(List<String> cells) {
        return Values.array(cells.stream().map(Values::string).toList());
    }

    private static GroundedValue byName(List<String> header, List<String> cells) {
        Map<String, GroundedValue> entries = new LinkedHashMap<>();
        for (int i = 0; i < cells.size(); i++) {
            if (i >= header.size()) {
                throw CsvLayout.unreadable("A row has more cells than the header names.");
            }
            if (entries.put(header.get(i), Values.string(cells.get(i))) != null) {
                throw CsvLayout.unreadable("The header names the column \"" + header.get(i) + "\" twice.");
            }
        }
        return Values.map(entries);
    }
}
