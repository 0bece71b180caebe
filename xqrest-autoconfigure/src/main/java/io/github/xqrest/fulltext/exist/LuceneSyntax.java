package io.github.xqrest.fulltext.exist;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.Filter;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Word;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.DelegatingAnalyzerWrapper;
import org.apache.lucene.index.Term;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.MultiTermQuery;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.SynonymQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.WildcardQuery;
import org.apache.lucene.util.automaton.ByteRunAutomaton;
import org.apache.lucene.util.automaton.TooComplexToDeterminizeException;
import org.springframework.util.StringUtils;

/** Reads a query in Lucene's classic syntax, with Lucene's own parser, and translates it into a selection. */
public final class LuceneSyntax {
    /** The name under which the parser knows the text of the node. */
    private static final String TEXT = "";

    private LuceneSyntax() {}

    /** @param anyWord whether OR is the default operator */
    public record Options(boolean anyWord, int phraseSlop, boolean leadingWildcard) {}

    /** @param analyzers gives the analyzer of a field, and that of the text for the empty name */
    public static Selection parse(String query, Options options, Function<String, Analyzer> analyzers) {
        try (Analyzer byField = new DelegatingAnalyzerWrapper(Analyzer.PER_FIELD_REUSE_STRATEGY) {
            @Override
            protected Analyzer getWrappedAnalyzer(String field) {
                return analyzers.apply(field);
            }
        }) {
            QueryParser parser = new QueryParser(TEXT, byField);
            parser.setSplitOnWhitespace(true);
            parser.setDefaultOperator(options.anyWord ? QueryParser.Operator.OR : QueryParser.Operator.AND);
            parser.setPhraseSlop(options.phraseSlop);
            parser.setAllowLeadingWildcard(options.leadingWildcard);
            return translate(parser.parse(query));
        } catch (ParseException | IllegalArgumentException | TooComplexToDeterminizeException faulty) {
            throw invalid(
                    String.valueOf(faulty.getMessage()).lines().findFirst().orElse(""));
        } catch (StackOverflowError tooDeep) {
            throw invalid("It is nested too deeply.");
        }
    }

    /** Returns eXist's error for a faulty query. If nothing catches it, the client gets 400. */
    static QueryException invalid(String reason) {
        return new QueryException(
                QueryException.of("exerr:ERROR", "").code(),
                "The Lucene query cannot be read. " + StringUtils.truncate(reason, 300),
                Values.integer(400));
    }

    static Selection translate(Query query) {
        if (query instanceof BoostQuery boosted) {
            return translate(boosted.getQuery()).weighted(boosted.getBoost());
        }
        if (query instanceof BooleanQuery all) {
            Function<BooleanClause.Occur, List<Selection>> clauses = occur -> all.clauses().stream()
                    .filter(clause -> clause.getOccur() == occur)
                    .map(clause -> translate(clause.getQuery()))
                    .toList();
            return bool(
                    clauses.apply(BooleanClause.Occur.MUST),
                    clauses.apply(BooleanClause.Occur.SHOULD),
                    clauses.apply(BooleanClause.Occur.MUST_NOT),
                    0);
        }
        if (query instanceof TermQuery term) {
            return of(term.getTerm());
        }
        if (query instanceof SynonymQuery synonyms) {
            return Selection.any(Values.each(synonyms.getTerms(), LuceneSyntax::of));
        }
        if (query instanceof PhraseQuery phrase) {
            List<Word> words = Stream.of(phrase.getTerms())
                    .<Word>map(term -> new Word.Term(term.text()))
                    .toList();
            return inField(
                    phrase.getField(),
                    phrase(words, IntStream.of(phrase.getPositions()).boxed().toList(), phrase.getSlop()));
        }
        if (query instanceof MultiTermQuery terms) {
            return inField(terms.getField(), single(wordOf(terms)));
        }
        if (query instanceof MatchAllDocsQuery || query instanceof MatchNoDocsQuery) {
            return query instanceof MatchAllDocsQuery ? Selection.ALL : Selection.NONE;
        }
        throw invalid("The analyzer makes a " + query.getClass().getSimpleName() + " of it, which is not supported.");
    }

    /** As in Lucene, optional clauses are needed only if there is no required one, and negations alone match nothing. */
    static Selection bool(List<Selection> required, List<Selection> optional, List<Selection> forbidden, int least) {
        List<Selection> parts = new ArrayList<>(required);
        if (!optional.isEmpty() || required.isEmpty()) {
            parts.add(new Selection.Or(optional, Math.max(least, required.isEmpty() ? 1 : 0)));
        }
        forbidden.forEach(part -> parts.add(new Selection.Not(part)));
        return Selection.all(parts);
    }

    /** @param places the position of each word, with gaps where stop words have been dropped */
    static Selection phrase(List<Word> words, List<Integer> places, int slop) {
        return words.size() < 2 || (slop == 0 && places.get(places.size() - 1) - places.get(0) == words.size() - 1)
                ? new Selection.Phrase(words, false)
                : Selection.all(Values.each(words, LuceneSyntax::single)).filtered(new Filter.Slop(slop, places));
    }

    static Selection single(Word word) {
        return new Selection.Phrase(List.of(word), false);
    }

    static Selection inField(String field, Selection part) {
        return field.equals(TEXT) ? part : new Selection.InField(field, part);
    }

    private static Selection of(Term term) {
        return inField(term.field(), single(new Word.Term(term.text())));
    }

    static Word wordOf(MultiTermQuery query) {
        List<ByteRunAutomaton> automata = new ArrayList<>();
        List<String> terms = new ArrayList<>();
        query.visit(new QueryVisitor() {
            @Override
            public void consumeTerms(Query leaf, Term... found) {
                Stream.of(found).forEach(term -> terms.add(term.text()));
            }

            @Override
            public void consumeTermsMatching(Query leaf, String field, Supplier<ByteRunAutomaton> automaton) {
                automata.add(automaton.get());
            }
        });
        String prefix = query instanceof PrefixQuery start
                ? start.getPrefix().text()
                : query instanceof WildcardQuery pattern
                        ? pattern.getTerm().text().replaceFirst("(?s)[*?\\\\].*", "")
                        : "";
        return new Word.Terms(prefix, word -> {
            byte[] bytes = word.getBytes(UTF_8);
            return terms.contains(word)
                    || automata.stream().anyMatch(automaton -> automaton.run(bytes, 0, bytes.length));
        });
    }
}
