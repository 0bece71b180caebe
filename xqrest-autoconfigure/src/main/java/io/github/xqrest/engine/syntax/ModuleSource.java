package io.github.xqrest.engine.syntax;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.ByteOrderMark;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import java.net.URI;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Pattern;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.StructuredQName;
import org.springframework.util.StringUtils;

/** The text of an XQuery module, with what its first declarations say. */
public record ModuleSource(String path, URI uri, String text, Prolog prolog) {

    /** Ends the URI of code that is evaluated in the name of a library. */
    public static final String QUERY_OF_LIBRARY = "?query";

    private static final Pattern DEFAULT_FUNCTIONS = Pattern.compile("declare\\s+default\\s+function\\s");

    /** A quick test. It matches the plain text whenever {@link #BARE_FUNCTION} matches the skeleton, which is slow to make. */
    private static final Pattern PERHAPS_BARE = Pattern.compile("function\\s*+(?:[^\\s:(]++\\s*+\\(|\\(:)");

    private static final Pattern BARE_FUNCTION =
            Pattern.compile(";\\s*+declare\\s++((?:%[^;{]*?)?)\\bfunction\\s++[\\p{L}_][\\p{L}\\p{N}_.-]*+\\s*+\\(");

    public static ModuleSource of(URI uri, String text) {
        // Some published examples carry a stray U+FEFF inside their namespace strings.
        String clean = DefaultParameters.expand(
                text.replace("\r\n", "\n").replace('\r', '\n').replace("\uFEFFhttp", "http"));
        return new ModuleSource(ModuleUris.pathOf(uri.toString()), uri, clean, Prolog.scan(clean));
    }

    public static ModuleSource read(URI uri, byte[] bytes) {
        String declared =
                requireNonNullElse(Prolog.scan(new String(bytes, ISO_8859_1)).encoding(), "UTF-8");
        try {
            return of(uri, ByteOrderMark.decode(bytes, Charset.forName(declared)));
        } catch (CharacterCodingException | IllegalArgumentException error) {
            throw new CompileException(List.of(new Problem(
                    new Origin(ModuleUris.pathOf(uri.toString()), 1),
                    "The file cannot be read as " + declared + ".",
                    "Save it as UTF-8, or name its encoding: xquery version \"3.1\" encoding \"windows-1252\";")));
        }
    }

    public boolean isLibrary() {
        return prolog.namespace() != null;
    }

    /** Returns the text with spaces in place of its comments. */
    public String withoutComments() {
        return SourceText.withoutComments(text);
    }

    public Origin origin(int offset) {
        return new Origin(
                path, 1 + StringUtils.countOccurrencesOf(text.substring(0, Math.min(offset, text.length())), "\n"));
    }

    /** Quotes text as an XQuery string literal. */
    public static String literal(String text) {
        return '"' + text.replace("&", "&amp;").replace("\"", "\"\"") + '"';
    }

    /** Whether the module declares a public function whose name has no namespace, which no standard module can. */
    public boolean hasBareFunction() {
        if (!PERHAPS_BARE.matcher(text).find()) {
            return false;
        }
        if (text.contains("default")
                && DEFAULT_FUNCTIONS.matcher(withoutComments()).find()) {
            return false;
        }
        return BARE_FUNCTION
                .matcher(SourceText.skeleton(text))
                .results()
                .anyMatch(found -> !found.group(1).matches("(?s).*%\\s*private\\b.*"));
    }

    /**
     * Returns the text with an external declaration for each of the variables that the text uses and does not declare. No line is added,
     * so errors keep their line numbers.
     *
     * @param variables names of the form {@code {namespace}local}, or without a namespace
     */
    public String declaring(Collection<String> variables) {
        StringBuilder declarations = new StringBuilder();
        for (String variable : new TreeSet<>(variables)) {
            StructuredQName name = StructuredQName.fromClarkName(variable);
            String written = "\\$\\s*([\\w.-]+:|Q\\{[^}]*})?" + Pattern.quote(name.getLocalPart()) + "(?![\\w.-]|:\\w)";
            if (NameChecker.isValidNCName(name.getLocalPart())
                    && !name.getURI().matches(".*[{}&].*")
                    && Pattern.compile(written).matcher(text).find()
                    && !Pattern.compile("declare\\s+variable\\s+" + written)
                            .matcher(text)
                            .find()) {
                declarations
                        .append(" declare variable $")
                        .append(name.getEQName())
                        .append(" external; ");
            }
        }
        return text.substring(0, prolog.end()) + declarations + text.substring(prolog.end());
    }
}
