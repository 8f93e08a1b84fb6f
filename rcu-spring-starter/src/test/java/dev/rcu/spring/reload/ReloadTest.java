package dev.rcu.spring.reload;

import static dev.rcu.spring.App.forAWhile;
import static dev.rcu.spring.Shop.config;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.Shop;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.event.EventListener;

class ReloadTest extends AppTest {

    @Test
    void beansAreBuiltWithTheApplicationsClassLoaderWhateverTheCallersIs() {
        app.yaml("key: 1").start(Journal.class, NotingTheLoader.class);
        Thread.currentThread().setContextClassLoader(ClassLoader.getPlatformClassLoader());
        try {
            app.apply("key: 2");
        } finally {
            Thread.currentThread().setContextClassLoader(getClass().getClassLoader());
        }

        assertThat(app.bean(Journal.class).entries()).containsExactly("app", "app");
    }

    record NotingTheLoader(Journal journal) implements RcuCheck {

        @Override
        public void check() {
            journal.add(Thread.currentThread().getContextClassLoader().getName());
        }
    }

    private Shop.Checkout checkout;
    private Journal journal;

    private void start(Class<?>... more) {
        app.yaml(config(1, "hello", "a"))
                .start(Stream.concat(Stream.of(Shop.class), Stream.of(more)).toArray(Class<?>[]::new));
        checkout = app.bean(Shop.Checkout.class);
        journal = app.bean(Journal.class);
    }

    @Test
    void everyKindOfBeanAndTheEnvironmentFollowAReload() {
        start();
        assertThat(checkout.describe()).isEqualTo("1 hello! a hello");

        ReloadResult result = app.apply(config(2, "hi", "b") + "routing.table.eu: paris");

        assertThat(checkout.describe()).isEqualTo("2 hi! b hi");
        assertThat(app.bean(Shop.Routing.class).getTable()).isEqualTo(Map.of("eu", "paris"));
        assertThat(result.generation()).isEqualTo(2).isEqualTo(app.config().generation());
        assertThat(result.changedKeys()).containsExactly("greeting", "link.host", "pricing.margin", "routing.table.eu");
        assertThat(result.restartRequired()).isEmpty();
    }

    @Test
    void onlyAffectedBeansAreRebuiltAndUnusedKeysAreListed() {
        start();
        Shop.Pricing pricing = app.bean(Shop.Pricing.class);

        ReloadResult result = app.apply(config(1, "hello", "b") + "server.port: 1\npricing.typo: 3");

        assertThat(result.rebuilt()).containsExactly("link");
        assertThat(result.restartRequired()).containsExactly("pricing.typo", "server.port");
        assertThat(app.bean(Shop.Pricing.class)).isSameAs(pricing);
    }

    @Test
    void aCommentIsNoChange() {
        start();
        ReloadResult result = app.reload("# note\n" + config(1, "hello", "a"));

        assertThat(result.outcome()).isEqualTo(Outcome.UNCHANGED);
        assertThat(app.config().generation()).isOne();
    }

    @Test
    void aSectionKeepsItsGenerationAndItsResourceThroughReloads() {
        start();
        try (ReadSection section = app.config().read()) {
            app.apply(config(2, "hi", "b"));
            app.apply(config(3, "hey", "c"));
            try (ReadSection nested = app.config().read()) {
                assertThat(app.config().generation()).isOne();
            }
            forAWhile(() -> assertThat(journal.entries()).doesNotContain("close a"));
            assertThat(checkout.describe()).isEqualTo("1 hello! a hello");
            assertThat(CompletableFuture.supplyAsync(checkout::describe).join()).isEqualTo("3 hey! c hey");
        }
        app.awaitDrained();
        assertThat(journal.entries("close")).containsExactlyInAnyOrder("close a", "close b");
        assertThat(checkout.describe()).isEqualTo("3 hey! c hey");
    }

    @Test
    void aReloadInsideAnOldSectionBuildsOnTheNewestGeneration() {
        start();
        try (ReadSection section = app.config().read()) {
            app.apply(config(2, "hello", "a"));
            assertThat(app.apply(config(2, "hi", "a")).changedKeys()).containsExactly("greeting");
        }
        assertThat(checkout.describe()).isEqualTo("2 hi! a hi");
    }

    @Test
    void aCallOutsideAnySectionKeepsItsInstanceOpen() {
        start();
        String seen = app.bean(Shop.Link.class).during(() -> {
            app.apply(config(1, "hello", "b"));
            forAWhile(() -> assertThat(journal.entries("close")).isEmpty());
        });

        assertThat(seen).isEqualTo("a");
        app.awaitDrained();
        assertThat(journal.entries("close")).containsExactly("close a");
    }

