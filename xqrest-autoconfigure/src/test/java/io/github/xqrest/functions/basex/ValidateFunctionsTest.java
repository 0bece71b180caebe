package io.github.xqrest.functions.basex;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ValidateFunctionsTest {
    private static final String ORDER =
            schema("<xs:include schemaLocation='types/count.xsd'/><xs:element name='n' type='count'/>");

    private final Server server = Server.shared();

    private static String schema(String content) {
        return "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>" + content + "</xs:schema>";
    }

    private static String count(String base) {
        return schema("<xs:simpleType name='count'><xs:restriction base='xs:" + base + "'/></xs:simpleType>");
    }

    private Answer run(String expression) {
        return server.files(
                        "xsd/order.xsd",
                        ORDER,
                        "xsd/types/count.xsd",
                        count("int"),
                        "dtd/a.dtd",
                        "<!ENTITY % more SYSTEM 'sub/b.mod'>%more;<!ELEMENT a (b)>",
                        "dtd/sub/b.mod",
                        "<!ELEMENT b EMPTY>",
                        "dtd/doc.xml",
                        "<!DOCTYPE a SYSTEM 'a.dtd'><a><b/></a>",
                        "secret.txt",
                        "secret",
                        "t.xqm",
                        "module namespace t = 'urn:t'; declare %rest:path('/run') function t:run() { try { "
                                + expression + " } catch * { string($err:code), $err:description } };")
                .get("/run");
    }

    @Test
    void xsdValidationRaisesListsOrReportsItsFindings() {
        run("validate:xsd(<n>1</n>, 'xsd/order.xsd'), validate:xsd('<n>2</n>', doc('xsd/order.xsd'), { 'cache': true() }), 'valid'")
                .is("valid");
        run("let $_ := validate:xsd(<n>x</n>, 'xsd/order.xsd') return 1")
                .has("validate:error Validation failed: 1:9: cvc-datatype-valid");
        run("count(validate:xsd-info(<n>x</n>, 'xsd/order.xsd'))").is("2");
        run("validate:xsd-report(<n>1</n>, 'xsd/order.xsd')").is("<report><status>valid</status></report>");
        run("validate:xsd-report('<n>&#10;x</n>', 'xsd/order.xsd')")
                .has("<status>invalid</status><message level=\"Error\" line=\"2\" column=\"6\">cvc-");
        run("validate:xsd-report('<?xml version=''1.0''?>&#10;<!--a-->&#10;<n&#10;>x</n>', 'xsd/order.xsd')")
                .has("line=\"4\"");
        run("validate:xsd-report('<n>', 'xsd/order.xsd')")
                .has("<status>invalid</status><message level=\"Fatal\" line=\"1\"");
        run("validate:xsd(<n xsi:noNamespaceSchemaLocation='xsd/order.xsd'>1</n>), 'valid'")
                .is("valid");
        run("validate:xsd(<n>1</n>)").has("validate:error", "Cannot find the declaration");
    }

    @Test
    void aFaultySchemaIsNotTheInputsFault() {
        run("validate:xsd-report(<n/>, " + schema("<xs:elemen/>") + ")").has("validate:init", "elemen");
        run("validate:xsd-report(<n/>, " + ORDER + ")").has("validate:init There is no schema types/count.xsd");
        run("validate:xsd(<n/>, 'none.xsd')").has("FODC0002");
        run("validate:xsd(<n/>, 'xsd/order.xsd', { 'fast': true() })").has("xqrest:option", "fast");
    }

    @Test
    void whatASchemaOrDoctypeNamesIsUnderTheResourcePolicy() throws IOException {
        Path outside =
                Files.writeString(Server.temporaryFolder().resolve("order.xsd"), schema("<xs:element name='n'/>"));
        run("validate:xsd(<n/>, " + schema("<xs:include schemaLocation='" + outside.toUri() + "'/>") + ")")
                .has("xqrest:forbidden");
        run("validate:xsd(<n xsi:noNamespaceSchemaLocation='" + outside.toUri() + "'/>)")
                .has("xqrest:forbidden");
        run("validate:dtd(<n/>, '" + outside.toUri() + "')").has("xqrest:forbidden");
        run("validate:dtd('<!DOCTYPE a SYSTEM \"secret.txt\"><a/>')").has("validate:init", "only .dtd");
    }

    @Test
    void aCachedSchemaFollowsWhatItImports() {
        String valid = "string(validate:xsd-report(<n>x</n>, 'schemas/order.xsd')/status)";
        server.functions("""
                declare %%rest:PUT('{$xsd}') %%rest:path('/{$path=.+}') function t:put($path, $xsd) { db:put('schemas', $xsd, $path) };
                declare %%rest:GET %%rest:path('/run') function t:run() { %s };""".formatted(valid));
        server.put("/order.xsd", "application/xml", ORDER).is(200);
        server.put("/types/count.xsd", "application/xml", count("int")).is(200);
        server.get("/run").is("invalid");
        server.put("/types/count.xsd", "application/xml", count("string")).is(200);
        server.get("/run").is("valid");
    }

    @Test
    void validationUsesTheGivenDtdOrTheDocumentsOwn() {
        run("validate:dtd(<a><b/></a>, 'dtd/a.dtd'), validate:dtd('dtd/doc.xml'), validate:dtd(<a/>, '<!ELEMENT a EMPTY>'), 'valid'")
                .is("valid");
        run("validate:dtd(<a/>, 'dtd/a.dtd')").has("validate:error", "must match \"(b)\"");
        run("count(validate:dtd-info(doc('dtd/doc.xml') update { delete node //b }))")
                .is("1");
        run("string(validate:dtd-report('<!DOCTYPE a [<!ELEMENT a EMPTY>]><a/>')/status)")
                .is("valid");
        run("string(validate:dtd-report('<!DOCTYPE c [<!ELEMENT c EMPTY>]><c/>', 'dtd/a.dtd')/status)")
                .is("invalid");
        run("string(validate:dtd-report(<a/>)/status)").is("invalid");
        run("validate:dtd-report(<a/>, '<!ELEMENT a')").has("validate:init");
        run("validate:dtd-info(<a/>, 'dtd/a.dtd')").has("1:5: ");
    }
}
