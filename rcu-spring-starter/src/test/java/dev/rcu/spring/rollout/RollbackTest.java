package dev.rcu.spring.rollout;

import static dev.rcu.spring.rollout.Pages.STEPS;
import static dev.rcu.spring.rollout.Pages.rollouts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.reload.Reloader;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.core.io.Resource;
import org.springframework.util.Assert;

/** What an operator can do and see. */
class RollbackTest extends AppTest {

    private App.Reply act(String action) {
        return app.post("/actuator/rcurollout", "{\"action\": \"" + action + "\"}");
    }

    private double unmended() {
        return app.bean(MeterRegistry.class).get("rcu.rollout.unmended").gauge().value();
    }

    @Test
    void aPromotedChangeIsTakenBackOnceAndShownUntilTheSourcesAreMended() {
        app.web().yaml("size: 1").arguments(STEPS).start(Pages.class);
        assertThat(Stream.of("promote", "rollback", "bake")
                        .map(action -> act(action).status()))
                .containsExactly(409, 409, 400);
        app.apply("size: 2");

        assertThat(act("promote").status()).isEqualTo(200);
        assertThat(app.get("/pages").body()).isEqualTo("2 2");
        assertThat(unmended()).isZero();

        assertThat(act("rollback").status()).isEqualTo(200);
        assertThat(act("rollback").status()).isEqualTo(409);
        assertThat(app.get("/pages").body()).isEqualTo("1 1");
        assertThat(unmended()).isOne();
        App.Reply health = app.get("/actuator/health");
        assertThat(health.at("/components/rcu/details/rolledBack/keys/0")).isEqualTo("size");
        assertThat(health.at("/status")).isEqualTo("UP");
        assertThat(app.get("/actuator/rcu").json().get("reloads"))
                .extracting(past -> past.get("trigger").asString() + " " + past.get("changedKeys"))
                .containsExactly("rollback [\"size\"]", "promotion [\"size\"]", "request [\"size\"]");

        assertThat(app.reload("size: 1").outcome()).isEqualTo(Outcome.UNCHANGED);
        assertThat(unmended()).isZero();
        assertThat(app.get("/actuator/health").body()).doesNotContain("rolledBack");
    }

    @Test
    void aRollbackJustAfterTheJudgesLeavesTheChangeBeforeAlone() {
        app.yaml("size: 1").arguments(STEPS).start(Pages.class);
        app.apply("size: 2");
        rollouts(app).promote();
        app.apply("size: 3");
        rollouts(app).rollBack();

        assertThat(rollouts(app).rollBack().outcome()).isEqualTo(Outcome.UNCHANGED);

        assertThat(app.property("size")).isEqualTo("2");
    }

    @Test
    void withNoTrialsItRebuildsThePreviousConfigurationThroughTheChecks() {
        AtomicBoolean refusing = new AtomicBoolean();
        app.yaml("size: 1\nold: here")
                .initializer(context -> context.getBeanFactory()
                        .registerSingleton("check", (RcuCheck) () -> Assert.state(!refusing.get(), "refuses")))
                .start(Pages.class);
        app.apply("size: 2\nnew: here");

        refusing.set(true);
        assertThat(rollouts(app).rollBack().toString()).contains("rejected", "refuses");
        assertThat(app.property("size")).isEqualTo("2");

        refusing.set(false);
        assertThat(rollouts(app).rollBack().changedKeys()).containsExactly("new", "old", "size");
        assertThat(app.bean(Pages.Pager.class).size()).isOne();
        assertThat(Stream.of("old", "new").map(app::property)).containsExactly("here", null);
    }

    @Test
    void aBeanThatNeverTookTheChangeNeedsNoRestartAfterItsRollback() {
        app.yaml("size: 1").start(Pages.class, Ordinary.class);
        assertThat(app.apply("size: 2\nunread: 1").restartRequired()).containsExactly("size", "unread");

        ReloadResult result = rollouts(app).rollBack();

        assertThat(result.changedKeys()).containsExactly("size", "unread");
        assertThat(result.restartRequired()).isEmpty();
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void aFileThatABeanReadsItselfCannotBeRolledBack() {
        app.write("key.txt", "one").yaml("key: " + app.file("key.txt").toUri()).start(Signer.class);
        assertThat(app.write("key.txt", "two").config().reload().rebuilt()).isNotEmpty();

        assertThat(rollouts(app).rollBack().toString()).contains("rejected", "key", "no copy is kept");
    }

    @Test
    void onlyTheLastTwentyReloadsAreKept() {
        app.yaml("size: 0").start(Pages.class);

        IntStream.rangeClosed(1, 22).forEach(size -> app.apply("size: " + size));

        assertThat(app.bean(Reloader.class).history())
                .hasSize(20)
                .first()
                .matches(latest -> latest.result().generation() == 23);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        endpoint.rcureload.access=none                                   | false
        endpoint.rcureload.access=read-only                              | false
        endpoints.web.exposure.exclude=env,rcu-reload                    | false
        endpoint.rcureload.access=none endpoint.rcurollout.access=unrestricted | true
        """)
    @Tag("slow")
    void whoeverHasShutOffReloadsGetsItOnlyByName(String settings, boolean available) {
        Stream.of(settings.split(" ")).forEach(setting -> app.arguments("--management." + setting));

        app.web().start();

        assertThat(act("promote").status()).isEqualTo(available ? 409 : 404);
    }

    record Ordinary(@Value("${size}") int size) {}

    @RcuProtected
    static class Signer {
        Signer(@Value("${key}") Resource key) throws IOException {
            Assert.hasText(key.getContentAsString(StandardCharsets.UTF_8), "is empty");
        }
    }
}
