package io.github.xqrest.content;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.om.NameChecker;

/** Encodes JSON keys and CSV headers as element names, as BaseX does. */
public final class ElementNames {
    private static final Pattern ESCAPE = Pattern.compile("_(_|[0-9a-fA-F]{4})");

    private ElementNames() {}

    /** Lax names have {@code _} for each unusable character. Strict names escape it, so that the key can be restored. */
    public static String encode(String key, boolean lax) {
        StringBuilder name = new StringBuilder();
        key.codePoints().forEach(character -> {
            boolean usable =
                    name.isEmpty() ? NameChecker.isNCNameStartChar(character) : NameChecker.isNCNameChar(character);
            if (character == '_' && !lax) {
                name.append("__");
            } else if (usable) {
                name.appendCodePoint(character);
            } else if (lax) {
                name.append('_').append(NameChecker.isNCNameChar(character) ? Character.toString(character) : "");
            } else {
                Character.toString(character).chars().forEach(unit -> name.append("_%04x".formatted(unit)));
            }
        });
        return name.isEmpty() ? "_" : name.toString();
    }

    public static String decode(String name, boolean lax) {
        if (name.equals("_")) {
            return "";
        }
        return lax
                ? name
                : ESCAPE.matcher(name)
                        .replaceAll(escape -> escape.group(1).equals("_")
                                ? "_"
                                : Matcher.quoteReplacement(
                                        String.valueOf((char) Integer.parseInt(escape.group(1), 16))));
    }
}
