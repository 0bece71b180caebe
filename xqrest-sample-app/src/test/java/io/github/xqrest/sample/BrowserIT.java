package io.github.xqrest.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Drives the sample in headless Chromium, and leaves screenshots in {@code target/screenshots}. Run with {@code -Pbrowser}. */
class BrowserIT {
    private final String password = UUID.randomUUID().toString();

    @TempDir
    Path folder;

    private ChromeDriver browser;

    @BeforeEach
    void openBrowser() {
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File(System.getProperty("chromedriver", "/usr/bin/chromedriver")))
                        .build(),
                new ChromeOptions()
                        .addArguments(
                                "--headless=new",
                                "--no-sandbox",
                                "--disable-dev-shm-usage",
                                "--disable-background-networking",
                                "--window-size=1200,900"));
        browser.manage().timeouts().implicitlyWait(Duration.ofSeconds(20));
    }

    @AfterEach
    void closeBrowser() {
        browser.quit();
    }

    private ConfigurableApplicationContext start() {
        return SpringApplication.run(
                CatalogueApplication.class,
                "--server.port=0",
                "--spring.security.user.password=" + password,
                "--spring.datasource.url=jdbc:h2:file:" + folder.resolve("catalogue"));
    }

    private void open(ConfigurableApplicationContext application, String path) {
        browser.get("http://127.0.0.1:" + application.getEnvironment().getProperty("local.server.port") + path);
    }

    private WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    private void screenshot(String name) throws IOException {
        Files.write(
                Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png"),
                browser.getScreenshotAs(OutputType.BYTES));
    }

    @Test
    void aReaderSearchesAndAnEditorsChangesOutliveARestart() throws IOException {
        try (ConfigurableApplicationContext application = start()) {
            open(application, "/");
            assertThat(browser.findElements(By.cssSelector(".cards li"))).hasSize(6);
            find("[name=q]").sendKeys("clocks", Keys.ENTER);
            assertThat(find("mark").getText()).isEqualToIgnoringCase("clock");
            screenshot("search");

            browser.findElement(By.linkText("The Slow Clock")).click();
            browser.findElement(By.linkText("Edit")).click();
            find("[name=username]").sendKeys("editor");
            screenshot("login");
            find("[name=password]").sendKeys(password, Keys.ENTER);
            find("[name=title]").sendKeys(Keys.END, " & " + "l".repeat(120), Keys.ENTER);
            assertThat(find(".faults").getText()).contains("at most 120 characters");
            screenshot("faults");
            find("[name=title]").clear();
            find("[name=title]").sendKeys("The Slow Clock & Bell");
            screenshot("edit");
            find(".sheet button").click();
            assertThat(find("article h1").getText()).isEqualTo("The Slow Clock & Bell");
            screenshot("text");

            browser.findElement(By.linkText("Add a text")).click();
            find("[name=file]")
                    .sendKeys(Files.writeString(folder.resolve("new.txt"), "Snow\n\nIt settled.\n\n" + "Brr".repeat(60))
                            .toString());
            find(".sheet button").click();
            assertThat(find("article p").getText()).isEqualTo("It settled.");

            browser.executeCdpCommand(
                    "Emulation.setDeviceMetricsOverride",
                    Map.of("width", 320, "height", 700, "deviceScaleFactor", 1, "mobile", true));
            for (String path : List.of("/texts/snow", "/texts?q=" + "Brr".repeat(60))) {
                open(application, path);
                assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
                        .isEqualTo(320L);
            }
            screenshot("phone");
            browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());

            for (String path : List.of("/texts/absent", "/absent")) {
                open(application, path);
                assertThat(find("article h1").getText()).isEqualTo("There is no such page");
            }
            screenshot("error");

            open(application, "/actuator/metrics/xqrest.call");
            assertThat(browser.getPageSource()).contains("/editing.xqm");
            open(application, "/swagger-ui.html");
            assertThat(find("[data-path='/texts/{id}']").isDisplayed()).isTrue();
            screenshot("swagger");
        }
        try (ConfigurableApplicationContext restarted = start()) {
            open(restarted, "/texts");
            assertThat(find(".cards").getText()).contains("The Slow Clock & Bell", "Snow");
        }
    }
}
