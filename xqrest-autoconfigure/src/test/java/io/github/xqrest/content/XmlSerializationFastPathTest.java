package io.github.xqrest.content;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One element or document takes a short way out, and comes out as it does by the long one. */
class XmlSerializationFastPathTest {
    private static final String CHARACTERS = "codepoints-to-string((9, 10, 13, 32 to 300, 8232, 8233, 65533, 128512))";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<a/>",
                "<a>text</a>",
                "<a b='{" + CHARACTERS + "}'>{" + CHARACTERS + "}]]&gt;<b/></a>",
                "<a xmlns='urn:a' xmlns:p='urn:p' xml:lang='en'><p:b p:c=''><d xmlns=''><p:e xmlns:p='urn:q'/></d></p:b></a>",
                "parse-xml('<a xmlns=\"urn:a\" xmlns:p=\"urn:p\"><b>inner</b></a>')/*/*",
                "<é·ሰ><!--é--><?p d?><?q?> </é·ሰ>",
                "document { comment { 'c' }, <a/>, text { '<' }, <b/> }",
                "document { }",
                "<html><head/><script>1 &lt; 2</script><br/></html>"
            })
    void theFastPathWritesWhatSaxonsSerializerWrites(String node) {
        Server server = Server.shared().functions("""
                declare function t:node() { NODE };
                declare %rest:path('/short') function t:short() { t:node() };
                declare %rest:path('/long') %output:byte-order-mark('no') function t:long() { t:node() };""".replace("NODE", node));
        assertThat(server.get("/short").is(200).text())
                .isEqualTo(server.get("/long").is(200).text());
    }
}
