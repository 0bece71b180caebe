package io.github.xqrest.engine.update;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When pending updates are applied, and where they go. */
@Slow
class UpdatedDocumentsTest {
    private static final Path FOLDER = Server.temporaryFolder();
    private static final Path FILE = FOLDER.resolve("a.xml");
    private static final String DOC = "doc('" + FILE.toUri() + "')";
    private static final Server server = Server.start(Server.temporaryFolder(), "xqrest.resources.allow=" + FOLDER);

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void fill() throws IOException {
        server.evaluate("db:create('d'), xdmp:document-insert('/d/a.xml', <r><n>1</n><w>old</w></r>, (), 'kept')")
                .is(200);
        Files.writeString(FILE, "<r><n>1</n></r>");
    }

    private void assertStored(String xml) {
        server.evaluate("doc('d/a.xml')").is(xml);
    }

    @Test
    void aStoredDocumentKeepsItsCollectionsAndItsIndexFollows() {
        server.evaluate("replace value of node doc('d/a.xml')//w with 'new', string(collection('kept')//w)")
                .is("old");
        server.evaluate("string(collection('kept')//w), ('new', 'old') ! count(cts:search(collection('d'), .))")
                .is("new 1 0");
    }

    @Test
    void anErrorInTheListReachesTheHandlerAndNothingIsStored() {
        assertThat(
                        server.errorOf(
                                "db:put('d', <b/>, 'b.xml'), update:output('done'), (1, 2) ! (rename node doc('d/a.xml')/r as 'x')"))
                .isEqualTo("XUDY0015");
        server.evaluate("db:list('d')").is("a.xml");
    }

    @Test
    void aCaughtErrorDiscardsTheUpdatesAndOutputOfItsClause() {
        server.evaluate("""
                let $r := doc('d/a.xml')/r
                return (update value $r/n with 2,
                  try { delete node $r/w, update value $r/n with 3, update:output(string(doc('d/a.xml')//n)), error() }
                  catch * { update:output('still ' || doc('d/a.xml')//n) })""").is("still 2");
        assertStored("<r><n>2</n><w>old</w></r>");
    }

