package io.github.xqrest.content;

import static java.util.Map.entry;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** The options of one format, as {@code %input:csv("header=true")}, a Content-Type or an options map gives them. */
public record Options(Map<String, String> values) {
    public static final Options NONE = new Options(Map.of());

    private static final Set<String> FLAG = Set.of("true", "false", "yes", "no", "on", "off", "1", "0");
    private static final String COLUMNS = "columns";
    private static final Set<String> ANY = Set.of();
    private static final Map<String, Set<String>> JSON_OPTIONS = Map.ofEntries(
            entry("encoding", ANY),
            entry("format", Set.of("direct", "attributes", "jsonml", "basic", "w3-xml", "xquery", "map", "w3")),
            entry("lax", FLAG),
            entry("liberal", FLAG),
            entry("strings", FLAG),
            entry("merge", FLAG),
            entry("indent", FLAG),
            entry("escape", FLAG),
            entry("duplicates", Set.of("reject", "use-first", "use-last")));
    private static final Map<String, Set<String>> CSV_OPTIONS = Map.ofEntries(
            entry("encoding", ANY),
            entry("format", Set.of("direct", "attributes", "xquery")),
            entry("header", FLAG),
            entry("separator", ANY),
            entry("lax", FLAG),
            entry("quotes", FLAG),
            entry("backslashes", FLAG),
            entry("skip", ANY),
            entry("escape-formulas", FLAG));
    private static final Map<Format, Map<String, Set<String>>> KNOWN = Map.ofEntries(
            entry(Format.JSON, JSON_OPTIONS),
            entry(Format.CSV, CSV_OPTIONS),
            entry(Format.HTML, Map.of("encoding", ANY, "nons", FLAG)),
            entry(Format.TEXT, Map.of("encoding", ANY, "lines", FLAG)));
    private static final Map<String, Character> SEPARATORS =
            Map.of("comma", ',', "semicolon", ';', "colon", ':', "tab", '\t', "\\t", '\t', "space", ' ', "pipe", '|');

    /** Reads {@code name=value,name=value}. A comma as a value is written twice, or as the word comma. */
    public static Options parse(Format format, String text) {
        Map<String, String> values = new HashMap<>();
        for (String pair : text.replace(",,", "\0").split(",")) {
            if (!pair.isBlank()) {
                String[] parts = pair.replace('\0', ',').split("=", 2);
                values.put(
                        parts[0].strip(),
                        parts.length == 1 ? "true" : parts[1].isBlank() ? parts[1] : parts[1].strip());
            }
        }
        return of(format, values);
    }

    /** Reads the options map of a function. For CSV, {@code header} may hold the names of the columns. */
    public static Options ofArgument(Format format, @Nullable Item argument) {
        Map<String, String> given = Values.textEntries(argument);
        List<String> header = Values.texts(Values.entries(argument).getOrDefault("header", Values.EMPTY));
        if (format != Format.CSV
                || header.isEmpty()
                || (header.size() == 1 && FLAG.contains(header.get(0).toLowerCase(Locale.ROOT)))) {
            return of(format, given);
        }
        given.remove("header");
        return of(format, given).overriddenBy(new Options(Map.of(COLUMNS, String.join("\0", header))));
    }

    public static Options of(Format format, Map<String, String> given) {
        Map<String, Set<String>> known = KNOWN.getOrDefault(format, Map.of());
        Map<String, String> values = new HashMap<>();
        given.forEach((written, value) -> {
            String name = written.toLowerCase(Locale.ROOT);
            Set<String> allowed = known.get(name);
            if (allowed == null) {
                throw invalid(format + " has no option '" + written + "'. It has: "
                        + String.join(", ", new TreeSet<>(known.keySet())) + ".");
            }
            if (!allowed.isEmpty() && !allowed.contains(value.toLowerCase(Locale.ROOT))) {
                throw invalid("The " + format + " option '" + name + "' cannot be '" + value + "'. Use one of: "
                        + String.join(", ", new TreeSet<>(allowed)) + ".");
            }
            values.put(name, allowed.isEmpty() ? value : value.toLowerCase(Locale.ROOT));
        });
        Options options = new Options(Map.copyOf(values));
        options.charset();
        options.separator();
        options.skip();
        return options;
    }

    /** Reads the parameters of a Content-Type that are options of the format, and ignores other parameters. */
    static Options of(Format format, MediaType type) {
        if (type.getParameters().isEmpty()) {
            return NONE;
        }
        Map<String, String> values = new HashMap<>();
        type.getParameters().forEach((written, quoted) -> {
            String name = written.toLowerCase(Locale.ROOT).replace("charset", "encoding");
            String value = quoted.replaceAll("^\"|\"$", "");
            if (KNOWN.getOrDefault(format, Map.of()).containsKey(name)) {
                // RFC 4180 says header=present or header=absent.
                String flag = value.toLowerCase(Locale.ROOT)
                        .replace("present", "true")
                        .replace("absent", "false");
                values.put(name, name.equals("header") ? flag : value);
            }
        });
        return of(format, values);
    }

    Options overriddenBy(Options other) {
        if (other.values.isEmpty()) {
            return this;
        }
        Map<String, String> merged = new HashMap<>(values);
        merged.putAll(other.values);
        return new Options(merged);
    }

    boolean flag(String name, boolean fallback) {
        String value = values.get(name);
        return value == null ? fallback : Set.of("true", "yes", "on", "1").contains(value);
    }

    public String format(String fallback) {
        return values.getOrDefault("format", fallback);
    }

    @Nullable
    public Charset charset() {
        String name = values.get("encoding");
        return name == null ? null : Encodings.named(name);
    }

    List<String> columns() {
        String names = values.get(COLUMNS);
        return names == null ? List.of() : List.of(names.split("\0", -1));
    }

    @Nullable
    Character separator() {
        String name = values.get("separator");
        if (name == null) {
            return null;
        }
        Character named = SEPARATORS.get(name.toLowerCase(Locale.ROOT));
        if (named == null && (name.length() != 1 || "\"\r\n".contains(name))) {
            throw invalid(
                    "The CSV separator must be one character, or comma, semicolon, colon, tab, space or pipe; not '"
                            + name + "'.");
        }
        return named != null ? named : name.charAt(0);
    }

    /** Returns the number of rows before the table, or -1 if the number is to be detected. */
    int skip() {
        String rows = values.get("skip");
        if (rows != null && !rows.matches("\\d{1,6}")) {
            throw invalid("The CSV option 'skip' must be a number of rows, not '" + rows + "'.");
        }
        return rows == null ? -1 : Integer.parseInt(rows);
    }

    private static QueryException invalid(String message) {
        return QueryException.of("xqrest:option", message);
    }
}
