package io.github.xqrest.fulltext.exist;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.Words;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.NodeInfo;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.StopFilter;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.core.StopAnalyzer;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.util.Version;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Makes the analyzers that a {@code collection.xconf} names. They behave as in Lucene 4, which eXist has. */
final class Analyzers {
    private static final String STANDARD = StandardAnalyzer.class.getName();
    private static final String WITHOUT_DIACRITICS = "org.exist.indexing.lucene.analyzers.NoDiacriticsStandardAnalyzer";
    private static final Map<String, String> MOVED = Map.of(
            "org.apache.lucene.analysis.standard.ClassicAnalyzer", "org.apache.lucene.analysis.classic.ClassicAnalyzer",
            "org.apache.lucene.analysis.standard.UAX29URLEmailAnalyzer",
                    "org.apache.lucene.analysis.email.UAX29URLEmailAnalyzer");

    private Analyzers() {}

    static Analyzer standard(boolean diacritics) {
        return of(diacritics ? STANDARD : WITHOUT_DIACRITICS, null);
    }

    /** Throws IllegalArgumentException if there is no such analyzer, or if it has a parameter other than its stop words. */
    static Analyzer of(NodeInfo declaration) {
        CharArraySet stopWords = null;
        for (NodeInfo parameter : Nodes.elements(declaration, "param")) {
            String name = Nodes.attribute(parameter, "name", "");
            if (!name.equalsIgnoreCase("stopwords")
                    || !Nodes.attribute(parameter, "type", "").endsWith("Set")) {
                throw new IllegalArgumentException(
                        "The parameter " + name + " of an analyzer is not supported. Only a set of stopwords is.");
            }
            stopWords = new CharArraySet(
                    Values.each(
                            Nodes.elements(parameter, "value"),
                            value -> value.getStringValue().strip()),
                    false);
        }
        return of(Nodes.attribute(declaration, "class", ""), stopWords);
    }

    private static Analyzer of(String name, @Nullable CharArraySet given) {
        boolean dropsEnglishWords = List.of(STANDARD, WITHOUT_DIACRITICS, StopAnalyzer.class.getName())
                .contains(name);
        CharArraySet stopWords = given == null && dropsEnglishWords ? EnglishAnalyzer.ENGLISH_STOP_WORDS_SET : given;
        if (name.equals(WITHOUT_DIACRITICS)) {
            return new Folding(requireNonNull(stopWords));
        }
        try {
            Class<? extends Analyzer> type =
                    ClassUtils.forName(MOVED.getOrDefault(name, name), null).asSubclass(Analyzer.class);
            return stopWords == null
                    ? type.getConstructor().newInstance()
                    : type.getConstructor(CharArraySet.class).newInstance(stopWords);
        } catch (ReflectiveOperationException | ClassCastException | LinkageError unusable) {
            throw new IllegalArgumentException(
                    "There is no analyzer " + name + " for Lucene " + Version.LATEST.major
                            + (stopWords == null ? "." : " that takes stop words."),
                    unusable);
        }
    }

    private static final class Folding extends Analyzer {
        private final CharArraySet stopWords;

        Folding(CharArraySet stopWords) {
            this.stopWords = stopWords;
        }

        @Override
        protected TokenStreamComponents createComponents(String field) {
            StandardTokenizer words = new StandardTokenizer();
            return new TokenStreamComponents(words, new StopFilter(new FoldingFilter(words), stopWords));
        }

        @Override
        protected TokenStream normalize(String field, TokenStream words) {
            return new FoldingFilter(words);
        }
    }

    private static final class FoldingFilter extends TokenFilter {
        private final CharTermAttribute term = addAttribute(CharTermAttribute.class);

        FoldingFilter(TokenStream words) {
            super(words);
        }

        @Override
        public boolean incrementToken() throws IOException {
            boolean more = input.incrementToken();
            if (more) {
                String folded = Words.fold(term.toString());
                term.setEmpty().append(folded);
            }
            return more;
        }
    }
}
