package dev.rcu.spring.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.ChildJvm;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LimitsTest extends AppTest {

    @ParameterizedTest
    @CsvSource({"4, 3, ''", "3, 3, rcu.limits.keys", "4, 2, rcu.limits.depth"})
    void theLimitsAreExactAndCountWhatAliasesExpandTo(int keys, int depth, String refusal) {
        app.arguments("--rcu.limits.keys=" + keys, "--rcu.limits.depth=" + depth)
                .start();

        ReloadResult result = app.reload("a: &x {b: 1, c: 2}\nd: {e: *x}");

        assertThat(result.errors().toString()).contains(refusal.isEmpty() ? "[]" : refusal);
    }

    @Test
    void aConfigTreeCountsToo() {
        app.arguments("--rcu.limits.size=1KB", "--spring.config.import=optional:configtree:" + app.file("tree") + "/")
                .start();

        assertThat(app.write("tree/key", "x".repeat(1025)).config().reload().toString())
                .contains("tree/key", "rcu.limits.size");
    }

    @Test
    @Tag("slow")
    void onASmallHeapEachBombIsRefusedAndAHundredThousandKeysAreNot(@TempDir Path folder) throws Exception {
        ChildJvm.assertSucceeds(SmallHeap.class, folder, jar -> true);
    }

    static final class SmallHeap {
        public static void main(String[] arguments) throws IOException {
            try (App app = new App(Path.of(arguments[0]))
                    .yaml(Shop.config(1, "hi", "a"))
                    .arguments("--rcu.watch.quiet-period=1ms", "--rcu.reload.timeout=90s")
                    .start(Shop.class)) {
                for (Oversized file : Oversized.values()) {
                    assertThat(app.write(file.name, file.text.get())
                                    .config()
                                    .reload()
                                    .toString())
                            .contains("rejected", file.refusal);
                    Files.delete(app.file(file.name));
                }
                // Once: Boot's binder alone needs most of this heap for one generation of that size.
                app.apply(Shop.config(1, "hi", "a") + Oversized.routes(100_000, 0));
                assertThat(app.bean(Shop.Routing.class).getTable()).hasSize(100_000);
            }
        }
    }
}
