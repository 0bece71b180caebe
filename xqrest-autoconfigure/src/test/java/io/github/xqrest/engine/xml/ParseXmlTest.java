package io.github.xqrest.engine.xml;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every way of calling parse-xml reaches the one parser. */
class ParseXmlTest {
    private static final String BY_STYLESHEET = """
            transform(map {
              'stylesheet-node': <xsl:stylesheet xmlns:xsl='http://www.w3.org/1999/XSL/Transform' version='3.0'>
                <xsl:strip-space elements='stripped'/>
                <xsl:param name='text'/>
                <xsl:template name='xsl:initial-template'><xsl:sequence select='parse-xml($text)'/></xsl:template>
              </xsl:stylesheet>,
              'stylesheet-params': map { xs:QName('text'): $text },
              'delivery-format': 'raw'
            })?output""";

    static Stream<String> ways() {
        return Stream.of(
                "parse-xml($text)",
                "parse-xml#1($text)",
                "parse-xml(?)($text)",
                "function-lookup(xs:QName('fn:parse-xml'), 1)($text)",
                BY_STYLESHEET);
    }

    private static Answer parse(String text, String way, String then) {
        return Server.shared()
                .evaluate("let $text := %s return try { (%s) ! %s } catch * { $err:description }"
                        .formatted(text, way, then));
    }

    @ParameterizedTest
    @MethodSource("ways")
    void theLimitOnNamesApplies(String way) {
        parse("'<r>' || string-join((1 to 50001) ! ('<parsed' || . || '/>')) || '</r>'", way, "'accepted'")
                .has("too many different names");
    }

    @ParameterizedTest
    @MethodSource("ways")
    void namesOfTheFifthEditionOfXmlAreRead(String way) {
        parse("'<ሰላም/>'", way, "name(*)").is("ሰላም");
    }

    @ParameterizedTest
    @MethodSource("ways")
    void theDocumentHasTheBaseUriOfTheCallAndNoUriOfItsOwn(String way) {
        parse("'<a/>'", way, "(base-uri(*) = static-base-uri(), empty(document-uri(.)))")
                .is("true true");
    }

    @Test
    void aStylesheetStripsTheSpaceThatItNames() {
        parse("'<a> <stripped> </stripped></a>'", BY_STYLESHEET, "count(.//text())")
                .is("1");
    }
}
