package dev.rcu.spring.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.ReloadResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.springframework.util.FileSystemUtils;

/** Whatever the beans and the edit, each bean equals its twin in a fresh start, or the result has named the key. */
class NoFourthOutcomeTest {

    @Property(seed = "12", tries = 25, shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
    void everyDifferenceFromAFreshStartIsOneThatTheResultNamed(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        List<Class<?>> shapes =
                BeanShapes.ALL.stream().filter(shape -> random.nextInt(3) == 0).toList();
        List<String> beans = shapes.stream().map(BeanShapes::beanOf).toList();
        List<String> protect =
                beans.stream().filter(bean -> random.nextInt(4) > 0).toList();
        Map<String, String> file = new TreeMap<>();
        BeanShapes.KEYS.forEach(key -> file.put("k." + key, "v0"));
        Path folder = Files.createTempDirectory("shapes");
        Set<String> named = new HashSet<>();
        try (App reloaded = start(folder, file, shapes, protect)) {
            for (int round = 1; round <= 3; round++) {
                edit(file, round, random);
                ReloadResult result = reloaded.reload(asYaml(file));
                String story = "%s, of which %s are protected: %s".formatted(beans, protect, result);
                assertThat(result.outcome()).as(story).isEqualTo(ReloadResult.Outcome.APPLIED);
                named.addAll(result.restartRequired());

                Set<String> stale = differences(reloaded, folder, file, shapes);

                assertThat(named).as(story).containsAll(stale);
                assertThat(result.warnings())
                        .as("no false alarm: " + story)
                        .filteredOn(warning -> warning.bean() != null)
                        .allMatch(warning -> stale.contains(warning.key()));
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static void edit(Map<String, String> file, int round, Random random) {
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            int choice = random.nextInt(BeanShapes.KEYS.size() + 1);
            file.put(
                    choice < BeanShapes.KEYS.size() ? "k." + BeanShapes.KEYS.get(choice) : "extra.round-" + round,
                    "v" + round);
        }
    }

    private static String asYaml(Map<String, String> file) {
        return file.entrySet().stream()
                .map(entry -> entry.getKey() + ": " + entry.getValue())
                .collect(Collectors.joining("\n"));
    }

    private static App start(Path folder, Map<String, String> file, List<Class<?>> shapes, List<String> protect) {
        return new App(folder)
                .yaml(asYaml(file))
                .arguments("--rcu.protect=" + String.join(",", protect))
                .start(shapes.toArray(Class<?>[]::new));
    }

    /** The keys for which some bean has another value than after a restart. */
    private static Set<String> differences(App reloaded, Path folder, Map<String, String> file, List<Class<?>> shapes) {
        Set<String> keys = new TreeSet<>();
        try (App fresh = start(folder, file, shapes, List.of())) {
            fresh.context().getBeansOfType(BeanShapes.Probe.class).forEach((name, twin) -> {
                Map<String, String> values =
                        reloaded.context().getBean(name, BeanShapes.Probe.class).values();
                twin.values().forEach((key, value) -> {
                    if (!value.equals(values.get(key))) {
                        keys.add(key);
                    }
                });
            });
        }
        return keys;
    }
}
