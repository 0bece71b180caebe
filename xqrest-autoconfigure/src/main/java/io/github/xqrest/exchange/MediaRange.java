package io.github.xqrest.exchange;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A media type that may have wildcards, from Accept, {@code consumes} or {@code produces}. Spring's MediaType rejects
 * a wildcard before a named subtype, which XQRS allows.
 *
 * @param quality its {@code q}, or for a {@code produces} type its {@code qs}
 * @param text the range as written, without its {@code q} or {@code qs} parameter
 */
public record MediaRange(String type, String subtype, double quality, String text) {
    public static final MediaRange ALL = new MediaRange("*", "*", 1, "*/*");

    private static final Pattern SYNTAX = Pattern.compile("([\\w!#$&^.+*-]++)(?:/([\\w!#$&^.+*-]++))?\\s*+(;.*+)?");
    private static final Pattern QUALITY = Pattern.compile("(?i);\\s*+qs?\\s*+=\\s*+([^;\\s]*+)\\s*+");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");

    /** Returns null if the text is no media range. */
    public static @Nullable MediaRange parse(String text) {
        Matcher syntax = SYNTAX.matcher(text.strip());
        if (!syntax.matches() || (syntax.group(2) == null && !syntax.group(1).equals("*"))) {
            return null;
        }
        Matcher quality = QUALITY.matcher(QUOTED.matcher(text).replaceAll(""));
        String weight = quality.find() ? quality.group(1) : "1";
        if (!weight.matches("\\d++\\.?\\d*+|\\.\\d++")) {
            return null;
        }
        return new MediaRange(
                syntax.group(1).toLowerCase(Locale.ROOT),
                requireNonNullElse(syntax.group(2), "*").toLowerCase(Locale.ROOT),
                Math.min(1, Double.parseDouble(weight)),
                QUALITY.matcher(text).replaceAll("").strip());
    }

    /** Parses Accept headers, and ignores malformed ranges. Returns {@link #ALL} if no range is left. */
    public static List<MediaRange> parseAll(List<String> headers) {
        List<MediaRange> ranges = splitAll(headers)
                .map(MediaRange::parse)
                .filter(Objects::nonNull)
                .toList();
        return ranges.isEmpty() ? List.of(ALL) : ranges;
    }

    /** Splits each line of a header as {@link #split} does. */
    public static Stream<String> splitAll(List<String> lines) {
        return lines.stream().flatMap(line -> split(line).stream());
    }

    /** Splits a header at its commas, except within quotes. */
    public static List<String> split(String header) {
        List<String> values = new ArrayList<>();
        boolean quoted = false;
        int start = 0;
        for (int at = 0; at <= header.length(); at++) {
            if (at == header.length() || (header.charAt(at) == ',' && !quoted)) {
                values.add(header.substring(start, at).strip());
                start = at + 1;
            } else if (header.charAt(at) == '"' && (at == 0 || header.charAt(at - 1) != '\\')) {
                quoted = !quoted;
            }
        }
        values.removeIf(String::isEmpty);
        return values;
    }

    public boolean includes(MediaRange other) {
        return (type.equals("*") || type.equals(other.type))
                && (subtype.equals("*")
                        || subtype.equals(other.subtype)
                        || (subtype.startsWith("*+") && other.subtype.endsWith(subtype.substring(1))));
    }

    public boolean overlaps(MediaRange other) {
        return includes(other) || other.includes(this);
    }

    /** Returns a rank, from 0 for a range that takes anything to 4 for a concrete type. */
    public int specificity() {
        if (type.equals("*")) {
            return subtype.equals("*") ? 0 : 1;
        }
        return subtype.equals("*") ? 2 : subtype.startsWith("*") ? 3 : 4;
    }

    public boolean isConcrete() {
        return specificity() == 4;
    }

    /**
     * Returns the accepted range that sets this type's quality: the most specific range that covers it. Returns null if the type is not
     * acceptable.
     */
    public @Nullable MediaRange bestMatch(List<MediaRange> accepted) {
        Comparator<MediaRange> bySpecificity =
                Comparator.comparingInt(MediaRange::specificity).thenComparingInt(this::sharedParameters);
        Comparator<MediaRange> byQuality = Comparator.comparingDouble(MediaRange::quality);
        return accepted.stream()
                .filter(range -> overlaps(range) && sharedParameters(range) >= 0)
                .max(isConcrete() ? bySpecificity.thenComparing(byQuality) : byQuality.thenComparing(bySpecificity))
                .filter(range -> range.quality > 0)
                .orElse(null);
    }

    /** Returns the number of parameters that both ranges have, or -1 if their values for a parameter differ. */
    public int sharedParameters(MediaRange other) {
        Map<String, String> own = text.indexOf(';') < 0 ? Map.of() : parameters();
        Map<String, String> others = own.isEmpty() ? Map.of() : other.parameters();
        List<String> shared = own.keySet().stream().filter(others::containsKey).toList();
        return shared.stream().allMatch(name -> Objects.equals(own.get(name), others.get(name))) ? shared.size() : -1;
    }

    /** Returns the parameters that distinguish this type from others, which excludes the charset. */
    public Map<String, String> parameters() {
        Map<String, String> parameters = new TreeMap<>();
        Stream.of(text.toLowerCase(Locale.ROOT).split(";"))
                .skip(1)
                .map(pair -> pair.split("=", 2))
                .filter(pair -> pair.length == 2)
                .forEach(pair -> parameters.put(pair[0].strip(), pair[1].strip().replace("\"", "")));
        parameters.remove("charset");
        return parameters;
    }

    public String essence() {
        return type + "/" + subtype;
    }
}
