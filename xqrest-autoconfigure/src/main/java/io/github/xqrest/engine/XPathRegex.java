package io.github.xqrest.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.sf.saxon.Configuration;
import net.sf.saxon.regex.RegexIterator;
import net.sf.saxon.regex.RegularExpression;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** A compiled XPath regular expression. As in {@code fn:matches}, it is not anchored. */
public final class XPathRegex {
    private final RegularExpression regex;

    private final RegularExpression withLastGroup;

    /** @param withLastGroup the regex with an empty group added, because Saxon counts groups only up to the last that matched */
    private XPathRegex(RegularExpression regex, RegularExpression withLastGroup) {
        this.regex = regex;
        this.withLastGroup = withLastGroup;
    }

    /** Compiles a regular expression in XPath's syntax, which is not Java's. */
    public static XPathRegex compile(String pattern, String flags, Configuration configuration) {
        try {
            return new XPathRegex(
                    configuration.compileRegularExpression(StringView.of(pattern), flags, "XP31", new ArrayList<>()),
                    configuration.compileRegularExpression(
                            StringView.of("(?:" + pattern + ")()"), flags, "XP31", new ArrayList<>()));
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    public boolean isFoundIn(String text) {
        return regex.containsMatch(StringView.of(text));
    }

    /** Returns the first match followed by its groups, or null if there is no match. Groups that took no part are empty. */
    public @Nullable List<String> groups(String text) {
        if (!isFoundIn(text)) {
            return null;
        }
        RegexIterator parts = withLastGroup.analyze(StringView.of(text));
        while (parts.next() != null) {
            if (parts.isMatching()) {
                return IntStream.range(0, parts.getNumberOfGroups() - 1)
                        .mapToObj(group -> Objects.toString(parts.getRegexGroup(group), ""))
                        .toList();
            }
        }
        return List.of("");
    }

    /** Replaces all matches, as {@code fn:replace} does. */
    public String replace(String text, String replacement) {
        try {
            return regex.replace(StringView.of(text), StringView.of(replacement))
                    .toString();
        } catch (XPathException error) {
            throw QueryException.from(error);
        }
    }

    /** Puts the groups of a match in place of {@code $1} to {@code $9}. */
    public static String expand(String template, List<String> groups) {
        return Pattern.compile("\\$(\\d)").matcher(template).replaceAll(reference -> {
            int group = Integer.parseInt(reference.group(1));
            return Matcher.quoteReplacement(group < groups.size() ? groups.get(group) : "");
        });
    }
}
