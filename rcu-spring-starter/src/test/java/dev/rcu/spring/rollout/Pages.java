package dev.rcu.spring.rollout;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.reload.Rollout;
import dev.rcu.spring.reload.Rollouts;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.http.ResponseEntity;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** An application in which a page size of 0 is valid, and fails every request. */
@Configuration(proxyBeanMethods = false)
@Import({Journal.class, Pages.Pager.class, Pages.Routes.class})
public class Pages {

    public static final String STEPS = "--rcu.rollout.steps=5,25,50";

    @Bean
    ApplicationListener<RcuReloadEvent> verdicts(Journal journal) {
        return new ApplicationListener<>() {
            @Override
            public void onApplicationEvent(RcuReloadEvent event) {
                journal.add("event " + event.result().outcome() + " "
                        + event.result().generation());
            }
        };
    }

    public static Rollouts rollouts(App app) {
        return app.bean(Reloader.class).rollouts();
    }

    public static void awaitState(App app, Rollout.State state) {
        eventually(() ->
                assertThat(rollouts(app).last()).extracting(Rollout::state).isEqualTo(state));
    }

    /** Runs some work as a request on the candidate would, without a server or a verdict. */
    public static <T> T onCandidate(App app, Supplier<T> work) {
        try (ReadSection section = app.bean(Generations.class).views().readOnTrial(() -> "test")) {
            return work.get();
        }
    }

    @RcuProtected
    public static class Pager implements AutoCloseable {

        private final int size;
        private final Journal journal;
        private volatile boolean closed;

        Pager(@Value("${size}") int size, Journal journal) {
            Assert.isTrue(size >= 0, "is negative");
            this.size = size;
            this.journal = journal;
            journal.add("open " + size);
        }

        public int size() {
            if (closed) {
                journal.add("used after close " + size);
            }
            return size;
        }

        @Override
        public void close() {
            closed = true;
            journal.add("close " + size);
        }
    }

    @RestController
    record Routes(Pager pager, Environment environment) {

        /** Both numbers are the size, unless a request has seen two generations. */
        @GetMapping("/pages")
        String pages() {
            int unused = 100 / pager.size();
            return pager.size() + " " + environment.getProperty("size");
        }

        @GetMapping("/later")
        Mono<String> later(@RequestParam(defaultValue = "0") long millis) {
            int size = pager.size();
            return Mono.delay(Duration.ofMillis(millis)).map(tick -> String.valueOf(100 / size));
        }

        /** Three requests in ten fail, on either side. */
        @GetMapping("/flaky")
        ResponseEntity<String> flaky() {
            return ResponseEntity.status(ThreadLocalRandom.current().nextInt(10) < 3 ? 503 : 200)
                    .body(pages());
        }

        @GetMapping("/guarded")
        ResponseEntity<String> guarded() {
            return ResponseEntity.status(pager.size() == 1 ? 401 : 200).build();
        }
    }
}
