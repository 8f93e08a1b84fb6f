package dev.rcu.sample;

import jakarta.annotation.PreDestroy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Saves the page's changes to a file that the application imports, and that lasts only as long as the process. */
@RestController
@RequestMapping("/demo")
class DemoChanges {

    private final Path file;
    private int changes;

    DemoChanges(@Value("${demo.file}") String file) {
        this.file = Path.of(file).toAbsolutePath();
    }

    @PostMapping("/change")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    synchronized void change() throws IOException {
        save(++changes, "");
    }

    @PostMapping("/bad-change")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    synchronized void badChange() throws IOException {
        save(-1, "");
    }

    /** An application would have its steps in its own configuration. Here the other buttons publish at once. */
    @PostMapping("/harmful-change")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    synchronized void harmfulChange() throws IOException {
        save(changes, """
                pricing.round-to: 0
                rcu.rollout.steps: 5,25,50
                """);
    }

    private void save(int surcharge, String more) throws IOException {
        Files.createDirectories(file.getParent());
        Path draft = Files.writeString(Path.of(file + ".draft"), """
                pricing.surcharge: %d
                spring.datasource.hikari.pool-name: pool-%d
                """.formatted(surcharge, changes) + more);
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }

    @PreDestroy
    void forget() throws IOException {
        Files.deleteIfExists(file);
    }
}
