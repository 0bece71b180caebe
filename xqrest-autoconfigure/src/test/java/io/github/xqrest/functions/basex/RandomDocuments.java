package io.github.xqrest.functions.basex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;

/** Well-formed documents with all that is easily lost. The JDK's parser says what is in them. */
final class RandomDocuments {
    private final Random random;

    record Sample(String text, byte[] bytes, String doctype, String canonical) {}

    RandomDocuments(int seed) {
        this.random = new Random(new SplittableRandom(seed).nextLong());
    }

    private String one(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String some(int most, Supplier<String> part) {
        return Stream.generate(part).limit(random.nextInt(most + 1)).collect(joining());
    }

    Sample next() {
        String encoding = one("UTF-8", "UTF-8", "UTF-16", "ISO-8859-1");
        String doctype = one(
                "",
                "",
                "<!DOCTYPE r SYSTEM \"absent.dtd\">",
                "<!DOCTYPE r PUBLIC \"-//T//X\" \"a b.dtd\" [<!ENTITY e '<i>é&#38;#13;</i>'>\n<!-- ]> --><!ATTLIST p by CDATA 'x&#10;' n NMTOKENS #IMPLIED><?pi ?>]>");
        String declaration = encoding.equals("ISO-8859-1") || random.nextBoolean()
                ? "<?xml version='1.0' encoding='" + encoding + "'" + one("", " standalone='no'") + "?>"
                : "";
        String text = (encoding.equals("UTF-8") ? one("", "\uFEFF") : "")
                + declaration
                + some(2, this::misc)
                + doctype
                + some(2, this::misc)
                + element("r xmlns:n='urn:n'", 3, doctype.contains("ENTITY"))
                + some(2, this::misc);
        byte[] bytes = text.getBytes(Charset.forName(encoding));
        return new Sample(text, bytes, doctype, canonical(bytes));
    }

    private String misc() {
        return one("\n", "\r\n", " ", "<!-- - é\r\n-->", "<!---->", "<?pi  a ? > ?>", "<?pi?>");
    }

    private String characters() {
        return one(
                " ",
                "\t",
                "\n",
                "\r\n",
                "\r",
                "&#13;",
                "&#10;",
                "&#9;",
                "&#x85;",
                "&#x2028;",
                "&#x7F;",
                "&#x1F375;",
                "&#xFFFD;",
                "&#xFEFF;",
                "&lt;",
                "&amp;",
                "]]&gt;",
                "&quot;",
                "&apos;",
                "\"",
                "é",
                "word");
    }

    private String element(String start, int depth, boolean entities) {
        String attributes = Stream.of(" n", " n:n", " xml:lang", " é")
                .filter(name -> random.nextInt(4) == 0)
                .map(name -> name + "='" + some(4, this::characters) + "'")
                .collect(joining());
        String content = some(5, () -> switch (random.nextInt(depth > 0 ? 7 : 4)) {
            case 0, 1 -> some(3, this::characters);
            case 2 -> misc();
            case 3 -> one("<![CDATA[<&]]]]><![CDATA[>\r\n]]>", "<![CDATA[]]>", entities ? "&e;" : "");
            default ->
                element(
                        one(
                                "p",
                                "n:p",
                                "é",
                                "p xmlns='urn:d'",
                                "p xmlns=''",
                                "n:p xmlns:n='urn:other'",
                                "p xmlns:unused='urn:u'"),
                        depth - 1,
                        entities);
        });
        return "<" + start + attributes
                + (content.isEmpty() && random.nextBoolean() ? "/>" : ">" + content + "</" + start.split(" ")[0] + ">");
    }

    static String canonical(byte[] xml) {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setCoalescing(true);
            factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
            Node document = factory.newDocumentBuilder().parse(new ByteArrayInputStream(xml));
            document.normalize();
            return canonical(document);
        } catch (ParserConfigurationException | SAXException | IOException malformed) {
            throw new AssertionError(new String(xml, UTF_8), malformed);
        }
    }

    private static String canonical(Node node) {
        StringBuilder text =
                new StringBuilder("(" + node.getNodeName() + " " + node.getNamespaceURI() + " " + node.getNodeValue());
        if (node.getNodeType() == Node.ELEMENT_NODE) {
            Stream.of("n", "unused").forEach(prefix -> text.append(node.lookupNamespaceURI(prefix)));
            IntStream.range(0, node.getAttributes().getLength())
                    .mapToObj(node.getAttributes()::item)
                    .filter(attribute -> !attribute.getNodeName().startsWith("xmlns"))
                    .forEach(text::append);
        }
        for (Node child = node.getFirstChild(); child != null; child = child.getNextSibling()) {
            text.append(child.getNodeType() == Node.DOCUMENT_TYPE_NODE ? "" : canonical(child));
        }
        return text + ")";
    }
}
