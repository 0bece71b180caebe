package io.github.xqrest.engine.language;

import com.ibm.icu.text.Collator;
import com.ibm.icu.text.RuleBasedCollator;
import com.ibm.icu.util.ULocale;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.util.Assert;

/** Makes one of ICU's collators from the W3C's collation parameters. Each parameter becomes a keyword of the locale. */
final class IcuCollators {
    private static final Map<String, String> STRENGTHS =
            Map.of("1", "primary", "2", "secondary", "3", "tertiary", "4", "quaternary", "5", "identical");

    private static final Map<String, String> KEYWORDS = Map.ofEntries(
            Map.entry("strength", "colStrength"),
            Map.entry("alternate", "colAlternate"),
            Map.entry("backwards", "colBackwards"),
            Map.entry("normalization", "colNormalization"),
            Map.entry("caseLevel", "colCaseLevel"),
            Map.entry("caseFirst", "colCaseFirst"),
            Map.entry("numeric", "colNumeric"),
            Map.entry("reorder", "colReorder"),
            Map.entry("maxVariable", "kv"));

    private IcuCollators() {}

    static RuleBasedCollator of(List<String> parameters) {
        ULocale locale = ULocale.ROOT;
        // The language comes first, because it may bring keywords of its own. "alternate" must follow the strength.
        for (String parameter : parameters.stream()
                .sorted(Comparator.comparing((String one) -> !one.startsWith("lang="))
                        .thenComparing(one -> one.startsWith("alternate=")))
                .toList()) {
            try {
                ULocale next = with(locale, parameter, parameters.contains("fallback=no"));
                Collator.getInstance(next);
                locale = next;
            } catch (IllegalArgumentException | UnsupportedOperationException unknown) {
                if (!parameters.contains("fallback=yes")) {
                    throw new IllegalArgumentException(parameter + " is not supported.", unknown);
                }
            }
        }
        return (RuleBasedCollator) Collator.getInstance(locale).freeze();
    }

    private static ULocale with(ULocale locale, String parameter, boolean exactly) {
        String name = parameter.replaceFirst("=.*", "");
        String value = parameter
                .substring(Math.min(parameter.length(), name.length() + 1))
                .toLowerCase(Locale.ROOT);
        if (name.equals("lang")) {
            ULocale language =
                    value.contains("@") ? new ULocale(value) : ULocale.forLanguageTag(value.replace('_', '-'));
            Assert.isTrue(
                    value.isEmpty() || !language.getISO3Language().isEmpty() || value.matches("root|und"),
                    "No such language");
            return language;
        }
        if (parameter.matches("fallback=(yes|no)") || (name.equals("version") && !exactly)) {
            return locale;
        }
        if (parameter.equals("alternate=blanked")) {
            // Shifted characters count only at the fourth level.
            boolean deep = Collator.getInstance(locale).getStrength() > Collator.TERTIARY;
            return (deep ? locale.setKeywordValue("colStrength", "tertiary") : locale)
                    .setKeywordValue("colAlternate", "shifted");
        }
        Assert.isTrue(KEYWORDS.containsKey(name) && !value.isEmpty(), "No such parameter");
        return locale.setKeywordValue(
                KEYWORDS.get(name),
                name.equals("strength") ? STRENGTHS.getOrDefault(value, value) : value.replace(',', '-'));
    }
}
