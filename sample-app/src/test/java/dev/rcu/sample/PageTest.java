package dev.rcu.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuConfig;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

/** The live page in Chromium. It leaves the README's screenshot in {@code target}. */
@Tag("services")
class PageTest extends RunningSample {

    private ChromeDriver browser;

    @BeforeEach
    void openPage() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments(
                        "--headless", "--disable-gpu", "--window-size=1200,1240", "--disable-background-networking")
                .addArguments("--disable-quic", "--no-first-run", "--disable-component-update", "--disable-sync");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        browser = new ChromeDriver(
                // With both programs named, Selenium downloads nothing.
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .build(),
                options);
        browser.get(address());
    }

    private static File onPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(program + " is not on the PATH"));
    }

    @AfterEach
    void closePage() {
        Optional.ofNullable(browser).ifPresent(ChromeDriver::quit);
    }

    private void click(String button) {
        browser.findElement(By.id(button)).click();
    }

    private void expect(String id, String... texts) {
        await().atMost(Duration.ofSeconds(60))
                .untilAsserted(() -> assertThat(
                                browser.findElement(By.id(id)).getText().replaceAll("\\s+", " "))
                        .containsSubsequence(texts));
    }

    @Test
    void itTellsTheStory() throws IOException {
        click("traffic");
        expect("timeline", "Generation 1 live, 3 readers");
        expect("replies", "7.20 EUR from generation 1");

        click("change");
        expect("reload", "APPLIED", "pricing.surcharge", "dataSource");
        expect("timeline", "Generation 1 closed", "Generation 2 live");
        expect("replies", "8.20 EUR from generation 2");

        click("hold");
        expect("timeline", "Generation 2 live, 4 readers");
        click("change");
        expect("replies", "generation 3");
        click("change");
        expect("timeline", "Generation 2 draining, 1 reader", "Generation 3 closed", "Generation 4 live");
        expect("gp-state", "waiting");
        expect("wait", "1");

        click("bad-change");
        expect("reload", "REJECTED", "generation 4", "pricing.surcharge", "line 1");
        expect("stalls", "GET /demo/held-quote on thread http-nio", "DemoRequests.heldQuote");
        assertThat(browser.findElement(By.id("failed")).getText()).isEqualTo("0");

        // With the slow clients gone, each failure is one of the trial's dots.
        click("traffic");
        expect("timeline", "Generation 4 live, 0 readers");
        click("harmful-change");
        expect("story", "The change is gone");
        expect("trial", "ROLLED BACK generation 5, with 5% of the requests", "Live generation 0 of");
        expect("timeline", "Generation 4 live", "Generation 5 closed");
        assertThat(browser.findElements(By.className("lost"))).hasSizeBetween(1, 5);
        Files.write(Path.of("target/page.png"), browser.getScreenshotAs(OutputType.BYTES));

        click("hold");
        expect("story", "answered from generation 2");
        expect("stalls", "None now");
        expect("gp-state", "idle");
        assertThat((List<?>) browser.executeScript("return performance.getEntriesByType('resource').map(r => r.name)"))
                .isNotEmpty()
                .allMatch(url -> url.toString().startsWith(address()));
        assertThat(browser.manage().logs().get(LogType.BROWSER).getAll())
                .allMatch(entry -> entry.getMessage().matches(".*(status of 422|/quote .*status of 500).*"));
    }

    @Test
    void aThreadsNameIsShownAsText() throws Exception {
        String name = "<img src=x onerror=alert(1)>";
        edit("timeout: 5s", "timeout: 50ms");
        Thread.currentThread().setName(name);

        try (ReadSection section = context.getBean(RcuConfig.class).read()) {
            reload();

            expect("stalls", name);
            assertThat(browser.findElements(By.tagName("img"))).isEmpty();
        }
    }
}
