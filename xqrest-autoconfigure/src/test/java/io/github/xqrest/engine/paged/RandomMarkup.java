package io.github.xqrest.engine.paged;

import static java.util.stream.Collectors.joining;

import java.util.Random;
import java.util.stream.Stream;

/** Small documents with everything that the data model has, from few names, so that they meet in every way. */
final class RandomMarkup {
    private static final String DOCTYPE = """
            <!DOCTYPE a [<!ATTLIST b key ID #IMPLIED refs IDREFS #IMPLIED><!NOTATION gif SYSTEM 'gif'>
              <!ENTITY picture SYSTEM 'p.gif' NDATA gif>]>""";

    private final Random random;

    RandomMarkup(long seed) {
        this.random = new Random(seed);
    }

    String document() {
        return one("", DOCTYPE) + one("", "<!--before-->", "<?p before?>") + "<a xmlns:n='urn:n'" + attributes() + ">"
                + content(4) + "<b/></a>" + one("", "<!--after--><?q?>");
    }

    private String one(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String rarely(String... choices) {
        return random.nextInt(5) == 0 ? one(choices) : "";
    }

    private String attributes() {
        return rarely(" xmlns='urn:d'", " xmlns=''", " xmlns='urn:n'")
                + rarely(" xmlns:m='urn:n'", " xmlns:m='urn:m'")
                + rarely(" t=''", " t=' x  é&#10;'", " t='\uD834\uDD1E'")
                + rarely(" n:t='1'")
                + rarely(" xml:id='k1'", " xml:id=' k2 '", " xml:id='Aa'", " xml:id='BB'", " xml:id='1'")
                + rarely(" key='k3'", " key='k1'")
                + rarely(" refs='k1 k3'", " refs='k2'")
                + rarely(
                        " xml:base='sub/'",
                        " xml:base='http://example.org/x/y'",
                        " xml:base=''",
                        " xml:base='../z.xml'")
                + rarely(" xml:lang='de-AT'", " xml:lang='en'")
                + rarely(" xml:space='preserve'");
    }

    private String content(int depth) {
        return Stream.generate(() -> node(depth)).limit(random.nextInt(5)).collect(joining());
    }

    private String node(int depth) {
        if (depth > 0 && random.nextInt(5) < 3) {
            String name = one("a", "b", "b", "n:a");
            return "<" + name + attributes() + ">" + content(depth - 1) + "</" + name + ">";
        }
        return one(
                "x",
                " ",
                "\n  ",
                "ä\uD834\uDD1E€",
                "&lt;&#13;",
                "<![CDATA[]]>",
                "<![CDATA[&]]>",
                "<!--c-->",
                "<!---->",
                "<?p d?>",
                "<?a?>");
    }
}
