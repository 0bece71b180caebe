package io.github.xqrest.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.ServerProcess;
import io.github.xqrest.support.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.stream.XMLInputFactory;
import javax.xml.transform.TransformerFactory;
import net.sf.saxon.Version;
import org.junit.jupiter.api.Test;

@Slow
class VersionsTest {
    @Test
    void theSaxonThatWeNameIsTheOneThatWeBuildWith() {
        assertThat(Version.getProductVersion()).isEqualTo(VersionCheck.SAXON);
    }

    @Test
    void bootThreeIsNamed() {
        assertThatThrownBy(() -> VersionCheck.checkBoot("3.5.6"))
                .satisfies(failure -> assertThat(
                                new VersionFailureAnalyzer().analyze(failure).getDescription())
                        .contains("Spring Boot 4", "3.5.6"));
    }

    /** A class of that name, ahead of the real one, is all that the check sees of another Saxon. */
    @Test
    void anotherSaxonGivesAFailureReport() throws IOException {
        Path classes = Server.temporaryFolder();
        Path source = Files.writeString(
                classes.resolve("Version.java"),
                "package net.sf.saxon; public class Version { public static String getProductVersion() { return \"12.9\"; } }");
        assertThat(javax.tools.ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", classes.toString(), source.toString()))
                .isZero();
        assertThatThrownBy(() -> new ServerProcess(
                                AutoConfigurationTest.Bare.class,
                                jar -> true,
                                Server.temporaryFolder(),
                                "-Xbootclasspath/a:" + classes)
                        .close())
                .hasMessageContainingAll(
                        "APPLICATION FAILED TO START", "the application has Saxon 12.9", "net.sf.saxon:Saxon-HE");
    }

    @Test
    void theDefaultFactoriesAreTheOnesThatTheManualNames() {
        assertThat(TransformerFactory.newInstance().getClass().getName()).startsWith("net.sf.saxon.");
        assertThat(XMLInputFactory.newFactory().getClass().getName()).startsWith("com.ctc.wstx.");
    }
}
