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
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.springframework.util.StringUtils;

/** The text of an XQuery module, with what its first declarations say. */
public record ModuleSource(String path, URI uri, String text, Prolog prolog) {

    private static final Pattern DECLARATION = Pattern.compile("}\\s*;|\\n\\s*declare\\s");

    public static ModuleSource of(URI uri, String text) {
        // Some published examples carry a stray U+FEFF inside their namespace strings.
        String clean = text.replace("\r\n", "\n").replace('\r', '\n').replace("\uFEFFhttp", "http");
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

    /**
     * The text with blanks for its comments. Only a parser can tell a string from the content of an element, so a string is
     * taken to end at the next declaration at the latest. A comment that is never closed is left in.
     */
    public String withoutComments() {
        char[] code = text.toCharArray();
        int at = 0;
        while (at < code.length) {
            int end = at + 1;
            if (code[at] == '"' || code[at] == '\'') {
                int quote = text.indexOf(code[at], end);
                end = quote < 0 || DECLARATION.matcher(text).region(at, quote).find() ? end : quote + 1;
            } else if (text.startsWith("(:", at) && endOfComment(at) > 0) {
                end = endOfComment(at);
                Arrays.fill(code, at, end, ' ');
            }
            at = end;
        }
        return new String(code);
    }

    private int endOfComment(int start) {
        int depth = 0;
        for (int at = start; at < text.length(); at++) {
            int step = text.startsWith("(:", at) ? 1 : text.startsWith(":)", at) ? -1 : 0;
            depth += step;
            at += Math.abs(step);
            if (depth == 0) {
                return at + 1;
            }
        }
        return -1;
    }

    public Origin origin(int offset) {
        return new Origin(
                path, 1 + StringUtils.countOccurrencesOf(text.substring(0, Math.min(offset, text.length())), "\n"));
    }
}
