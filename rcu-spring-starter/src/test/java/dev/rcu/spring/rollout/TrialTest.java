package dev.rcu.spring.rollout;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static dev.rcu.spring.rollout.Pages.STEPS;
import static dev.rcu.spring.rollout.Pages.awaitState;
import static dev.rcu.spring.rollout.Pages.onCandidate;
import static dev.rcu.spring.rollout.Pages.rollouts;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.RcuJudge;
import dev.rcu.spring.ReloadResult.Outcome;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.reload.Rollout.State;
import dev.rcu.spring.source.Bootstrap;
import dev.rcu.spring.source.Lessor;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.util.Assert;

/** How a trial begins and ends. */
class TrialTest extends AppTest {

    private static final String[] WATCH = {
        "--rcu.watch.enabled=true", "--rcu.watch.quiet-period=20ms", "--rcu.watch.min-interval=5ms"
    };

    private int size() {
        return app.bean(Pages.Pager.class).size();
    }

    private List<String> events() {
        return app.bean(Journal.class).entries("event");
    }

    @Test
    void withoutStepsAReloadPublishesAtOnce() {
        app.yaml("size: 1").start(Pages.class);

        assertThat(app.apply("size: 2").trial()).isFalse();

        assertThat(size()).isEqualTo(2);
        assertThat(rollouts(app).last()).isNull();
    }

    @Test
    void callsOutsideASectionMoveAtThePromotionWhichIsTheOnlyEvent() {
        app.yaml("size: 1").arguments(STEPS).start(Pages.class);

        assertThat(app.apply("size: 2").trial()).isTrue();
        assertThat(List.of(size(), onCandidate(app, this::size))).containsExactly(1, 2);
        assertThat(app.property("size")).isEqualTo("1");
        assertThat(events()).isEmpty();

        assertThat(rollouts(app).promote().outcome()).isEqualTo(Outcome.APPLIED);
        app.awaitDrained();
        assertThat(size()).isEqualTo(2);
        assertThat(events()).containsExactly("event APPLIED 2");
        assertThat(app.closed()).containsExactly("close 1");
    }

    @Test
    void aRolledBackCandidateClosesAfterItsLastReaderAndItsNumberIsNotUsedAgain() {
        app.yaml("size: 1").arguments(STEPS).start(Pages.class);
        app.apply("size: 2");

        onCandidate(app, () -> {
            rollouts(app).rollBack();
            assertThat(onCandidate(app, this::size)).isOne();
            forAWhile(() -> assertThat(app.closed()).isEmpty());
            return assertThat(size()).isEqualTo(2);
        });

        app.awaitDrained();
        assertThat(app.closed()).containsExactly("close 2");
        assertThat(events()).containsExactly("event REJECTED 1");
        app.apply("size: 3");
        assertThat(onCandidate(app, app.config()::generation)).isEqualTo(3);
    }

    @Test
    void withLittleTrafficItEndsByTimeAndSaysSoUnlessAMinimumIsDemanded() {
        app.yaml("size: 1").arguments(STEPS, "--rcu.rollout.step-duration=1ms").start(Pages.class);

        app.apply("size: 2");
        awaitState(app, State.PROMOTED);
        assertThat(rollouts(app).last().cause()).contains("only 0 requests");

        app.apply("size: 3\nrcu.rollout.min-requests: 1");
        eventually(() -> assertThat(rollouts(app).last().share()).isEqualTo(50));
        forAWhile(() -> assertThat(size()).isEqualTo(2));
    }

    @Test
    void aNewChangeReplacesItFromTheFirstStepButTheSameOrABadOneLeavesItAlone() {
        app.yaml("size: 1").arguments(STEPS).start(Pages.class);
        String quick = "\nrcu.rollout: {step-duration: 1ms, min-requests: 1}";
        app.apply("size: 2" + quick);
        eventually(() -> assertThat(rollouts(app).last().share()).isEqualTo(50));

        assertThat(app.config().reload().outcome()).isEqualTo(Outcome.UNCHANGED);
        app.reject("size: -1" + quick);
        assertThat(app.reject("size: 3\nrcu.rollout.step-duration: 0s")).contains("step-duration");
        assertThat(onCandidate(app, this::size)).isEqualTo(2);

        app.apply("size: 4");
        assertThat(rollouts(app).last().share()).isEqualTo(5);
        assertThat(onCandidate(app, this::size)).isEqualTo(4);
        app.awaitDrained();
        assertThat(app.closed()).containsExactly("close 3", "close 2");
    }

    @Test
    void puttingTheFileBackEndsIt() {
        app.yaml("size: 1").arguments(STEPS).arguments(WATCH).start(Pages.class);
        app.yaml("size: 2");
        awaitState(app, State.TRIAL);

        app.yaml("size: 1");

        awaitState(app, State.ROLLED_BACK);
        eventually(() -> assertThat(app.closed()).containsExactly("close 2"));
        assertThat(rollouts(app).setback()).isNull();
    }

