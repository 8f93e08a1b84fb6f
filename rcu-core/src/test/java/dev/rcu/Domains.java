package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.awaitility.core.ThrowingRunnable;

/** Domains and waits that the tests share. */
final class Domains {

    /** How long a test watches for something that must not happen. A slow machine can only make it pass. */
    static final Duration A_WHILE = Duration.ofMillis(60);

    /** How long a test waits for something that must happen. */
    static final Duration PATIENCE = Duration.ofSeconds(20);

    private Domains() {}

    /** In checking mode, where {@link NoMisuse} fails the test on any report. */
    static RcuDomain checked() {
        return with(options -> {});
    }

    static RcuDomain with(Consumer<Options> changes) {
        RcuDomain.Builder builder = RcuDomain.builder("test");
        builder.checking(true).listener(new RcuListener() {
            @Override
            public void onMisuse(String domain, Throwable misuse) {
                NoMisuse.REPORTED.add(misuse);
            }
        });
        changes.accept(builder.options);
        return builder.build();
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .untilAsserted(assertion);
    }

    static void awaitGracePeriodStart(RcuDomain rcu) {
        eventually(() -> assertThat(rcu.stats().gpSeq() & 1).isOne());
    }

    static void assertStillWaiting(CompletableFuture<?> wait) {
        assertThatThrownBy(() -> wait.get(A_WHILE.toMillis(), TimeUnit.MILLISECONDS))
                .isInstanceOf(TimeoutException.class);
    }

    static CompletableFuture<Void> onNewThread(Runnable task) {
        return CompletableFuture.runAsync(task, step -> {
            Thread thread = new Thread(step);
            thread.setDaemon(true);
            thread.start();
        });
    }
}
