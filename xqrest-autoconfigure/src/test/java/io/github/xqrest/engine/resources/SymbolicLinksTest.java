package io.github.xqrest.engine.resources;

import io.github.xqrest.support.Answer;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A symbolic link is followed as far as reading is allowed, and is never passed over in silence. */
@Slow
class SymbolicLinksTest {
    private static final Path IRREVERSIBLE = Server.temporaryFolder();
    private static final Path ALLOWED = Server.temporaryFolder();
    private static final Server server = Server.start(Server.temporaryFolder(), "xqrest.resources.allow=" + ALLOWED);

    @BeforeAll
    static void fill() throws IOException {
        Files.writeString(IRREVERSIBLE.resolve("secret.xml"), "<secret/>");
        Files.writeString(folderFor("releases/1/tea.xml"), "<tea/>");
        Files.writeString(folderFor("site/home.xml"), "<home/>");
        link("current", Path.of("releases/1"));
        link("site/shared", Path.of("../releases/1"));
        link("site/again", Path.of("."));
        link("site/.#home.xml", Path.of("an editor's lock"));
        link("site/notes.txt", IRREVERSIBLE.resolve("secret.xml"));
        link("folder-out/more", IRREVERSIBLE);
        link("file-out/secret.xml", IRREVERSIBLE.resolve("secret.xml"));
        link("unmounted/volume", ALLOWED.resolve("absent"));
        link("out", IRREVERSIBLE);
        link("gone", ALLOWED.resolve("absent"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static Path folderFor(String file) throws IOException {
        Files.createDirectories(ALLOWED.resolve(file).getParent());
        return ALLOWED.resolve(file);
    }

    private static void link(String path, Path target) throws IOException {
        Files.createSymbolicLink(folderFor(path), target);
    }

    private static Answer run(String query) {
        return server.evaluate(query.replace("~", ALLOWED.toString()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            current | tea.xml                 | tea
            site    | home.xml shared/tea.xml | home tea
            """)
    void linksWithinWhatIsAllowedAreFollowed(String folder, String paths, String names) {
        run("db:create('linked', '~/" + folder + "')").is("");
        run("db:list('linked')").is(paths);
        run("collection('~/" + folder + "')/*/name()").is(names);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                        folder-out | The symbolic link more leads out
            file-out   | The symbolic link secret.xml leads out
            unmounted  | The symbolic link volume leads nowhere
                        out        | /out leads nowhere, or out of what
            gone       | /gone leads nowhere, or out of what
            """)
    void aLinkThatLeadsOutOrNowhereIsRefusedAndTheDatabaseStays(String folder, String message) {
        run("db:create('kept', <a/>, 'a.xml')").is("");
        run("try { db:create('kept', '~/" + folder + "') } catch * { $err:description }")
                .has(message);
        run("db:list('kept')").is("a.xml");
        run("collection('file:~/" + folder + "')").is(403);
        run("collection('~/" + folder + "')").is(403);
        run("collection('~/" + folder + "?select=*.xml;recurse=yes')").is(403);
    }
}
