package io.github.xqrest.content;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.QueryException;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * The layout of a CSV text, detected where the options leave it open: the separator, and the title rows above the header.
 *
 * @param start the offset after a {@code sep=} line
 * @param titleRows the number of non-blank rows before the table
 */
record CsvLayout(CSVFormat format, int start, int titleRows) {
    private static final int SAMPLE_ROWS = 200;
    private static final int MAX_TITLE_ROWS = 10;
    private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=(.)\"?[,;\\t]*(\\r\\n?|\\n)");
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+([.,]\\d+)*|[.,]\\d+)([eE][+-]?\\d+)?%?");

    /** The text can be read in more than one way. */
    @SuppressWarnings("serial")
    private static final class AmbiguousLayout extends RuntimeException {
        AmbiguousLayout(String reason) {
            super(reason, null, false, false);
        }
    }

    /** @param strict whether an ambiguous layout is an error. Otherwise it has no title, and commas unless a separator was found. */
    static CsvLayout of(String text, Options options, boolean strict) {
        Matcher line = SEPARATOR_LINE.matcher(text);
        boolean marked = line.lookingAt();
        int start = marked ? line.end() : 0;
        Character named = marked ? Character.valueOf(line.group(1).charAt(0)) : options.separator();
        char separator = named != null ? named : ',';
        try {
            separator = named != null ? named : findSeparator(text, options);
            CSVFormat format = format(separator, options);
            boolean sought = options.skip() < 0 && options.flag("header", false);
            return new CsvLayout(format, start, sought ? titleRows(text, start, format) : Math.max(0, options.skip()));
        } catch (AmbiguousLayout unclear) {
            if (strict) {
                throw unreadable(String.valueOf(unclear.getMessage()));
            }
            return new CsvLayout(format(separator, options), start, Math.max(0, options.skip()));
        }
    }

    /** Detects nothing, and takes a stray quote as text. */
    static CsvLayout asDeclared(Options options) {
        CSVFormat format = format(requireNonNullElse(options.separator(), ','), options)
                .builder()
                .setTrailingData(true)
                .setLenientEof(true)
                .get();
        return new CsvLayout(format, 0, Math.max(0, options.skip()));
    }

    private static int titleRows(String text, int start, CSVFormat format) {
        List<List<String>> rows = sample(text, start, format);
        int titles = titleRows(rows, format.getDelimiterString().equals(","));
        // Over two columns of text, a title looks just like the header of one column, or like a header whose second
        // name is missing.
        if (titles > 0
                && usedWidth(rows.get(titles)) == 2
                && !isSetOff(text.substring(start), format, titles)
                && !hasNumbers(rows.subList(titles + 1, rows.size()))) {
            throw unclearHeader();
        }
        return titles;
    }

    /** Tells whether a blank line follows one of the first lines, in a text that is not double-spaced. */
    private static boolean isSetOff(String text, CSVFormat format, int lines) {
        List<Boolean> blank = text.strip()
                .lines()
                .limit(SAMPLE_ROWS)
                .map(line -> line.replace(format.getDelimiterString(), "").isBlank())
                .toList();
        return blank.stream().skip(1).limit(lines).anyMatch(line -> line)
                && Collections.indexOfSubList(blank, List.of(false, false)) >= 0;
    }

    /** Tells whether a column has only numbers. A number after a blank counts as prose, as in "Woolf; 1925". */
    private static boolean hasNumbers(List<List<String>> rows) {
        return IntStream.range(0, usualWidth(rows)).anyMatch(column -> {
            List<String> cells = rows.stream()
                    .filter(row -> row.size() > column && !row.get(column).isBlank())
                    .map(row -> row.get(column))
                    .toList();
            return !cells.isEmpty() && cells.stream().allMatch(cell -> isNumber(cell.stripTrailing()));
        });
    }

    /** A separator that the first row lacks may as well be a character in the cells of a single column. */
    private static boolean isEvident(char separator, String text, Options options) {
        CSVFormat format = format(separator, options);
        List<List<String>> rows = sample(text, 0, format);
        int first = (int) rows.stream().takeWhile(row -> row.size() == 1).count();
        if (first == 0 || first == rows.size() || separator == ',' || separator == '\t' || options.skip() >= first) {
            return true;
        }
        boolean betweenQuotes = options.flag("quotes", true)
                && text.lines().limit(SAMPLE_ROWS).anyMatch(line -> line.contains("\"" + separator + "\""));
        boolean likeNames = rows.get(first).stream().noneMatch(cell -> cell.startsWith(" ") || isNumber(cell));
        return betweenQuotes
                || (likeNames && (isSetOff(text, format, first) || hasNumbers(rows.subList(first + 1, rows.size()))));
    }

    private static AmbiguousLayout unclearHeader() {
        return new AmbiguousLayout(
                "The first row has fewer cells than later ones, so it is unclear which row is the header. Put quotes around cells that contain the separator, or give the number of rows above the header with the option skip.");
    }

    static CSVFormat format(char separator, Options options) {
        return CSVFormat.RFC4180
                .builder()
                .setDelimiter(separator)
                .setRecordSeparator('\n')
                .setQuote(options.flag("quotes", true) ? Character.valueOf('"') : null)
                .setEscape(options.flag("backslashes", false) ? Character.valueOf('\\') : null)
                .get();
    }

    static CSVParser open(String text, int start, CSVFormat format) throws IOException {
        StringReader reader = new StringReader(text);
        reader.skip(start);
        return format.parse(reader);
    }

    static boolean isNumber(String cell) {
        return NUMBER.matcher(cell).matches();
    }

    static boolean isBlank(List<String> cells) {
        return cells.stream().allMatch(String::isBlank);
    }

    /** Returns the first rows, up to any syntax error. The real parse reports the error later. */
    private static List<List<String>> sample(String text, int start, CSVFormat format) {
        List<List<String>> rows = new ArrayList<>();
        try (CSVParser parser = open(text, start, format)) {
            parser.stream()
                    .map(CSVRecord::toList)
                    .filter(row -> !isBlank(row))
                    .limit(SAMPLE_ROWS)
                    .forEach(rows::add);
            return rows;
        } catch (IOException | UncheckedIOException fault) {
            return rows;
        }
    }

    /** Finds the separator that gives the most rows the same number of cells. */
    private static char findSeparator(String text, Options options) {
        Map<Character, Long> fit = new LinkedHashMap<>();
        for (char candidate : new char[] {'\t', ';', ',', '|'}) {
            List<List<String>> rows = sample(text, 0, format(candidate, options));
            int width = usualWidth(rows);
            boolean inFirstRow = !rows.isEmpty() && rows.get(0).size() > 1;
            if (inFirstRow || (width > 1 && candidate != '|')) {
                int expected = width > 1 ? width : rows.get(0).size();
                fit.put(
                        candidate,
                        rows.stream().filter(row -> row.size() == expected).count());
            }
        }
        long best = fit.values().stream().max(Long::compare).orElse(0L);
        fit.values().removeIf(rows -> rows < best);
        if (fit.size() > 1) {
            fit.remove('|');
        }
        if (fit.containsKey(';') && fit.containsKey(',')) {
            List<List<String>> rows = sample(text, 0, format(';', options));
            if (!fit.containsKey('\t')
                    && !rows.stream()
                            .flatMap(List::stream)
                            .allMatch(cell -> !cell.contains(",") || isNumber(cell.strip()))) {
                throw new AmbiguousLayout(
                        "Both comma and semicolon could be the separator. Name it with the option separator, such as Content-Type: text/csv; separator=semicolon.");
            }
        }
        char found = fit.keySet().stream().findFirst().orElse(',');
        if (!isEvident(found, text, options)) {
            throw new AmbiguousLayout(
                    "The first row has no '" + found
                            + "' and later ones do, so it is unclear whether that separates cells. Name the separator with the option separator, such as Content-Type: text/csv; separator=comma, and rows above the table with skip.");
        }
        return found;
    }

    private static int usualWidth(List<List<String>> rows) {
        Map<Integer, Long> counts = rows.stream().collect(Collectors.groupingBy(List::size, Collectors.counting()));
        return counts.entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .orElse(0);
    }

    /** A title starts in the first column and fills at most half of the table's width. */
    private static int titleRows(List<List<String>> rows, boolean commas) {
        int width = rows.stream().mapToInt(CsvLayout::usedWidth).max().orElse(0);
        int titles = 0;
        while (titles < rows.size() - 1 && usedWidth(rows.get(titles)) * 2 <= width && titles < MAX_TITLE_ROWS) {
            titles++;
        }
        if (titles == 0) {
            return 0;
        }
        List<String> header = rows.get(titles);
        boolean plausible = usedWidth(header) == width
                && usualWidth(rows.subList(titles, rows.size())) >= width
                && (titles < rows.size() - 1 || rows.get(0).size() == header.size())
                && !isNumber(header.get(0).strip())
                && header.stream()
                        .skip(1)
                        .limit(width - 1L)
                        .noneMatch(cell -> cell.isBlank()
                                || (width == 2 && isNumber(cell.strip()))
                                // A blank after a comma is prose that lacks its quotes.
                                || (commas && cell.startsWith(" ")));
        if (!plausible) {
            throw unclearHeader();
        }
        return titles;
    }

    static int usedWidth(List<String> cells) {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isBlank()) {
            width--;
        }
        return width;
    }

    static QueryException unreadable(String reason) {
        return QueryException.of("csv:parse", "The CSV cannot be read. " + reason);
    }
}
