package io.github.xqrest.engine.update;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Updates reach a file at the commit, and other functions at once. Neither may undo the other in silence. */
@Slow
class UpdatesAmidFileFunctionsTest {
    private static final Path ALLOWED = Server.temporaryFolder();
    private static final Server server = Server.start(Server.temporaryFolder(), "xqrest.resources.allow=" + ALLOWED);
    private static final String UPDATE = "insert node <n/> into doc('W/in/a.xml')/a";

    private Path folder;

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void fill() throws IOException {
        folder = Files.createTempDirectory(ALLOWED, "w");
        Files.writeString(Files.createDirectory(folder.resolve("in")).resolve("a.xml"), "<a/>");
    }

    /** The updates of the first are applied before the second runs. */
    private Answer run(String first, String second) {
        return server.functions("""
                        declare %%rest:path('/first') function t:first() { %s, web:forward('/second') };
                        declare %%rest:path('/second') function t:second() { %s };
                        declare %%rest:error('*') %%rest:error-param('description', '{$text}') function t:failed($text) { $text };""".formatted(first, second).replace("W/", folder + "/"))
                .get("/first");
    }

    private String files() throws IOException {
        List<String> found = new ArrayList<>();
        try (Stream<Path> tree = Files.walk(folder)) {
            for (Path file : tree.filter(Files::isRegularFile).sorted().toList()) {
                found.add(folder.relativize(file) + " " + Files.readString(file).strip());
            }
        }
        return String.join(" ", found);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            file:move('W/in/a.xml', 'W/b.xml')                                 | b.xml <a><n/></a>
            file:move('W/in', 'W/out')                                         | out/a.xml <a><n/></a>
            file:move('W/in/a.xml', 'W/in/b.xml'), file:move('W/in', 'W/out')  | out/b.xml <a><n/></a>
            file:move('W/in/a.xml', 'W/b.xml'), file:delete('W/b.xml')         | ``
            """)
    void aPendingUpdateFollowsItsFile(String moves, String expected) throws IOException {
        run(UPDATE + ", " + moves, "'done'").is("done");
        assertThat(files()).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "file:write('W/in/a.xml', <w/>)",
                "file:append-text('W/in/./a.xml', ' ')",
                "file:delete('W/in/a.xml')",
                "file:delete('W/in', true())",
                "file:move('W/in', 'W/out')",
                "file:copy('W/in/a.xml', 'W/b.xml')",
                "archive:write('W/in/a.xml', 'x.txt', 'x')",
                "db:create('e', <e/>, 'a.xml'), db:export('e', 'W/in')",
                "put(<p/>, 'W/in/a.xml/below.xml')"
            })
    void whatTheCommitWouldUndoIsRefused(String change) throws IOException {
        run(UPDATE, change).has("which is written only when it commits");
        assertThat(files()).isEqualTo("in/a.xml <a/>");
    }

    @Test
    void otherFilesOfTheFolderCanBeChanged() throws IOException {
        run(UPDATE, "file:create-dir('W/in'), file:write('W/in/b.xml', <b/>), 'done'")
                .is("done");
        assertThat(files()).isEqualTo("in/a.xml <a><n/></a> in/b.xml <b/>");
    }

    @Test
    void aFolderIsListedAndLoadedWithItsUpdates() {
        run(
                        UPDATE + ", put(<p/>, 'W/in/b.xml')",
                        "db:create('all', 'W/in'), db:create('one', 'W/in/a.xml'),"
                                + " collection('W/in?select=*') ! serialize(.), db:get('all') ! serialize(.), db:list('one')")
                .is("<a><n/></a> <p/> <a><n/></a> <p/> a.xml");
    }
}
