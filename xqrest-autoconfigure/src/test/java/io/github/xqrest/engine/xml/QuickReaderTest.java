package io.github.xqrest.engine.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.support.Server;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.tree.tiny.TinyTree;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever the quick reader accepts, Woodstox makes the same tree of. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class QuickReaderTest {
    private static final String GAVE_UP = "gave up";
    private static final String DOCUMENT = """
      <?xml version="1.0" encoding="UTF-8"?>
      <!--c--><?p d?><a xmlns="urn:a" xmlns:b="urn:b" b:c="1&#9;\t2" xml:id='i' d="&lt;é">x&amp;&#x1F600;\r\n<![CDATA[<]]>😀<b:e xmlns=""><f/> <f d='1'>y</f><ff/></b:e><é·/><a-long-name>z</a-long-name><a-long-name2/><b:g>1</b:g>t<g><h>2</h>u</g></a>
      """;
    private static final List<String> PIECES = Stream.concat(
                    "<>&;:\"'=/?!-] \r\n\t\0\u0001\u007f\u0085\u00a0\u2028\ufeff\ufffe\uffffx1é·ሰ"
                            .chars()
                            .mapToObj(Character::toString),
                    Stream.of(
                            "]]>",
                            "--",
                            "&#0;",
                            "&#13;",
                            "&#xFFFE;",
                            "&#xD800;",
                            "&#x110000;",
                            "&x;",
                            "😀",
                            "<a/>",
                            "xml",
                            "xmlns",
                            " xmlns:b=''",
                            " xmlns:xml='urn:x'",
                            " xmlns:xmlns='urn:x'",
                            " xmlns:z='urn:b' z:c='2'",
                            " xmlns='urn:z'",
                            " xmlns:z='http://www.w3.org/XML/1998/namespace'",
                            " xmlns:z='http://www.w3.org/2000/xmlns/'",
                            " d='2'",
                            " xml:id=' i  d '",
                            "<?xml ?>",
                            "<?p:q d?>",
                            "<![CDATA[]]>",
                            "<!DOCTYPE a>",
                            "<z:z/>",
                            "<![x",
                            "<?[",
                            "[",
                            "<?p?>",
                            "&#;",
                            "&#X41;",
                            "&#99999999999;",
                            "&lt",
                            " xmlns:b='urn:c'",
                            "<xmlns/>",
                            "<xml:a/>",
                            "</a>"))
            .toList();

    private static final List<String> LEAVES = List.of(
            "t",
            " ",
            "я",
            "<l>1</l>",
            "<p:l> 2</p:l>",
            "<l> </l>",
            "<l/>",
            "<l></l>",
            "<!--c-->",
            "<?i?>",
            "<![CDATA[c]]>");
    private static final List<String> PARENTS = List.of(
            "<e>%s</e>", "<e>%s</e >", "<e a='1'>%s</e>", "<e xmlns='urn:e'>%s</e>", "<p:e xmlns:p='urn:q'>%s</p:e>");

    private final Xml xml =
            Server.shared().application().current().codebase().engine().xml();

    private String quickly(byte[] bytes) {
        NameBudget.Share names = xml.names().untrusted();
        TinyBuilder builder = xml.builder();
        try {
            NodeInfo document = new QuickReader(
                            new Utf8Cursor(bytes, 0),
                            builder,
                            names,
                            new NamespaceScopes(names, bytes.length),
                            xml.maxDepth(),
                            memory -> {})
                    .build();
            names.settle(builder.getTree());
            return described(document);
        } catch (Utf8Cursor.Unusual | XPathException unusual) {
            return GAVE_UP;
        } finally {
            names.close();
        }
    }

    private String byWoodstox(String text) {
        try {
            return described(xml.parser().parse(text));
        } catch (QueryException malformed) {
            return malformed.description();
        }
    }

    /** The columns show what the text would not, such as two text nodes in a row. */
    private String described(NodeInfo document) {
        TinyTree tree = (TinyTree) document.getTreeInfo();
        return xml.serialize(document)
                + (tree.selectID("i", false) != null)
                + IntStream.range(0, tree.getNumberOfNodes())
                        .mapToObj(node -> List.of(
                                tree.nodeKind[node],
                                tree.getNodeDepthArray()[node],
                                tree.getNextPointerArray()[node],
                                tree.getAlphaArray()[node],
                                tree.getBetaArray()[node],
                                tree.getNameCodeArray()[node]))
                        .toList();
    }

    private void assertNoneIsReadDifferently(Stream<String> texts) {
        assertThat(texts.filter(text -> {
                    String quick = quickly(text.getBytes(UTF_8));
                    return !quick.equals(GAVE_UP) && !quick.equals(byWoodstox(text));
                }))
                .isEmpty();
    }

    private static String damaged(String text, int position, String piece, int replaced) {
        int at = text.offsetByCodePoints(0, position);
        return text.substring(0, at) + piece + text.substring(text.offsetByCodePoints(at, replaced));
    }

    private static int lengthOf(String text) {
        return text.codePointCount(0, text.length());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                DOCUMENT,
                "<a/>",
                "<a></a >",
                "<?xml version='1.0' standalone='no' ?><a b = \"'>\" />\r\n<!---->",
                "<a>\n\t<b> x</b>\r\n</a>",
                "<a>]] ]>&quot;&apos;&gt;<![CDATA[]]]]><![CDATA[>]]></a>",
                "<a><b>я</b><b>x</b><b>😀</b><b>y</b></a>",
                "<p:a xmlns:p='urn:1'><p:a xmlns:p='urn:2'><p:a/></p:a><p:a/></p:a>"
            })
    void readsOrdinaryDocumentsItself(String text) {
        assertThat(quickly(text.getBytes(UTF_8))).isEqualTo(byWoodstox(text));
    }

    @Test
    void readsManyNamesAndLongTexts() {
        String text = IntStream.range(0, 1500)
                .mapToObj(n -> "<n%d>%s</n%1$d>".formatted(n, (n % 500 == 499 ? "ü€" : "x").repeat(n)))
                .collect(Collectors.joining("", "<a>", "</a>"));

        assertThat(quickly(text.getBytes(UTF_8))).isEqualTo(byWoodstox(text));
    }

    @Test
    void agreesAfterEachSingleDamage() {
        assertNoneIsReadDifferently(IntStream.range(0, lengthOf(DOCUMENT))
                .boxed()
                .flatMap(at -> Stream.concat(Stream.of(""), PIECES.stream())
                        .flatMap(
                                piece -> Stream.of(damaged(DOCUMENT, at, piece, 0), damaged(DOCUMENT, at, piece, 1)))));
    }

    @Test
    void agreesAfterSeveralDamages() {
        Random random = new Random(1);
        assertNoneIsReadDifferently(Stream.generate(() -> {
                    String text = DOCUMENT;
                    for (int i = 0; i < 3; i++) {
                        text = damaged(
                                text,
                                random.nextInt(lengthOf(text) - 2),
                                PIECES.get(random.nextInt(PIECES.size())),
                                random.nextInt(3));
                    }
                    return text;
                })
                .limit(50_000));
    }

    @Test
    void agreesOnEveryShapeOfContent() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            String text = "<r xmlns:p='urn:p'>" + content(random, 3) + "</r>";
            assertThat(quickly(text.getBytes(UTF_8))).as(text).isEqualTo(byWoodstox(text));
        }
    }

    private static String content(Random random, int depth) {
        StringBuilder content = new StringBuilder();
        for (int children = random.nextInt(random.nextInt(12) == 0 ? 26 : 4); children > 0; children--) {
            content.append(
                    depth == 0 || random.nextBoolean()
                            ? LEAVES.get(random.nextInt(LEAVES.size()))
                            : PARENTS.get(random.nextInt(PARENTS.size())).formatted(content(random, depth - 1)));
        }
        return content.toString();
    }

    @Test
    void givesUpOnEveryTruncation() {
        byte[] whole = DOCUMENT.strip().getBytes(UTF_8);

        assertThat(IntStream.range(0, whole.length).mapToObj(size -> quickly(Arrays.copyOf(whole, size))))
                .containsOnly(GAVE_UP);
    }

    @ParameterizedTest
    @ValueSource(strings = {"80", "c3", "c0af", "e080af", "eda080", "e282", "f08080af", "f4908080", "f888808080", "ff"})
    void givesUpOnBytesThatAreNotUtf8(String hex) {
        String bad = new String(HexFormat.of().parseHex(hex), ISO_8859_1);

        assertThat(Stream.of("<a>%s</a>", "<a%s/>", "<a b='%s'/>", "<a><!--%s--></a>")
                        .map(form -> quickly(form.formatted(bad).getBytes(ISO_8859_1))))
                .containsOnly(GAVE_UP);
    }

    @Test
    void leavesNamesWithCollidingHashesToWoodstox() {
        String text = IntStream.range(16, 32)
                .mapToObj(
                        n -> "<" + Integer.toBinaryString(n).replace("0", "Aa").replace("1", "BB") + "/>")
                .collect(Collectors.joining("", "<a>", "</a>"));

        assertThat(quickly(text.getBytes(UTF_8))).isEqualTo(GAVE_UP);
        assertThat(xml.serialize(xml.parser().parse(text.getBytes(UTF_8), Encodings.PLAIN, memory -> {})))
                .isEqualTo(text);
    }
}
