package dev.rcu.spring.integration.reactor;

import static dev.rcu.spring.App.PATIENCE;
import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.ChildJvm;
import dev.rcu.spring.Gate;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuRead;
import dev.rcu.spring.Shop;
import io.micrometer.context.ContextRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.reactivestreams.Publisher;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.core.Fuseable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

/** Reactor carries a generation, and nothing else that it would not have carried anyway. */
class ReactorTest extends AppTest {

    private static final String OLD = "1 hello! a hello";
    private static final String NEW = "2 hi! b hi";

    private final Gate gate = new Gate();

    @AfterEach
    void resetReactor() {
        Hooks.disableAutomaticContextPropagation();
    }

    private void start() {
        app.yaml(Shop.config(1, "hello", "a")).start(Shop.class, Sections.class);
    }

    private void reload() {
        app.apply(Shop.config(2, "hi", "b"));
    }

    private String describe() {
        return app.bean(Shop.Checkout.class).describe();
    }

    private <T> CompletableFuture<T> inSection(Supplier<Mono<T>> pipeline) {
        return app.bean(Sections.class).around(pipeline).toFuture();
    }

    /** As a connection pool subscribes for a waiter, on the thread that has returned a connection. */
    private static <T> Mono<T> subscribedOn(CompletableFuture<?> signal, Mono<T> source) {
        return new Mono<>() {
            @Override
            public void subscribe(CoreSubscriber<? super T> subscriber) {
                CompletableFuture<Void> unused = signal.thenRun(() -> source.subscribe(subscriber));
            }
        };
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "--spring.reactor.context-propagation=limited", "--spring.reactor.context-propagation=auto"})
    void theFirstOperatorAfterAForeignThreadSeesItsSubscribersGeneration(String argument) {
        app.everything().arguments(argument);
        start();
        Sinks.One<String> one = Sinks.one();
        Sinks.Many<String> many = Sinks.many().unicast().onBackpressureBuffer();
        CompletableFuture<String> future = new CompletableFuture<>();
        Mono<String> assembledBefore = one.asMono().map(value -> describe());
        List<CompletableFuture<String>> seen = List.of(
                inSection(() -> one.asMono().map(value -> describe())),
                inSection(() -> one.asMono().then(Mono.fromSupplier(this::describe))),
                inSection(() -> Mono.just(1).flatMap(value -> one.asMono()).map(value -> describe())),
                inSection(() -> many.asFlux().map(value -> describe()).next()),
                inSection(() -> Mono.fromFuture(future).map(value -> describe())),
                inSection(() -> subscribedOn(future, Mono.fromSupplier(this::describe))),
                inSection(() -> Mono.zip(one.asMono().hide(), one.asMono().hide(), (left, right) -> describe())),
                inSection(() -> assembledBefore));
        reload();

        // The emitting thread is in a section of its own, as another request would be.
        try (ReadSection newer = app.config().read()) {
            one.tryEmitValue("now");
            many.tryEmitNext("now");
            future.complete("now");
            assertThat(describe()).isEqualTo(NEW);
        }

        assertThat(seen).extracting(CompletableFuture::join).containsOnly(OLD);
        assertThat(Hooks.isAutomaticContextPropagationEnabled()).isEqualTo(argument.endsWith("auto"));
        app.awaitIdle();
    }

    @Test
    void whatASectionSharesOnlyWithItselfStaysOnItsGeneration() {
        start();

        try (ReadSection section = app.config().read()) {
            reload();
            Publisher<Long> foreign = subscriber ->
                    Flux.interval(Duration.ofMillis(1)).onBackpressureDrop().subscribe(subscriber);
            Flux<String> ticks = Flux.from(foreign).map(tick -> describe());

            assertThat(ticks.share().blockFirst()).isEqualTo(OLD);
            assertThat(ticks.next().cache().block()).isEqualTo(OLD);
        }
    }

    @Test
    void aPipelineFromBeforeTheSectionFollowsItOntoSchedulers() {
        start();
        Mono<String> elsewhere = Mono.fromSupplier(this::describe).subscribeOn(Schedulers.boundedElastic());
        Flux<String> rails = Flux.range(0, 4)
                .parallel(2)
                .runOn(Schedulers.parallel())
                .map(rail -> describe())
                .sequential();

        try (ReadSection section = app.config().read()) {
            reload();

            assertThat(elsewhere.block()).isEqualTo(OLD);
            assertThat(rails.collectList().block()).containsOnly(OLD);
        }
    }

    @Test
    void nobodyElsesThreadLocalIsCarriedOrCleared() {
        ThreadLocal<String> user = new ThreadLocal<>();
        ContextRegistry.getInstance().registerThreadLocalAccessor("user", user);
        start();
        Mono<String> who = Mono.fromSupplier(() -> String.valueOf(user.get()));
        user.set("admin");

        try (ReadSection section = app.config().read()) {
            assertThat(who.subscribeOn(Schedulers.single()).block()).isEqualTo("null");
            assertThat(who.contextWrite(context -> context.put("a", "b")).toFuture())
                    .isCompletedWithValue("admin");
        } finally {
            user.remove();
            ContextRegistry.getInstance().removeThreadLocalAccessor("user");
        }
    }

    @Test
    void aPipelineIsUntouchedOutsideASectionAndAfterTheClose() {
        Class<?> plain = Flux.range(0, 2).map(Object::toString).getClass();
        Runnable task = () -> {};
        start();
        RcuConfig config = app.config();

        assertThat(Flux.range(0, 2).map(Object::toString))
                .isExactlyInstanceOf(plain)
                .isInstanceOf(Fuseable.class);
        assertThat(Schedulers.onSchedule(task)).isSameAs(task);
        app.close();
        try (ReadSection section = config.read()) {
            assertThat(Flux.range(0, 2).map(Object::toString)).isExactlyInstanceOf(plain);
            assertThat(Schedulers.onSchedule(task)).isSameAs(task);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSharedJobOutlivesTheSectionThatStartedItWithoutItsGeneration(boolean assembledBefore) {
        start();
        AtomicReference<String> latest = new AtomicReference<>();
        AtomicReference<Disposable> running = new AtomicReference<>();
        // It never gives its thread back.
        Supplier<Flux<String>> job = () -> Flux.<String>generate(sink -> sink.next(describe()))
                .doOnNext(latest::set)
                .subscribeOn(Schedulers.boundedElastic())
                .onBackpressureLatest()
                .replay(1)
                .autoConnect(1, running::set);
        Flux<String> early = job.get();
        inSection(() -> (assembledBefore ? early : job.get()).next()).join();

        try {
            reload();
            app.awaitDrained();
            eventually(() -> assertThat(latest).hasValue(NEW));
        } finally {
            running.get().dispose();
        }
    }

    @Test
    void anOperatorThatIsUnderWayAtACancellationFinishesOnItsGeneration() {
        start();
        CompletableFuture<String> seen = new CompletableFuture<>();
        Sinks.One<String> source = Sinks.one();
        CompletableFuture<Boolean> request =
                inSection(() -> source.asMono().doOnNext(value -> gate.pass()).map(value -> seen.complete(describe())));
        new Thread(() -> source.tryEmitValue("now")).start();
        gate.awaitArrival();

        request.cancel(false);
        reload();
        forAWhile(() -> assertThat(app.closed()).isEmpty());
        gate.release();

        assertThat(seen).succeedsWithin(PATIENCE).isEqualTo(OLD);
        app.awaitIdle();
    }

    @Test
    void twoApplicationsEachCarryTheirOwn(@TempDir Path folder) {
        start();
        try (App other = new App(folder).yaml(Shop.config(1, "hello", "a")).start(Shop.class)) {
            Mono<String> both = Mono.delay(Duration.ofMillis(1))
                    .map(tick ->
                            describe() + ", " + other.bean(Shop.Checkout.class).describe());
            other.apply(Shop.config(3, "hey", "c"));
            try (ReadSection mine = app.config().read();
                    ReadSection theirs = other.config().read()) {
                reload();
                other.apply(Shop.config(4, "ho", "d"));

                assertThat(both.block()).isEqualTo(OLD + ", 3 hey! c hey");
            }
        }
        try (ReadSection section = app.config().read()) {
            app.apply(Shop.config(5, "yo", "e"));
            assertThat(Mono.delay(Duration.ofMillis(1)).map(tick -> describe()).block())
                    .isEqualTo(NEW);
        }
    }

    @Test
    void noneOfItNeedsMicrometersContextPropagation() throws Exception {
        Pattern absent = Pattern.compile("context-propagation|cloud");

        ChildJvm.assertSucceeds(
                WithoutSnapshots.class,
                app.file(""),
                jar -> !absent.matcher(jar).find());
    }

    public static final class WithoutSnapshots {

        public static void main(String[] arguments) {
            Assert.state(!ClassUtils.isPresent("io.micrometer.context.ContextRegistry", null), "It must be absent");
            ReactorTest test = new ReactorTest();
            try (App started = new App(Path.of(arguments[0]))) {
                test.app = started;
                test.aPipelineFromBeforeTheSectionFollowsItOntoSchedulers();
            }
        }
    }

    static class Sections {

        @RcuRead
        <T> Mono<T> around(Supplier<Mono<T>> pipeline) {
            return pipeline.get();
        }
    }
}
