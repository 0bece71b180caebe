package io.github.xqrest.engine.syntax;

import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Unsupported;
import io.github.xqrest.fulltext.Languages;
import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.fulltext.Template;
import io.github.xqrest.fulltext.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.trans.XPathException;

/** Parses the match options of XQuery Full Text, which each start with {@code using}, and BaseX's {@code using fuzzy}. */
record MatchOptionsSyntax(DeclarationParser parser) {

    /** Returns what the options that come next do. There may be none. */
    Template.Option parse() throws XPathException {
        Map<String, Template.Option> byGroup = new LinkedHashMap<>();
        while (parser.tryKeyword("using")) {
            boolean on = !parser.tryKeyword("no");
            String word = parser.readName();
            if (on && word.equals("option")) {
                // The specification has a processor ignore the options of others.
                parser.makeStructuredQName(parser.readName(), NamespaceUri.NULL);
                literal();
            } else if (byGroup.put(word.endsWith("case") ? "case" : word, on ? option(word) : without(word)) != null) {
                parser.grumble("The match option '" + word + "' is given twice", "FTST0019");
            }
        }
        // The default stop words are those of the language, wherever that is named.
        return inTurn(Stream.concat(Stream.ofNullable(byGroup.remove("language")), byGroup.values().stream())
                .toList());
    }

    static Template.Option inTurn(List<Template.Option> changes) {
        return (options, operands) -> {
            MatchOptions changed = options;
            for (Template.Option change : changes) {
                changed = change.apply(changed, operands);
            }
            return changed;
        };
    }

    private static Template.Option simple(UnaryOperator<MatchOptions> change) {
        return (options, operands) -> change.apply(options);
    }

    private Template.Option option(String word) throws XPathException {
        return switch (word) {
            case "stemming" -> simple(options -> options.withStemming(true));
            case "wildcards" -> simple(options -> options.withWildcards(true));
            case "lowercase" -> simple(options -> options.withCase(MatchOptions.Case.LOWER));
            case "uppercase" -> simple(options -> options.withCase(MatchOptions.Case.UPPER));
            case "case" -> {
                MatchOptions.Case letterCase =
                        isSensitive() ? MatchOptions.Case.SENSITIVE : MatchOptions.Case.INSENSITIVE;
                yield simple(options -> options.withCase(letterCase));
            }
            case "diacritics" -> {
                boolean sensitive = isSensitive();
                yield simple(options -> options.withAccents(sensitive));
            }
            case "language" -> language();
            case "fuzzy" -> fuzzy();
            case "stop" -> stopWords();
            case "thesaurus" -> throw parser.refuse(Unsupported.THESAURUS, "using thesaurus");
            default -> throw unknown(word);
        };
    }

    private Template.Option without(String word) throws XPathException {
        if (word.equals("stop")) {
            parser.readKeyword("words");
        }
        return switch (word) {
            case "stemming" -> simple(options -> options.withStemming(false));
            case "wildcards" -> simple(options -> options.withWildcards(false));
            case "fuzzy" -> simple(options -> options.withErrors(0));
            case "stop" -> simple(options -> options.withStopWords(Set.of()));
            case "thesaurus" -> simple(options -> options);
            default -> throw unknown("no " + word);
        };
    }

    private XPathException unknown(String option) {
        return new XPathException("There is no match option '" + option + "'", "XPST0003")
                .asStaticError()
                .withLocation(parser.makeLocation());
    }

    private boolean isSensitive() throws XPathException {
        boolean sensitive = parser.tryKeyword("sensitive");
        if (!sensitive) {
            parser.readKeyword("insensitive");
        }
        return sensitive;
    }

    String literal() throws XPathException {
        String text = parser.unescape(parser.expectStringLiteral());
        parser.nextToken();
        return text;
    }

    private Template.Option language() throws XPathException {
        String language = literal();
        try {
            Languages.codeOf(language);
        } catch (QueryException unknown) {
            parser.grumble(
                    unknown.description().replaceFirst("\\.$", ""),
                    unknown.code().getLocalPart());
        }
        return simple(options -> options.withLanguage(language));
    }

    private Template.Option fuzzy() throws XPathException {
        int errors = MatchOptions.BY_LENGTH;
        if (parser.getTokenizer().currentToken instanceof Token.NumericLiteral number
                && number.toString().matches("\\d{1,2}")) {
            errors = Integer.parseInt(number.toString());
            parser.nextToken();
            parser.readKeyword("errors");
        }
        int allowed = errors;
        return simple(options -> options.withErrors(allowed));
    }

    private Template.Option stopWords() throws XPathException {
        parser.readKeyword("words");
        boolean usual = parser.tryKeyword("default");
        Template.Option first = usual
                ? simple(options -> options.withStopWords(Languages.stopWords(options.language())))
                : changed(true, true);
        List<Template.Option> changes = new ArrayList<>(List.of(first));
        while (parser.isKeyword("union") || parser.isKeyword("except")) {
            changes.add(changed(parser.readName().equals("union"), false));
        }
        return inTurn(changes);
    }

    /** Reads a list of stop words, or the URI of a file of them. */
    private Template.Option changed(boolean adding, boolean anew) throws XPathException {
        String file = parser.tryKeyword("at") ? literal() : null;
        List<String> listed = new ArrayList<>();
        if (file == null) {
            parser.expect(Token.LPAREN);
            do {
                parser.nextToken();
                listed.add(literal());
            } while (parser.getTokenizer().currentToken == Token.COMMA);
            parser.readToken(Token.RPAREN);
        }
        return (options, operands) -> {
            Set<String> words = new HashSet<>(anew ? Set.of() : options.stopWords());
            List<String> given = Words.of(
                    file == null ? String.join(" ", listed) : operands.files().apply(file));
            given.forEach(adding ? words::add : words::remove);
            return options.withStopWords(words);
        };
    }
}
