package io.github.xqrest.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.httpBasic;

import io.github.xqrest.test.XqrestTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;
import org.springframework.http.HttpMethod;
import org.springframework.http.MediaType;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

@XqrestTest(properties = {"spring.datasource.url=jdbc:h2:mem:api", "spring.security.user.password=secret"})
@Import({ReadingTime.class, SecurityConfiguration.class})
class ApiTest {
    @Autowired
    MockMvcTester mvc;

    /** As curl sends it: with a login, and no CSRF token. */
    private MockMvcTester.MockMvcRequestBuilder send(HttpMethod method, String path, String body) {
        return mvc.method(method)
                .uri(path)
                .with(httpBasic("editor", "secret"))
                .content(body)
                .contentType(body.startsWith("<") ? MediaType.APPLICATION_XML : MediaType.APPLICATION_JSON);
    }

    @Test
    void aTextIsAddedChangedReplacedAndDeleted() {
        String path = "/texts/uber-grosse";
        assertThat(send(
                        HttpMethod.POST,
                        "/texts",
                        "<text><title>Über Größe</title><genre>Poem</genre><p>One.</p></text>"))
                .hasStatus(201)
                .hasHeader("Location", path);
        assertThat(send(HttpMethod.PATCH, path, "{\"genre\": \"Fable\"}")).hasStatus(204);
        assertThat(mvc.get().uri(path).accept(MediaType.APPLICATION_JSON))
                .bodyJson()
                .isStrictlyEqualTo("""
            {"id": "uber-grosse", "title": "Über Größe", "genre": "Fable", "p": ["One."]}""");
        assertThat(send(HttpMethod.PUT, path, "{\"title\": \"T\", \"genre\": \"Poem\", \"p\": [\"a\", \"b\"]}"))
                .hasStatus(204);
        assertThat(send(HttpMethod.PATCH, path, "<text><p>c</p></text>")).hasStatus(204);
        assertThat(mvc.get().uri(path).accept(MediaType.APPLICATION_XML))
                .hasBodyTextEqualTo("<text id=\"uber-grosse\"><title>T</title><genre>Poem</genre><p>c</p></text>");
        assertThat(send(HttpMethod.DELETE, path, "")).hasStatus(204);
        assertThat(mvc.get().uri(path + ".xml")).hasStatus(404);
    }

    @Test
    void xmlMayBeIndentedAndLabelledAsText() {
        String path = "/texts/%D0%BC%D0%B0%D0%B9";
        assertThat(send(HttpMethod.POST, "/texts", "<text><title>\n  Май\n</title><genre> Poem </genre><p>a</p></text>")
                        .contentType(MediaType.TEXT_XML))
                .hasStatus(201)
                .hasHeader("Location", path);
        assertThat(mvc.get().uri("/texts/май.xml")).bodyText().contains("<title>Май</title><genre>Poem</genre>");
        assertThat(send(HttpMethod.DELETE, "/texts/май", "")).hasStatus(204);
    }

    @Test
    void anETagSavesADownloadAndALostUpdate() {
        String tag = mvc.get()
                .uri("/texts/ferry-notice.json")
                .exchange()
                .getResponse()
                .getHeader("ETag");
        assertThat(mvc.get().uri("/texts/ferry-notice.json").header("If-None-Match", tag))
                .hasStatus(304);
        assertThat(send(HttpMethod.PATCH, "/texts/ferry-notice", "{\"title\": \"Mine\"}")
                        .header("If-Match", tag))
                .hasStatus(204);
        assertThat(send(HttpMethod.PATCH, "/texts/ferry-notice", "{\"title\": \"Yours\"}")
                        .header("If-Match", tag))
                .hasStatus(412);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<text><genre>Opera</genre></text>",
                "<text><colour/></text>",
                "<text>Poem</text>",
                "<other/>",
                "{\"title\": 1}",
                "{\"title\": \" \"}",
                "{\"p\": \"a\"}",
                "{\"p\": []}",
                "{\"colour\": \"red\"}",
                "[]"
            })
    void whatIsNotValidIsRefused(String body) {
        assertThat(send(HttpMethod.POST, "/texts", body)).hasStatus(422);
        assertThat(send(HttpMethod.PATCH, "/texts/first-light", body)).hasStatus(422);
    }

    @Test
    void aPageNamesTheNext() {
        assertThat(mvc.get().uri("/texts?size=1&page=2").accept(MediaType.APPLICATION_JSON))
                .hasHeader("Link", "</texts?page=3&size=1>; rel=\"next\"")
                .bodyJson()
                .extractingPath("texts")
                .asArray()
                .hasSize(1);
        assertThat(mvc.get().uri("/texts.json?page=9"))
                .doesNotContainHeader("Link")
                .bodyJson()
                .extractingPath("texts")
                .asArray()
                .isEmpty();
        assertThat(mvc.get().uri("/texts.json?size=0")).hasStatus(400);
    }

    @Test
    void writingNeedsALoginAndAFormItsToken() {
        assertThat(mvc.delete().uri("/texts/first-light").accept(MediaType.APPLICATION_JSON))
                .hasStatus(401);
        assertThat(mvc.post()
                        .uri("/texts/first-light")
                        .with(httpBasic("editor", "secret"))
                        .formField("title", "Forged"))
                .hasStatus(403)
                .bodyText()
                .contains("Content-Type");
    }
}
