package io.github.xqrest.content;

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
    private static final Map<Format, Map<String, Set<String>>> KNOWN = Map.of(
            Format.JSON,
                    Map.of(
                            "encoding",
                            ANY,
                            "format",
                            Set.of("direct", "attributes", "jsonml", "basic", "w3-xml", "xquery", "map", "w3"),
                            "lax",
                            FLAG,
                            "liberal",
                            FLAG,
                            "strings",
                            FLAG,
                            "merge",
                            FLAG,
                            "indent",
                            FLAG,
                            "escape",
                            FLAG,
                            "duplicates",
                            Set.of("reject", "use-first", "use-last")),
            Format.CSV,
                    Map.of(
                            "encoding",
                            ANY,
                            "format",
                            Set.of("direct", "attributes", "xquery"),
                            "header",
                            FLAG,
                            "separator",
                            ANY,
                            "lax",
                            FLAG,
                            "quotes",
                            FLAG,
                            "backslashes",
                            FLAG,
                            "skip",
                            ANY,
                            "escape-formulas",
                            FLAG),
            Format.HTML, Map.of("encoding", ANY, "nons", FLAG),
            Format.TEXT, Map.of("encoding", ANY, "lines", FLAG));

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

    /** A function's map of options. For CSV, {@code header} may be the names of the columns. */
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

    /** The parameters of a Content-Type that are options of the format. Others are none of our business. */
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
                values.put(
                        name,
                        name.equals("header")
                                ? value.toLowerCase(Locale.ROOT)
                                        .replace("present", "true")
                                        .replace("absent", "false")
                                : value);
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
        Character named = Map.of(
                        "comma",
                        ',',
                        "semicolon",
                        ';',
                        "colon",
                        ':',
                        "tab",
                        '\t',
                        "\\t",
                        '\t',
                        "space",
                        ' ',
                        "pipe",
                        '|')
                .get(name.toLowerCase(Locale.ROOT));
        if (named == null && (name.length() != 1 || "\"\r\n".contains(name))) {
            throw invalid(
                    "The CSV separator must be one character, or comma, semicolon, colon, tab, space or pipe; not '"
                            + name + "'.");
        }
        return named != null ? named : name.charAt(0);
    }

    /** How many rows come before the table, or -1 to find out. */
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
