package dev.rcu.spring.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.statistics.Statistics;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.util.FileSystemUtils;

/** The rule for all sources: a reload gives protected beans what a restart would, or is rejected and changes nothing. */
class RestartEquivalenceTest {

    private static final List<String> FILES = List.of(
            "application.yml",
            "application.properties",
            "application-eu.yml",
            "application-us.yml",
            "extra.properties");
    private static final List<String> KEYS = List.of(
            "shop.name",
            "shop.max-size",
            "shop.maxSize",
            "shop.max_size",
            "shop.fixed",
            "shop.inner.depth",
            "shop.routes.a",
            "shop.routes.b",
            "shop.routes.B",
            "shop.routes.c",
            "bean.label",
            "bean.nested.depth",
            "bean.limits.x",
            "bean.limits.y",
            "word",
            "unused",
            "manual.p",
            "manual.q");
    private static final List<String> LISTS = List.of("shop.zones", "bean.tags");
    private static final List<String> VALUES = List.of("1", "2", "3", "4", "5", "6", "7", "${word:8}", "${base:9}");
    private static final List<String> SECRETS =
            List.of(Deriver.encode("10"), Deriver.encode("11"), Jasypt.seal("12"), Jasypt.seal("13"));

    @Property(seed = "9", tries = 12, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void aReloadedApplicationEqualsAFreshOne(@ForAll long seed) throws IOException {
        Path folder = Files.createTempDirectory("restart");
        Random random = new Random(seed);
        Map<String, List<String>> files = new HashMap<>();
        int applied = 0;
        Store store = new Store();
        // A store that gives nothing counts as down.
        store.values.put("always", "1");
        // With a file from the start, whose wrapper is the one that decrypts later files too.
        Files.writeString(folder.resolve("application.yaml"), "first: 1");
        try (store;
                App reloaded = start(folder, store)) {
            for (int round = 0; round < 12; round++) {
                String before = describe(reloaded);
                for (int edits = 1 + random.nextInt(4); edits > 0; edits--) {
                    edit(reloaded, store, files, random);
                }
                ReloadResult result = reloaded.config().reload();
                Optional<String> fresh = describeFresh(folder, store);

                assertThat(result.errors().isEmpty())
                        .as("%s%n%s", result, files)
                        .isEqualTo(fresh.isPresent());
                assertThat(describe(reloaded)).as("%s%n%s", result, files).isEqualTo(fresh.orElse(before));
                applied += result.rebuilt().isEmpty() ? 0 : 1;
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
        Statistics.collect(applied >= 3);
        Statistics.coverage(checker -> checker.check(true).percentage(share -> share >= 50));
    }

    private static App start(Path folder, Store store) {
        return new App(folder)
                .arguments(
                        "--spring.profiles.active=eu",
                        "--shop.fixed=argument",
                        "--spring.config.import=optional:" + folder.toUri() + "extra.properties,optional:configtree:"
                                + folder + "/tree/," + store.location(),
                        "--test.derive=decode",
                        "--rcu.watch.quiet-period=1ms",
                        "--logging.level.root=off")
                .start(Beans.class, Jasypt.class);
    }

    private static Optional<String> describeFresh(Path folder, Store store) {
        try (App fresh = start(folder, store)) {
            return Optional.of(describe(fresh));
        } catch (RuntimeException doesNotStart) {
            return Optional.empty();
        }
    }

    private static String describe(App app) {
        return app.bean(Settings.class) + " " + app.bean(Mutable.class) + " "
                + app.context().getBean("derived");
    }

    private static <T> T any(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static void edit(App app, Store store, Map<String, List<String>> files, Random random) throws IOException {
        String value = random.nextInt(40) == 0 ? "bad" : any(random.nextInt(4) == 0 ? SECRETS : VALUES, random);
        if (random.nextInt(6) == 0) {
            store.values.compute(any(KEYS, random), (key, old) -> old == null || random.nextBoolean() ? value : null);
            return;
        }
        if (random.nextInt(8) == 0) {
            String entry = "tree/" + any(KEYS, random);
            if (!Files.deleteIfExists(app.file(entry))) {
                // Jasypt does not decrypt a tree's files.
                app.write(entry, (value.startsWith("ENC") ? "14" : value) + "\n");
            }
            return;
        }
        editFile(app, files, value, random);
    }

    private static void editFile(App app, Map<String, List<String>> files, String value, Random random)
            throws IOException {
        String name = any(FILES, random);
        List<String> lines = files.computeIfAbsent(name, absent -> new ArrayList<>());
        String key = any(random.nextInt(4) == 0 ? LISTS : KEYS, random);
        switch (random.nextInt(10)) {
            case 0 -> lines.clear();
            case 1 -> Collections.shuffle(lines, random);
            case 2 -> lines.removeIf(line -> random.nextInt(3) == 0);
            default -> {
                lines.removeIf(line -> line.startsWith(key + ":"));
                String items = String.join(", ", VALUES.subList(random.nextInt(2), 2 + random.nextInt(3)));
                lines.add(key + ": "
                        + (!LISTS.contains(key) ? value : name.endsWith(".yml") ? "[" + items + "]" : items));
            }
        }
        save(app, name, lines);
    }

    private static void save(App app, String name, List<String> lines) throws IOException {
        if (lines.isEmpty()) {
            Files.deleteIfExists(app.file(name));
            return;
        }
        List<String> text = new ArrayList<>(lines);
        if (name.equals("application.yml") && text.size() > 2) {
            text.add(2, "---\nspring.config.activate.on-profile: " + (text.size() % 2 == 0 ? "eu" : "us"));
        }
        app.write(name, String.join("\n", text) + "\n");
    }

    @RcuProtected
    @ConfigurationProperties("shop")
    record Settings(
            String name, int maxSize, String fixed, Inner inner, Map<String, String> routes, List<Integer> zones) {}

    record Inner(int depth) {}

    @RcuProtected
    @ConfigurationProperties("bean")
    static class Mutable {
        private final Map<String, Integer> limits = new LinkedHashMap<>();
        private String label = "default";
        private List<String> tags = List.of("default");
        private Inner nested;

        public Map<String, Integer> getLimits() {
            return limits;
        }

        public void setLabel(String label) {
            this.label = label;
        }

        public void setTags(List<String> tags) {
            this.tags = tags;
        }

        public void setNested(Inner nested) {
            this.nested = nested;
        }

        @Override
        public String toString() {
            return label + tags + limits + nested;
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties({Settings.class, Mutable.class})
    static class Beans {
        @Bean
        @RcuProtected
        String derived(
                Mutable bean,
                @Value("${shop.maxSize:0} ${shop.zones[2]:none} ${word:none}") String text,
                Environment environment) {
            return bean
                    + text
                    + Binder.get(environment)
                            .bind("manual", Bindable.mapOf(String.class, String.class))
                            .orElse(null);
        }
    }
}
