package io.github.xqrest.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.springframework.web.util.HtmlUtils.htmlEscape;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.HttpHeaders;

/** What the HTML pages for developers have in common. */
final class DeveloperPage {
    private DeveloperPage() {}

    /** Returns the page up to its heading. */
    static String head(String title, String cssClass) {
        return "<!DOCTYPE html><html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width, initial-scale=1'>"
                + "<title>%s</title><style>%s</style><main class=%s><h1>%1$s</h1>"
                        .formatted(text(title), style(), cssClass);
    }

    static String text(String plain) {
        return htmlEscape(plain, UTF_8.name());
    }

    private static String style() {
        try {
            return new ClassPathResource("developer-page.css", DeveloperPage.class).getContentAsString(UTF_8);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    static void send(String html, int status, HttpServletResponse response) throws IOException {
        response.setStatus(status);
        response.setContentType("text/html;charset=UTF-8");
        response.setHeader(HttpHeaders.CACHE_CONTROL, "no-store");
        response.setHeader("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'");
        response.getOutputStream().write(html.getBytes(UTF_8));
    }
}
