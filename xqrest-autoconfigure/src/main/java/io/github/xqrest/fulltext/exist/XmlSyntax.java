package io.github.xqrest.fulltext.exist;

import static java.util.Objects.requireNonNull;

import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Values;
import io.github.xqrest.fulltext.Filter;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Token;
import io.github.xqrest.fulltext.Word;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.sf.saxon.om.NodeInfo;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.search.MultiTermQuery;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.RegexpQuery;
import org.apache.lucene.search.WildcardQuery;
import org.apache.lucene.util.automaton.TooComplexToDeterminizeException;

/**
 * Reads a query in eXist's XML syntax.
 *
 * @param analyzers gives the analyzer of a field, and that of the text for the empty name
 */
public record XmlSyntax(Function<String, Analyzer> analyzers) {

    public Selection parse(NodeInfo query) {
        try {
            return read(query, "");
        } catch (IllegalArgumentException | TooComplexToDeterminizeException faulty) {
            throw LuceneSyntax.invalid(String.valueOf(faulty.getMessage()));
        }
    }

    private Selection read(NodeInfo element, String outerField) {
        String field = Nodes.attribute(element, "field", outerField);
        String text = element.getStringValue().strip();
        Selection selection = switch (element.getLocalPart()) {
            case "query", "bool" -> bool(element, field);
            case "term" ->
                new Selection.Phrase(
                        wordsOf(analyzed(text, field).stream().limit(1).toList()), false);
            case "wildcard" -> terms(new WildcardQuery(new Term("", text)));
            case "prefix" -> terms(new PrefixQuery(new Term("", text)));
            case "regex" -> terms(new RegexpQuery(new Term("", text)));
            case "fuzzy" ->
                terms(new FuzzyQuery(new Term("", text), number(element, "max-edits", FuzzyQuery.defaultMaxEdits)));
            case "phrase" -> phrase(element, field);
            case "near" -> near(element, field);
            case "first" -> first(element, field);
            default -> throw new IllegalArgumentException("There is no query element " + element.getLocalPart() + ".");
        };
        return (field.equals(outerField) ? selection : LuceneSyntax.inField(field, selection))
                .weighted(Double.parseDouble(Nodes.attribute(element, "boost", "1")));
    }

    private static int number(NodeInfo element, String name, int usual) {
        String text = Nodes.attribute(element, name, String.valueOf(usual)).strip();
        if (!text.matches("\\d{1,9}")) {
            throw new IllegalArgumentException("The attribute " + name + " takes a number, not '" + text + "'.");
        }
        return Integer.parseInt(text);
    }

    private static Selection terms(MultiTermQuery query) {
        return LuceneSyntax.single(LuceneSyntax.wordOf(query));
    }

    private List<Token> analyzed(String text, String field) {
        return new AnalyzedText(analyzers.apply(field)).read(text);
    }

    private static List<Word> wordsOf(List<Token> tokens) {
        return Values.each(tokens, token -> new Word.Term(token.word()));
    }

    private Selection bool(NodeInfo element, String field) {
        Map<String, List<Selection>> clauses =
                Map.of("must", new ArrayList<>(), "should", new ArrayList<>(), "not", new ArrayList<>());
        for (NodeInfo child : Nodes.elements(element)) {
            List<Selection> kind = clauses.get(Nodes.attribute(child, "occur", "should"));
            if (kind == null) {
                throw new IllegalArgumentException("The attribute occur takes must, should or not.");
            }
            Selection clause = read(child, field);
            // A stop word is dropped, and so is not required.
            if (!(clause instanceof Selection.Phrase phrase && phrase.words().isEmpty())) {
                kind.add(clause);
            }
        }
        return LuceneSyntax.bool(
                requireNonNull(clauses.get("must")),
                requireNonNull(clauses.get("should")),
                requireNonNull(clauses.get("not")),
                number(element, "min", 0));
    }

    private Selection phrase(NodeInfo element, String field) {
        int slop = number(element, "slop", 0);
        if (Nodes.elements(element).isEmpty()) {
            List<Token> tokens = analyzed(element.getStringValue(), field);
            return LuceneSyntax.phrase(wordsOf(tokens), Values.each(tokens, Token::position), slop);
        }
        List<Word> words = new ArrayList<>();
        for (NodeInfo term : Nodes.elements(element)) {
            String text = term.getStringValue().strip();
            words.addAll(
                    text.matches("(?s).*[*?].*")
                            ? List.of(LuceneSyntax.wordOf(new WildcardQuery(new Term("", text))))
                            : wordsOf(analyzed(text, field)));
        }
        return LuceneSyntax.phrase(
                words, IntStream.range(0, words.size()).boxed().toList(), slop);
    }

    private List<Selection> partsOf(NodeInfo element, String field) {
        return Nodes.elements(element).isEmpty()
                ? Values.each(wordsOf(analyzed(element.getStringValue(), field)), LuceneSyntax::single)
                : Values.each(Nodes.elements(element), child -> read(child, field));
    }

    private Selection near(NodeInfo element, String field) {
        List<Selection> parts = partsOf(element, field);
        Selection all = parts.isEmpty() ? Selection.NONE : Selection.all(parts);
        boolean ordered = Nodes.attribute(element, "ordered", "yes").matches("yes|true");
        return (ordered ? all.filtered(new Filter.Ordered()) : all)
                .filtered(new Filter.Gaps(number(element, "slop", 0)));
    }

    private Selection first(NodeInfo element, String field) {
        List<Selection> parts = partsOf(element, field);
        return parts.isEmpty() ? Selection.NONE : parts.get(0).filtered(new Filter.Leading(number(element, "end", 0)));
    }
}
