package dev.rcu.spring.reload;

import static dev.rcu.spring.App.PATIENCE;
import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.publish.Generations;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class AnnouncerTest extends AppTest {

    @Test
    void aListenerThatHasHungTooLongHoldsUpNoLaterResult() {
        app.yaml("name: a").start();
        ReloadResult first = app.apply("name: b");
        ReloadResult second = app.apply("name: c");
        List<Long> heard = new CopyOnWriteArrayList<>();
        CompletableFuture<Boolean> relent = new CompletableFuture<>();
        Announcer announcer = new Announcer(app.bean(Generations.class).views(), Duration.ZERO, result -> {
            heard.add(result.generation());
            if (result.equals(first)) {
                relent.join();
            }
        });
        announcer.add(first);
        CompletableFuture<Void> hung = CompletableFuture.runAsync(announcer::publish);
        try {
            eventually(() -> assertThat(heard).containsExactly(2L));

            announcer.add(second);
            announcer.publish();

            assertThat(heard).containsExactly(2L, 3L);
        } finally {
            relent.complete(true);
        }
        assertThat(hung).succeedsWithin(PATIENCE);
    }
}
