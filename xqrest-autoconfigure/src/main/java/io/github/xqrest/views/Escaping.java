package io.github.xqrest.views;

import tools.jackson.core.io.JsonStringEncoder;

/** Escapes a tag's text so that it cannot end the quotes that the author wrote around it, in places where no serializer does so. */
enum Escaping {
    NONE,
    JSON,
    SCRIPT,
    STYLE;

    String apply(String text) {
        return switch (this) {
            case NONE -> text;
            case JSON -> new String(JsonStringEncoder.getInstance().quoteAsCharArray(text));
            case SCRIPT -> escaped(text, "\"'`\\<$\u2028\u2029", "\\u%04X");
            case STYLE -> escaped(text, "\"'\\<;{}", "\\%06X");
        };
    }

    private static String escaped(String text, String special, String notation) {
        StringBuilder safe = new StringBuilder();
        text.chars()
                .forEach(character -> safe.append(
                        character < ' ' || special.indexOf(character) >= 0
                                ? notation.formatted(character)
                                : Character.toString((char) character)));
        return safe.toString();
    }

    static Escaping inHtmlElement(String name) {
        return name.equalsIgnoreCase("script") ? SCRIPT : name.equalsIgnoreCase("style") ? STYLE : NONE;
    }

    static Escaping inHtmlAttribute(String name) {
        return name.regionMatches(true, 0, "on", 0, 2) ? SCRIPT : NONE;
    }
}
