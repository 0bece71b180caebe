package io.github.xqrest.engine.language;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.ibm.icu.lang.UCharacter;
import com.ibm.icu.text.DateFormatSymbols;
import com.ibm.icu.text.RuleBasedNumberFormat;
import com.ibm.icu.util.GregorianCalendar;
import com.ibm.icu.util.ULocale;
import io.github.xqrest.engine.Values;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.expr.number.AbstractNumberer;
import net.sf.saxon.lib.Numberer;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/** The names of months and days, and numbers as words and ordinals, in a language other than English. */
public final class IcuNumberer extends AbstractNumberer {
    private static final int MINUTES_TO_NOON = 720;

    /** A numberer is made for each call of a formatting function, and the spelling rules are slow to load. */
    private static final Cache<List<Object>, RuleBasedNumberFormat> RULES =
            Caffeine.newBuilder().maximumSize(50).executor(Runnable::run).build();

    private static final Supplier<Set<String>> LANGUAGES = SingletonSupplier.of(() ->
            Stream.of(ULocale.getAvailableLocales()).map(ULocale::getLanguage).collect(Collectors.toSet()));

    private final ULocale locale;

    private IcuNumberer(ULocale locale) {
        this.locale = locale;
        setLanguage(locale.getLanguage());
    }

    /** Returns null for an unknown language. */
    public static @Nullable Numberer of(String language) {
        ULocale locale = ULocale.createCanonical(ULocale.forLanguageTag(language.replace('_', '-')));
        return LANGUAGES.get().contains(locale.getLanguage()) ? new IcuNumberer(locale) : null;
    }

    @Override
    public @Nullable Locale defaultedLocale() {
        return null;
    }

    private DateFormatSymbols symbols() {
        return new DateFormatSymbols(GregorianCalendar.class, locale);
    }

    @Override
    public String monthName(int month, int minWidth, int maxWidth) {
        DateFormatSymbols names = symbols();
        return fitted(names.getMonths()[month - 1], names.getShortMonths()[month - 1], minWidth, maxWidth);
    }

    /** @param day from 1 for Monday */
    @Override
    public String dayName(int day, int minWidth, int maxWidth) {
        DateFormatSymbols names = symbols();
        return fitted(names.getWeekdays()[day % 7 + 1], names.getShortWeekdays()[day % 7 + 1], minWidth, maxWidth);
    }

    @Override
    public String halfDayName(int minutes, int minWidth, int maxWidth) {
        String name = symbols().getAmPmStrings()[minutes < MINUTES_TO_NOON ? 0 : 1];
        return fitted(name, name.replaceAll("[.\\h]", ""), minWidth, maxWidth);
    }

    @Override
    public String getEraName(int year) {
        return symbols().getEras()[year > 0 ? 1 : 0];
    }

    /** Saxon takes the name as it is for {@code Nn}, and changes its case for {@code N} and {@code n}. */
    private String fitted(String full, String abbreviated, int minWidth, int maxWidth) {
        String name = full.length() <= maxWidth ? full : abbreviated.replaceFirst("\\.$", "");
        name = name.substring(0, name.offsetByCodePoints(0, Math.min(maxWidth, name.codePointCount(0, name.length()))));
        return toTitleCase(name) + " ".repeat(Math.max(0, minWidth - name.length()));
    }

    @Override
    public String toTitleCase(String text) {
        return UCharacter.toTitleCase(locale, text, null, UCharacter.TITLECASE_NO_LOWERCASE);
    }

    @Override
    public String zero() {
        return toWords("", 0);
    }

    @Override
    public String toWords(@Nullable String variant, long number) {
        return spelt(RuleBasedNumberFormat.SPELLOUT, variant, "%spellout-numbering", number);
    }

    @Override
    public String toOrdinalWords(String variant, long number, int wordCase) {
        String words = spelt(RuleBasedNumberFormat.SPELLOUT, variant, "%spellout-ordinal", number);
        return wordCase == UPPER_CASE
                ? UCharacter.toUpperCase(locale, words)
                : wordCase == LOWER_CASE ? words : toTitleCase(words);
    }

    @Override
    protected String ordinalSuffix(String variant, long number) {
        return spelt(RuleBasedNumberFormat.ORDINAL, variant, "%digits-ordinal", number)
                .replaceFirst("^.*\\p{Nd}", "");
    }

    /** @param variant the name of a set of ICU's rules, or an ending such as {@code -er} */
    private String spelt(int kind, @Nullable String variant, String usual, long number) {
        RuleBasedNumberFormat rules =
                requireNonNull(RULES.get(List.of(locale, kind), key -> new RuleBasedNumberFormat(locale, kind)));
        synchronized (rules) {
            List<String> all = List.of(rules.getRuleSetNames());
            List<String> forms = variant != null && all.contains(variant)
                    ? List.of(variant)
                    : all.stream()
                            .filter(name -> name.startsWith(usual))
                            .sorted(Comparator.comparing((String name) -> !name.equals(usual))
                                    .thenComparing(name -> !name.equals(usual + "-masculine")))
                            .toList();
            List<String> spellings = Values.each(
                    forms.isEmpty() ? List.of(rules.getDefaultRuleSetName()) : forms,
                    name -> rules.format(number, name).replace("\u00AD", ""));
            String ending = variant != null && variant.startsWith("-") ? variant.substring(1) : "";
            return spellings.stream()
                    .filter(spelling -> spelling.endsWith(ending))
                    .findFirst()
                    .orElse(spellings.get(0));
        }
    }
}
