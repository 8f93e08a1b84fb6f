package dev.rcu.spring.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import dev.rcu.spring.test.RcuTests;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;

/** The {@code Environment} looks and works as it does without the starter, and each section sees one version of it. */
class EnvironmentTest extends AppTest {

    private MutablePropertySources sources() {
        return app.context().getEnvironment().getPropertySources();
    }

    private static List<String> outline(App running) {
        return running.context().getEnvironment().getPropertySources().stream()
                .map(source -> source.getName() + " " + source.getClass().getName()
                        + (source instanceof OriginTrackedMapPropertySource map
                                ? map.getSource().toString()
                                : ""))
                .toList();
    }

    private List<String> outlineWithoutTheStarter() {
        try (App plain = new App(app.file("")).arguments("--rcu.enabled=false", "--test.derive=decode")) {
            return outline(plain.initializer(EnvironmentTest::addAtBothEnds).start());
        }
    }

    private static void addAtBothEnds(ConfigurableApplicationContext context) {
        context.getEnvironment().getPropertySources().addFirst(new MapPropertySource("top", Map.of()));
        context.getEnvironment().getPropertySources().addLast(new MapPropertySource("bottom", Map.of()));
    }

    @Test
    void itsSourcesAreThoseOfAStartWithoutTheStarterBeforeAndAfterReloads() {
        app.arguments("--test.derive=decode")
                .initializer(EnvironmentTest::addAtBothEnds)
                .start();
        assertThat(outline(app)).isEqualTo(outlineWithoutTheStarter());

        app.write("tree/key", "1").write("extra.yml", "b: 1");
        String tree = "configtree:" + app.file("tree") + "/";
        for (String yaml : List.of(
                "a: 1",
                "a: " + Deriver.encode("x") + "\nspring.config.import: " + tree + ",extra.yml",
                "spring.config.import: extra.yml," + tree + "\n---\na: 2")) {
            app.apply(yaml);
            assertThat(outline(app)).isEqualTo(outlineWithoutTheStarter());
        }
    }

    @Test
    void whatTheApplicationDoesToTheListEveryGenerationSeesAndNoReloadUndoes() {
        app.yaml("a: 1").write("application.properties", "b=1").start();
        String file = sources().stream()
                .map(PropertySource::getName)
                .filter(name -> name.contains("application.properties"))
                .findFirst()
                .orElseThrow();

        try (ReadSection old = app.config().read()) {
            app.apply("a: 2");
            sources().addBefore(file, new MapPropertySource("mine", Map.of("c", "3")));
            sources().remove(file);
            assertThat(Stream.of("a", "b", "c").map(app::property)).containsExactly("1", null, "3");
        }
        app.write("application.properties", "b=2").apply("a: 3");

        assertThat(Stream.of("a", "b", "c").map(app::property)).containsExactly("3", null, "3");
    }

    static Stream<Function<Map<String, Object>, PropertySource<?>>> liveSources() {
        return Stream.of(values -> new MapPropertySource("live", values), values -> new PropertySource<Object>("live") {
            @Override
            public Object getProperty(String name) {
                return values.get(name);
            }
        });
    }

    @ParameterizedTest
    @MethodSource("liveSources")
    void aLiveSourceShowsAtOnceButASectionAgreesWithItsBeans(Function<Map<String, Object>, PropertySource<?>> kind) {
        Map<String, Object> values = new ConcurrentHashMap<>(Map.of("greeting", "one", "other", "one"));
        app.initializer(context -> context.getEnvironment().getPropertySources().addFirst(kind.apply(values)))
                .start(Shop.Greeter.class);

        values.putAll(Map.of("greeting", "two", "other", "two"));
        assertThat(app.property("greeting")).isEqualTo("two");
        try (ReadSection section = app.config().read()) {
            assertThat(app.property("greeting") + " " + app.property("other")).isEqualTo("one two");
            assertThat(app.config().reload().changedKeys()).containsExactly("greeting");
            assertThat(app.property("greeting")).isEqualTo("one");
        }

        assertThat(app.bean(Shop.Greeter.class).greet()).isEqualTo("two!");
        assertThat(app.config().reload().outcome()).isEqualTo(ReloadResult.Outcome.UNCHANGED);
    }

    @Test
    void aPipeIsReadOnceAndKept() throws Exception {
        Path pipe = app.file("piped.yml");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();
        CompletableFuture<Path> writer = CompletableFuture.supplyAsync(() -> {
            try {
                return Files.writeString(pipe, "greeting: piped");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        app.arguments("--spring.config.import=" + pipe.toUri()).start(Shop.Greeter.class);
        writer.join();

        assertThat(app.apply("other: 1").changedKeys()).containsExactly("other");
        assertThat(app.property("greeting")).isEqualTo("piped");
    }

    @Test
    void aContextThatBootDidNotStartReloadsItsOwnSources() {
        new ApplicationContextRunner()
                .withUserConfiguration(App.Minimal.class, Shop.Greeter.class)
                .withPropertyValues("greeting=one")
                .run(context -> {
                    assertThat(context.getBean(RcuConfig.class).reload().outcome())
                            .isEqualTo(ReloadResult.Outcome.UNCHANGED);
                    RcuTests.reload(context, "greeting=two");
                    assertThat(context.getBean(Shop.Greeter.class).greet()).isEqualTo("two!");
                });
    }
}
