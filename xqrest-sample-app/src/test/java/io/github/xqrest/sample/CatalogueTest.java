package io.github.xqrest.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.csrf;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.user;

import io.github.xqrest.test.XqrestTest;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;
import org.springframework.http.MediaType;
import org.springframework.mock.web.MockMultipartFile;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

@XqrestTest(properties = "spring.datasource.url=jdbc:h2:mem:catalogue")
@Import({ReadingTime.class, SecurityConfiguration.class})
class CatalogueTest {
    @Autowired
    MockMvcTester mvc;

    @Test
    void theHomePageForwardsToTheList() {
        assertThat(mvc.get().uri("/")).hasForwardedUrl("/texts.html");
    }

    @Test
    void oneResourceHasFourFormats() {
        assertThat(mvc.get().uri("/texts").accept(MediaType.TEXT_HTML))
                .bodyText()
                .contains("<a href=\"/texts/first-light\">First Light</a>");
        assertThat(mvc.get().uri("/texts").accept(MediaType.APPLICATION_XML))
                .bodyText()
                .contains("<title>First Light</title>");
        assertThat(mvc.get().uri("/texts/first-light.json"))
                .bodyJson()
                .extractingPath("genre")
                .isEqualTo("Poem");
        assertThat(mvc.get().uri("/texts.csv"))
                .bodyText()
                .startsWith("id,title,genre,seconds\n")
                .contains("first-light,First Light,Poem,8\n");
        assertThat(mvc.get().uri("/texts/absent")).hasStatus(404);
    }

    @Test
    void searchHighlightsAnyFormOfAWord() {
        assertThat(mvc.get().uri("/texts").param("q", "HERONS -salt").accept(MediaType.TEXT_HTML))
                .bodyText()
                .contains("A <mark>heron</mark> found")
                .doesNotContain("Slow Clock");
        assertThat(mvc.get().uri("/texts").param("q", "heron -found").accept(MediaType.TEXT_HTML))
                .bodyText()
                .contains("No text matches");
    }

    @Test
    void onlyAnEditorMayChangeAText() {
        assertThat(mvc.get().uri("/texts/ferry-notice/edit").accept(MediaType.TEXT_HTML))
                .hasRedirectedUrl("/login");
        assertThat(mvc.post().uri("/texts/ferry-notice").with(csrf()).with(user("visitor")))
                .hasStatus(403);
        assertThat(mvc.post()
                        .uri("/texts/ferry-notice")
                        .with(csrf())
                        .with(user("editor").roles("editor"))
                        .formField("title", "<Ferry>")
                        .formField("genre", "Notice")
                        .formField("words", "Cancelled."))
                .hasStatus(303)
                .hasRedirectedUrl("/texts/ferry-notice");
        assertThat(mvc.get().uri("/texts/ferry-notice").accept(MediaType.TEXT_HTML))
                .bodyText()
                .contains("<h1>&lt;Ferry&gt;</h1><p>Cancelled.</p>");
    }

    @Test
    void anUploadBecomesATextHoweverItWasSaved() {
        MockMultipartFile file = new MockMultipartFile(
                "file", "a.txt", "text/plain", "Tea Time\r\n\r\nAt the café.\r\n".getBytes(StandardCharsets.UTF_16));
        assertThat(mvc.post()
                        .uri("/texts")
                        .multipart()
                        .file(file)
                        .param("genre", "Poem")
                        .with(csrf())
                        .with(user("editor").roles("editor")))
                .hasRedirectedUrl("/texts/tea-time");
        assertThat(mvc.get().uri("/texts/tea-time.xml")).bodyText().contains("<p>At the café.</p>");
    }
}