    @Test
    void anRcuReadMethodSeesOneGeneration() {
        start();
        assertThat(checkout.describeAround(() -> app.apply(config(2, "hi", "b"))))
                .containsOnly("1 hello! a hello");
        assertThat(checkout.describe()).isEqualTo("2 hi! b hi");
    }

    @Test
    void aDryRunBuildsAndClosesButChangesNothing() {
        start(Listener.class);
        ReloadResult result = app.yaml(config(1, "hi", "b")).config().check();

        assertThat(result.outcome()).isEqualTo(Outcome.APPLIED);
        assertThat(result.generation()).isOne();
        assertThat(result.rebuilt()).contains("link").hasSize(2);
        assertThat(journal.entries()).containsExactly("open a", "open b", "close b");
        assertThat(checkout.describe()).isEqualTo("1 hello! a hello");
    }

    @Test
    void eventsAnnounceEachOutcomeOnTheLiveGenerationAndCannotUndoIt() {
        start(Listener.class);
        try (ReadSection section = app.config().read()) {
            app.apply(config(2, "hi", "a"));
            app.reload(config(2, "hi", "a"));
            app.reload(config(-1, "hey", "a"));
        }
        assertThat(journal.entries("event"))
                .containsExactly("event APPLIED 2 hi! a hi", "event UNCHANGED 2 hi! a hi", "event REJECTED 2 hi! a hi");
    }

    @Test
    void concurrentReloadsAndReadersNeverMixVersionsAndEachInstanceClosesOnce() {
        app.yaml(config(1, "v1", "v1")).start(Shop.class);
        Shop.Checkout reader = app.bean(Shop.Checkout.class);
        AtomicInteger version = new AtomicInteger(1);
        Runnable reloads = () -> {
            for (int next; (next = version.incrementAndGet()) < 120; ) {
                assertThat(app.reload(config(next, "v" + next, "v" + next)).errors())
                        .isEmpty();
            }
        };
        Runnable reads = () -> {
            while (version.get() < 120) {
                List<String> seen = reader.describeAround(Thread::yield);
                assertThat(seen).containsOnly(seen.get(0));
                assertThat(seen.get(0)).matches("(\\d+) v\\1! v\\1 v\\1");
            }
        };
        Stream.of(reloads, reloads, reloads, reads, reads)
                .map(work -> CompletableFuture.runAsync(work, task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
        Journal log = app.bean(Journal.class);
        app.close();

        assertThat(log.entries("close").stream().map(entry -> entry.replace("close", "open")))
                .containsExactlyInAnyOrderElementsOf(log.entries("open"));
    }

    @Test
    void anArgumentKeepsItsPrecedenceOverTheFile() {
        app.arguments("--greeting=fixed");
        start();

        assertThat(app.reload(config(1, "hi", "a")).outcome()).isEqualTo(Outcome.UNCHANGED);
        assertThat(checkout.describe()).isEqualTo("1 fixed! a fixed");
    }

    @Test
    void aSourceThatATestAddsIsPickedUpEachTime() {
        start();
        for (String greeting : List.of("hi", "hey")) {
            TestPropertyValues.of("greeting=" + greeting).applyTo(app.context());
            assertThat(app.config().reload().changedKeys()).containsExactly("greeting");
            assertThat(app.bean(Shop.Greeter.class).greet()).isEqualTo(greeting + "!");
        }
    }

    @Test
    void aProfilesListReplacesTheBaseListAndGivesItBack() throws IOException {
        app.write("application-eu.yml", "routing.zones: [x]").arguments("--spring.profiles.active=eu");
        start();
        app.apply(config(1, "hello", "a") + "routing.zones: [x, y, z]");
        assertThat(app.bean(Shop.Routing.class).getZones()).containsExactly("x");

        Files.delete(app.file("application-eu.yml"));
        app.config().reload();
        assertThat(app.bean(Shop.Routing.class).getZones()).containsExactly("x", "y", "z");
    }

    @Test
    void aBeanFollowsTheKeyBehindAPlaceholder() {
        app.yaml(config(1, "${word}", "a") + "word: one").start(Shop.class);
        app.apply(config(1, "${word}", "a") + "word: two");

        assertThat(app.bean(Shop.Greeter.class).greet()).isEqualTo("two!");
    }

    static class Listener {
        @Autowired
        Journal journal;

        @Autowired
        Shop.Checkout checkout;

        @EventListener
        void on(RcuReloadEvent event) {
            journal.add("event " + event.result().outcome() + " " + checkout.describe());
            throw new IllegalStateException("a careless listener");
        }
    }
}
