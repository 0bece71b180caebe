package io.github.xqrest.fulltext;

import io.github.xqrest.engine.QueryException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.lucene.analysis.CharArraySet;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;
import org.tartarus.snowball.SnowballStemmer;

/** The languages that a query can name, with Lucene's stemmers and stop words for them. */
public final class Languages {
    private static final Pattern TAG = Pattern.compile("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*");

    /** Their stemmers may change the first letter of a word. */
    private static final Set<String> WITH_PREFIXES = Set.of("ar", "ga", "id", "ta", "yi", "sr");

    private static final Map<String, String> CODES = codes();

    private Languages() {}

    /** Has the code of each language, by its codes and its English name. */
    private static Map<String, String> codes() {
        Map<String, String> codes = new HashMap<>();
        for (String code : Locale.getISOLanguages()) {
            Locale language = Locale.forLanguageTag(code);
            codes.put(code, language.getLanguage());
            codes.put(language.getISO3Language(), language.getLanguage());
            codes.put(language.getDisplayLanguage(Locale.ENGLISH).toLowerCase(Locale.ROOT), language.getLanguage());
        }
        codes.putAll(Map.of("nb", "no", "nn", "no"));
        return Map.copyOf(codes);
    }

    /** Returns the two-letter code for a tag such as {@code de-AT}, or for a name such as {@code German}. */
    public static String codeOf(String language) {
        if (!TAG.matcher(language).matches()) {
            throw QueryException.of("err:XPTY0004", "'" + StringUtils.truncate(language) + "' is no language tag.");
        }
        String code = CODES.get(language.split("-", -1)[0].toLowerCase(Locale.ROOT));
        if (code == null) {
            throw QueryException.of("err:FTST0009", "The language '" + language + "' is not known.");
        }
        return code;
    }

    private static String nameOf(String code) {
        return Locale.forLanguageTag(code).getDisplayLanguage(Locale.ENGLISH);
    }

    /** Returns a function from a word in lower case to its stem. The function serves one thread. */
    public static UnaryOperator<String> stemmer(String code) {
        String type = "org.tartarus.snowball.ext." + nameOf(code) + "Stemmer";
        if (!ClassUtils.isPresent(type, SnowballStemmer.class.getClassLoader())) {
            throw QueryException.of("err:FTST0009", "There is no stemmer for the language '" + code + "'.");
        }
        SnowballStemmer stemmer = (SnowballStemmer)
                BeanUtils.instantiateClass(ClassUtils.resolveClassName(type, SnowballStemmer.class.getClassLoader()));
        return word -> {
            stemmer.setCurrent(word);
            stemmer.stem();
            return stemmer.getCurrent();
        };
    }

    /** Whether all words with one stem start with the same letter. */
    static boolean stemsOnlyEndings(String code) {
        return !WITH_PREFIXES.contains(code);
    }

    /** Returns the usual stop words of a language, folded. */
    public static Set<String> stopWords(String code) {
        String type =
                "org.apache.lucene.analysis." + (code.equals("cs") ? "cz" : code) + "." + nameOf(code) + "Analyzer";
        try {
            Object words = ClassUtils.forName(type, CharArraySet.class.getClassLoader())
                    .getMethod("getDefaultStopSet")
                    .invoke(null);
            return ((CharArraySet) words)
                    .stream().map(word -> Words.fold(new String((char[]) word))).collect(Collectors.toSet());
        } catch (ReflectiveOperationException none) {
            throw QueryException.of("err:FTST0009", "There are no default stop words for the language '" + code + "'.");
        }
    }
}
