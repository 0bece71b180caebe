package io.github.xqrest.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.xqrest.application.LoadException;
import io.github.xqrest.client.XQueryClient;
import io.github.xqrest.support.Server;
import io.github.xqrest.web.MessageConverters;
import io.github.xqrest.web.XQueryHandlerMapping;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;

class AutoConfigurationTest {
    private static final String MODULE =
            "module namespace a = 'urn:a'; declare %rest:path('/a') function a:a() { 'packed' };";

    @Test
    void ourBeansBackOff() {
        MessageConverters own = new MessageConverters(List::of);
        new WebApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(WebMvcAutoConfiguration.class, XqrestAutoConfiguration.class))
                .withBean(MessageConverters.class, () -> own)
                .run(context -> assertThat(context)
                        .hasSingleBean(XQueryHandlerMapping.class)
                        .getBean(MessageConverters.class)
                        .isSameAs(own));
    }

    @Test
    void anApplicationWithNoWebServerRunsXquery() throws IOException {
        Path root = Server.temporaryFolder();
        Files.writeString(
                root.resolve("a.xqm"),
                MODULE + "declare %xqrest:startup function a:seed() { db:put('d', <seed/>, 's.xml') };");
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Bare.class)
                .web(WebApplicationType.NONE)
                .run("--xqrest.locations=" + root.toUri(), "--spring.main.banner-mode=off")) {
            XQueryClient xquery = context.getBean(XQueryClient.class);
            assertThat(xquery.function("urn:a", "a").single(String.class)).isEqualTo("packed");
            assertThat(xquery.query("collection('d')/seed/name()").single(String.class))
                    .isEqualTo("seed");
            assertThat(context.getBeanNamesForType(XQueryHandlerMapping.class)).isEmpty();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    static class Bare {}

    @Test
    void theAutoConfigurationsCanBeExcluded() throws IOException {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("a.xqm"), "no XQuery");
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Bare.class)
                .web(WebApplicationType.NONE)
                .run(
                        "--xqrest.locations=" + root.toUri(),
                        "--spring.autoconfigure.exclude=" + XqrestAutoConfiguration.class.getName() + ","
                                + XqrestStoreAutoConfiguration.class.getName())) {
            assertThat(context.getBeanNamesForType(XQueryClient.class)).isEmpty();
        }
    }

    @Test
    void propertiesHaveMetadata() throws IOException {
        Path metadata = Path.of("target/classes/META-INF/spring-configuration-metadata.json");
        assertThat(metadata)
                .content()
                .contains(
                        "\"xqrest.limits.body-size\"",
                        "Largest request body",
                        "\"xqrest.rest-api.documents.enabled\"",
                        "\"xqrest.store.enabled\"",
                        "\"64MB\"");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aBrokenModuleStopsStartUpWithAFailureReport(CapturedOutput output) throws IOException {
        Path root = Server.temporaryFolder();
        Files.writeString(
                root.resolve("a.xqm"),
                "module namespace a = 'urn:a';\ndeclare %rest:path('/{$x}') function a:a() { 1 };");
        assertThatThrownBy(() -> Server.start(root)).hasRootCauseInstanceOf(LoadException.class);
        assertThat(output.getAll())
                .contains(
                        "APPLICATION FAILED TO START",
                        "/a.xqm, line 2",
                        "| declare %rest:path('/{$x}')",
                        "Add the parameter $x");
    }

    @Test
    void modulesAndTheirFilesLoadFromAJar() throws IOException {
        Path jar = Server.temporaryFolder().resolve("app.jar");
        try (FileSystem packed = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
            Path folder = Files.createDirectories(packed.getPath("xquery/a b"));
            Files.writeString(
                    folder.resolve("a.xqm"),
                    MODULE.replace(
                            "'packed'",
                            "string(doc('d.xml')), file:read-text(file:base-dir() || 'd.xml'), count(collection('.'))"));
            Files.writeString(folder.resolve("d.xml"), "<d>packed</d>");
        }
        try (Server server =
                Server.start(Server.temporaryFolder(), "xqrest.locations=jar:" + jar.toUri() + "!/xquery/")) {
            server.get("/a").is("packed <d>packed</d> 1");
        }
    }

    @Test
    void withXqrestDisabledNoneOfItsBeansIsMade() throws IOException {
        Path root = Server.temporaryFolder();
        Files.writeString(root.resolve("a.xqm"), "no XQuery");
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Bare.class)
                .run(
                        "--xqrest.locations=" + root.toUri(),
                        "--xqrest.enabled=false",
                        "--server.address=127.0.0.1",
                        "--server.port=0")) {
            assertThat(context.getBeanDefinitionNames())
                    .noneMatch(name -> name.toLowerCase(Locale.ROOT).matches("xq.*|.*\\.xqrest\\w*configuration.*"));
        }
    }
}