    @Test
    void anUpdateToADeletedDocumentIsVoidAndToAReplacedOneAnError() {
        assertThat(server.errorOf("delete node doc('d/a.xml')//w, db:put('d', <other/>, 'a.xml')"))
                .isEqualTo("stale");
        assertStored("<r><n>1</n><w>old</w></r>");
        server.evaluate("delete node doc('d/a.xml')//w, db:delete('d', 'a.xml')")
                .is(200);
        server.evaluate("count(db:list('d'))").is("0");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            replace value of node $a/n with 2, db:rename('db', 'm/a.xml', 'm/b.xml')                   | | b.xml 2 old
            db:rename('db', 'm/a.xml', 'm/b.xml'), db:rename('db', 'm', 'n'), delete node $a/w         | | b.xml 1
            replace value of node $a/n with 2, $move, xmldb:rename('/db/m', 'b.xml', 'a.xml')          | | a.xml 2 old
            replace value of node $a/n with 2, $move, db:put('db', <r><n>9</n></r>, 'm/a.xml')         | | a.xml 9 b.xml 2 old
            replace value of node $a/n with 2, $move, xmldb:remove('/db/m', 'b.xml')                   | | ``
            xdmp:node-delete(root($a)), $move                                                          | | ``
            update value $a/n with 2, $move, string(doc('/db/m/b.xml')//n)                             | 2 | b.xml 2 old
            update value $a/n with 2, xmldb:rename('/db/m', 'n'), string(doc('/db/n/a.xml')//n)        | 2 | a.xml 2 old
            update value $a/n with 2, $move, update value $a/w with 'new'                              | | b.xml 2 new
            update value $a/n with 2, $move, update value doc('/db/m/b.xml')//w with 'new'             | | b.xml 2 new
            update value $a/n with 2, delete node $a/w, $move                                          | | b.xml 2
            update value $a/n with 2, xmldb:copy-resource('/db/m', 'a.xml', '/db/m', 'b.xml')[2], update delete $a/w | | a.xml 2 b.xml 2 old
            """)
    void updatesFollowADocumentThatMoves(String query, String result, String stored) {
        server.evaluate(withOneToMove(query)).is(result == null ? "" : result);
        server.evaluate("sort(db:get('db')/r, (), base-uri#1) ! (tokenize(base-uri(), '/')[last()], */string())")
                .is(stored);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "delete node $a/w, $move, db:put('db', <other/>, 'm/b.xml')",
                "delete node $a/w, $move, update value doc('/db/m/b.xml')//n with 2",
                "delete node $a/w, $move, update value doc('/db/m/b.xml')//n with 2, xmldb:rename('/db/m', 'n')"
            })
    void anUpdateDoesNotOverwriteWhatHasBecomeOfAMovedDocument(String query) {
        assertThat(server.errorOf(withOneToMove(query))).isEqualTo("stale");
    }

    private static String withOneToMove(String query) {
        server.evaluate("db:create('db', <r><n>1</n><w>old</w></r>, 'm/a.xml')").is(200);
        return "let $a := doc('/db/m/a.xml')/r return ("
                + query.replace("$move", "xmldb:rename('/db/m', 'a.xml', 'b.xml')") + ")";
    }

    @Test
    void aDocumentCanBeUpdatedInTheCallThatStoredIt() {
        server.evaluate(
                        "db:put('d', <r/>, 'a.xml'), insert node <x/> into doc('d/a.xml')/r, insert node <y/> into db:get('d')/r")
                .is(200);
        assertStored("<r><x/><y/></r>");
    }

    @Test
    void aDocumentMustStayWellFormed() {
        assertThat(server.errorOf("delete node doc('d/a.xml')/r")).isEqualTo("store");
        assertThat(server.errorOf("insert node <second/> into " + DOC)).isEqualTo("store");
        assertStored("<r><n>1</n><w>old</w></r>");
    }

    @Test
    void eachCalledFunctionSeesTheUpdatesOfThoseBeforeIt() {
        server.functions("""
                declare function t:count() { (doc('d/a.xml'), %s)//n ! (replace value of node . with . + 1) };
                declare %%xqrest:interceptor('before-request', '/first') function t:before() { t:count() };
                declare %%rest:path('/first') function t:first() { t:count(), web:forward('/second') };
                declare %%rest:path('/second') function t:second() { (doc('d/a.xml'), %1$s) ! string(.//n) };""".formatted(DOC)).get("/first").is("3 3");
        assertThat(FILE).content().isEqualTo("<r><n>3</n></r>\n");
    }

    @Test
    void markLogicReplacesAndDeletesWholeDocumentsThroughTheirNode() {
        server.evaluateMarkLogic("xdmp:node-replace(doc('/d/a.xml'), document { <new/> })")
                .is(200);
        assertStored("<new/>");
        server.evaluateMarkLogic("xdmp:node-delete(doc('/d/a.xml'))").is(200);
        server.evaluate("doc-available('d/a.xml')").is("false");
    }

    @Test
    void markLogicReplacesAndDeletesJsonThroughItsNode() {
        server.evaluate("db:put('d', { 'n': 1 }, 'a.json')").is(200);
        server.evaluateMarkLogic(
                        "xdmp:node-replace(doc('/d/a.json'), xdmp:unquote('{\"n\":2}')), string(doc('/d/a.json'))")
                .is("{\"n\":1}");
        server.evaluateMarkLogic("xdmp:node-delete(doc('/d/a.json')), string(doc('/d/a.json'))")
                .is("{\"n\":2}");
        server.evaluate("db:list('d')").is("a.xml");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "update replace $n with <m/>, update value $n with 2",
                "update value $n with 2, update value $n/text() with 3",
                "update replace $n with <m/>, doc('d/a.xml')[2], update value $n with 2",
                "update value $n/.. with <m/>, doc('d/a.xml')[2], update insert <x/> into $n"
            })
    void aStatementWhoseTargetHasBeenReplacedIsNotDropped(String statements) {
        assertThat(server.errorOf("let $n := doc('d/a.xml')//n return (" + statements + ")"))
                .isEqualTo("stale");
    }

    @Test
    void aGlobalVariableCannotUpdate() {
        server.functions("""
                declare variable $t:copy := <a/> update { rename node . as 'b' };
                declare variable $t:bad := delete node doc('d/a.xml')//w;
                declare %rest:path('/run') function t:run() { $t:bad };
                declare %rest:error('err:XUST0001') function t:failed() { name($t:copy), 'refused' };""").get("/run").has("b refused");
        assertStored("<r><n>1</n><w>old</w></r>");
    }

    @Test
    void aTransformGivesEachNodeItsPosition() {
        server.evaluate("(<a/>, <b/>) update { insert node position() || '/' || last() into . }")
                .is("<a>1/2</a><b>2/2</b>");
    }

    @Test
    void aFileUnderTwoNamesIsUpdatedUnderOneOnly() throws IOException {
        Path link = Files.createSymbolicLink(FOLDER.resolve("link.xml"), FILE);
        assertThat(server.errorOf("(" + DOC + ", doc('" + link.toUri() + "')) ! (insert node <x/> into r)"))
                .isEqualTo("stale");
        assertThat(FILE).hasContent("<r><n>1</n></r>");
    }

    @Test
    void aRequestThatMayOnlyReadCannotUpdate() {
        server.markLogic(
                        "declare %rest:path('/run') %xdmp:update('false') function run() { xdmp:node-delete(doc('/d/a.xml')//w) };")
                .get("/run")
                .is(400);
        assertStored("<r><n>1</n><w>old</w></r>");
    }

    @Test
    void aFileIsWrittenBackWithItsProlog() throws IOException {
        Files.writeString(
                FILE,
                "<?xml version='1.0' encoding='ISO-8859-1'?>\n<!--c--><!DOCTYPE r [<!ENTITY e 'é'>]>\n<r><n>&e;</n></r>",
                ISO_8859_1);
        server.evaluate("insert node <m>€</m> into " + DOC + "/r").is(200);
        assertThat(FILE)
                .content(UTF_8)
                .isEqualTo(
                        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!--c-->\n<!DOCTYPE r [<!ENTITY e 'é'>]>\n<r><n>é</n><m>€</m></r>\n");
    }

    @Test
    void aFileStaysAsItWasIfTheRequestFailsLater() {
        server.evaluate("delete node " + DOC + "//n, true#0").failsWith("SERE0021");
        assertThat(FILE).hasContent("<r><n>1</n></r>");
        assertThat(FOLDER).isDirectoryNotContaining("glob:**.tmp");
    }

    @Test
    void noUpdateToAFileIsLost() {
        server.functions("declare %rest:path('/add') function t:add() { " + DOC
                + "//n ! (replace value of node . with . + 1) };");
        List<Integer> statuses =
                Stream.generate(() -> server.request("GET", "/add").sendAsync()).limit(60).toList().stream()
                        .map(answer -> answer.join().status())
                        .toList();
        assertThat(statuses).containsOnly(200);
        assertThat(FILE).hasContent("<r><n>61</n></r>");
    }

    @Test
    void aFileOfTheApplicationIsNeverChanged() {
        server.files("a.xml", "<r><n/></r>", "a.xqm", """
                module namespace t = 'urn:t';
                declare %rest:path('/update') function t:update() { delete node doc('a.xml')//n };
                declare %rest:path('/put') function t:put() { put(<r/>, 'a.xml') };""");
        server.get("/update").is(403);
        server.get("/put").is(403);
        assertThat(server.root().resolve("a.xml")).hasContent("<r><n/></r>");
    }

    @Test
    void putStoresANodeAsTheOtherUpdatesLeaveIt() {
        Path copy = FOLDER.resolve("sub/copy.xml");
        server.evaluate("let $r := doc('d/a.xml')/r return (put($r, 'd/b.xml'), put($r/n, '" + copy.toUri()
                        + "', { 'omit-xml-declaration': false() }), rename node $r/n as 'm')")
                .is(200);
        server.evaluate("doc('d/b.xml')").is("<r><m>1</m><w>old</w></r>");
        assertThat(copy).hasContent("<?xml version=\"1.0\" encoding=\"UTF-8\"?><m>1</m>");
        assertThat(server.errorOf("put(<a/>, 'd/c.xml'), put(<b/>, '/d/c.xml')"))
                .isEqualTo("XUDY0031");
        assertThat(server.errorOf("put(text { 1 }, 'd/c.xml')")).isEqualTo("FOUP0001");
        assertThat(server.errorOf("put(<a/>, '')")).isEqualTo("FOUP0002");
        assertThat(server.errorOf(
                        "put(<a/>, '" + FOLDER.resolveSibling("outside.xml").toUri() + "')"))
                .isEqualTo("forbidden");
    }

    @Test
    void temporaryFilesAreMadeCopiedAndMovedInAllowedFoldersOnly() {
        server.evaluate("""
                let $folder := file:create-temp-dir('d', '', '%s'), $file := file:create-temp-file('f', '.xml', $folder)
                return (file:copy('%s', $file), string(doc($file)), file:copy($folder, '%1$s/copied'),
                  file:move($file, $folder || 'moved.xml'), file:list($folder), count(file:list('%1$s/copied')))""".formatted(FOLDER, FILE)).is("1 moved.xml 1");
        assertThat(server.errorOf("file:create-temp-file('f', '')")).isEqualTo("forbidden");
        assertThat(server.errorOf("file:create-temp-file('../f', '', '" + FOLDER + "')"))
                .isEqualTo("invalid-path");
        assertThat(server.errorOf("file:copy('" + FILE + "', '" + FOLDER + "/../out.xml')"))
                .isEqualTo("forbidden");
        assertThat(server.errorOf("file:copy('" + FOLDER + "/none', '" + FILE + "')"))
                .isEqualTo("not-found");
    }
}
