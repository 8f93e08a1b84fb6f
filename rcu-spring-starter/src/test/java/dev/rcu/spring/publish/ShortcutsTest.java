package dev.rcu.spring.publish;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Shop;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.section.ThreadViews;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** While there is one generation, a call inside a section goes straight to its instance. No other call may. */
class ShortcutsTest extends AppTest {

    private Shop.Link link;

    @BeforeEach
    void start() {
        link = app.yaml(Shop.config(1, "hello", "a")).start(Shop.class).bean(Shop.Link.class);
    }

    @Test
    void aCallAfterTheEndOfASectionOpensOneOfItsOwn() {
        try (ReadSection section = app.config().read()) {
            assertThat(link.host()).isEqualTo("a");
        }

        assertThat(link.during(
                        () -> assertThat(app.bean(Generations.class).domain().readersOf(1))
                                .isOne()))
                .isEqualTo("a");
    }

    /** As is the thread of a build that has been given up on. */
    @Test
    void aThreadThatIsShownAnotherGenerationNeverReachesTheLiveOne() {
        ThreadViews views = app.bean(Generations.class).views();
        Generation first = views.newest();
        app.apply(Shop.config(1, "hello", "b"));
        app.awaitIdle();

        try (ReadSection section = app.config().read()) {
            try (ReadSection shown = views.show(first)) {
                assertThat(link.host()).isEqualTo("closed a");
            }
            assertThat(link.host()).isEqualTo("b");
        }
    }
}