    @Test
    void whatWasRolledBackIsTriedAgainOnlyOnRequest() {
        app.yaml("size: 1")
                .arguments(STEPS, "--rcu.poll.interval=5ms")
                .arguments(WATCH)
                .start(Pages.class);
        app.yaml("size: 2");
        awaitState(app, State.TRIAL);
        rollouts(app).rollBack();

        app.yaml("# saved again\nsize: 2");
        eventually(() -> assertThat(events()).isNotEmpty());
        forAWhile(() -> assertThat(app.bean(Journal.class).entries("open")).hasSize(2));
        assertThat(events()).containsExactly("event REJECTED 1");
        assertThat(app.bean(Reloader.class).reloadForRefresh().toString()).contains("has been rolled back");

        assertThat(app.config().reload().trial()).isTrue();
    }

    @Test
    void theApplicationsJudgeIsHeardBeforeAPromotionAndOneThatThrowsObjects() {
        app.yaml("size: 1").arguments(STEPS, "--rcu.rollout.step-duration=1ms").start(Pages.class, Judges.class);

        for (List<String> change : List.of(List.of("prices", "sales have dropped"), List.of("odd", "threw"))) {
            app.apply("size: 2\n" + change.get(0) + ": 1");
            awaitState(app, State.ROLLED_BACK);
            assertThat(rollouts(app).last().cause()).contains(change.get(1));
        }
        app.apply("size: 2");
        awaitState(app, State.PROMOTED);
    }

    @Test
    void whatATrialSharesWithTheLiveGenerationStaysOpenWhenANewLeaseReplacesThat() {
        Gate rebuilding = new Gate();
        app.write("lease.properties", "size=1")
                .arguments(
                        STEPS,
                        "--spring.config.import=" + app.file("lease.properties").toUri())
                .initializer(context -> context.getBeanFactory().registerSingleton("gate", (RcuCheck) () -> {
                    if (context.getEnvironment()
                            .resolvePlaceholders("${tried} ${size}")
                            .equals("true 2")) {
                        rebuilding.pass();
                    }
                }))
                .start(Pages.class);
        app.bean(Generations.class).sources().setLessor(new OneRenewal());
        app.apply("tried: true");

        CompletableFuture<Void> renewal = CompletableFuture.runAsync(app.bean(Reloader.class)::renewLeases);
        rebuilding.awaitArrival();
        app.awaitDrained();
        assertThat(List.of(size(), onCandidate(app, this::size))).containsExactly(2, 1);
        assertThat(app.property("tried")).isNull();
        assertThat(app.closed()).isEmpty();

        rebuilding.release();
        renewal.join();
        app.awaitDrained();
        assertThat(onCandidate(app, () -> app.property("tried") + size())).isEqualTo("true2");
        assertThat(app.closed()).containsExactly("close 1");
    }

    @Test
    void shutdownClosesBothSides() {
        app.yaml("size: 1").arguments(STEPS).start(Pages.class);
        app.apply("size: 2");
        Journal journal = app.bean(Journal.class);

        app.close();

        assertThat(journal.entries("close")).containsExactly("close 2", "close 1");
    }

    @Configuration(proxyBeanMethods = false)
    static class Judges {

        @Bean
        RcuJudge odd() {
            return trial -> {
                Assert.state(!trial.changedKeys().contains("odd"), "is odd");
                return Optional.empty();
            };
        }

        @Bean
        RcuJudge sales(Sales sales) {
            return trial -> sales.haveDroppedOn(trial) ? Optional.of("sales have dropped") : Optional.empty();
        }

        @Bean
        Sales salesFigures() {
            return trial -> trial.changedKeys().contains("prices");
        }
    }

    private static final class OneRenewal implements Lessor {

        @Override
        public void adopt(List<PropertySource<?>> loaded, Instant obtained) {}

        @Override
        public Visit visit(Bootstrap bootstrap, List<PropertySource<?>> current) {
            return null;
        }

        @Override
        public PropertySource<?> renew(PropertySource<?> source) {
            return isIssued(source) ? new MapPropertySource(source.getName(), Map.of("size", "2")) : source;
        }

        @Override
        public boolean isIssued(PropertySource<?> source) {
            return source.getName().contains("lease.properties");
        }

        @Override
        public void release(PropertySource<?> source) {}

        @Override
        public Optional<Duration> timeLeft(PropertySource<?> source) {
            return Optional.empty();
        }
    }

    interface Sales {
        boolean haveDroppedOn(RcuJudge.Trial trial);
    }
}
