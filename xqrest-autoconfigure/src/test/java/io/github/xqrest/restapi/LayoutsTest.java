package io.github.xqrest.restapi;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import org.junit.jupiter.api.Test;

/** The folders of ml-gradle and of a modules database are read in place. */
class LayoutsTest {
    private static String extension(String name, String imports, String body) {
        return "xquery version '1.0-ml'; module namespace e = 'http://marklogic.com/rest-api/resource/%s'; %s declare function e:get($c, $p) { document { <a>{ %s }</a> } };"
                .formatted(name, imports, body);
    }

    private final Server server = Server.shared("xqrest.rest-api.documents.enabled=true")
            .files(
                    "ml-modules/services/tea.xqy",
                            extension(
                                    "tea",
                                    "import module namespace l = 'urn:l' at '/lib/l.xqy';",
                                    "l:name(), xdmp:invoke('/ext/more.xqy')"),
                    "ml-modules/root/lib/l.xqy", "module namespace l = 'urn:l'; declare function l:name() { 'green' };",
                    "ml-modules/ext/more.xqy", "'tea'",
                    "ml-modules/transforms/hide.xqy",
                            "xquery version '1.0-ml'; module namespace t = 'urn:t'; declare function t:transform($c, $p, $content) { document { <hidden/> } };",
                    "ml-modules/options/few.json", "{\"options\": {\"page-length\": 3}}",
                    "ml-modules/rest-properties.json", "{\"debug\": false, \"document-transform-out\": \"hide\"}",
                    "marklogic.rest.resource/tea/assets/resource.xqy",
                            "module namespace old = 'urn:old'; declare function old:get($c, $p) { <old/> };",
                    "marklogic.rest.resource/pot/assets/resource.xqy",
                            extension(
                                    "pot",
                                    "import module namespace t = 'urn:t' at '/marklogic.rest.transform/hide/assets/transform.xqy';",
                                    "t:transform((), (), ())"));

    @Test
    void anExtensionFindsCodeByItsDeployedPath() {
        server.get("/v1/resources/tea").is("<a>green tea</a>");
        server.get("/v1/resources/pot").is("<a><hidden/></a>");
        assertThat(server.application().current().warnings()).isEmpty();
    }

    @Test
    void optionsAndPropertiesHold() {
        server.get("/v1/search?options=few").has("page-length=\"3\"");
        server.put("/v1/documents?uri=/layout.xml&collection=layout", "application/xml", "<secret/>");
        server.get("/v1/documents?uri=/layout.xml").is("<hidden/>");
        server.get("/v1/documents?uri=/layout.xml", "Accept", "multipart/mixed")
                .has("<hidden/>")
                .lacks("secret");
        server.get("/v1/search?collection=layout", "Accept", "multipart/mixed")
                .has("<hidden/>")
                .lacks("secret");
    }
}
