package dev.rcu.spring.source;

import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatNoException;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;

class ExpansionTest {

    /** Spring's own resolver is the oracle. */
    @Property(seed = "11", tries = 300)
    void theLimitFallsWhereSpringsExpansionPassesIt(@ForAll long seed) {
        Random random = new Random(seed);
        Map<String, Object> values =
                new LinkedHashMap<>(Map.of("letter", "k", "k0", "x".repeat(1 + random.nextInt(30))));
        for (int level = 1; level < 7; level++) {
            StringBuilder value = new StringBuilder("text");
            for (int part = random.nextInt(4); part > 0; part--) {
                List<String> forms = List.of("${k%d}", "${${letter}%d}", "${absent:${k%d}}", "{${k%d}}");
                value.append(String.format(forms.get(random.nextInt(forms.size())), random.nextInt(level)));
            }
            values.put("k" + level, value.toString());
        }
        List<PropertySource<?>> sources = List.of(new MapPropertySource("values", values));
        StandardEnvironment spring = new StandardEnvironment();
        spring.getPropertySources().addFirst(sources.get(0));
        long expanded = values.keySet().stream()
                .filter(key -> values.get(key).toString().contains("${"))
                .mapToLong(key -> spring.getRequiredProperty(key).length())
                .sum();

        assertThatNoException()
                .isThrownBy(() -> Expansion.refuseExcess(sources, sources, new Limits(expanded / 4 + 1, 40, 100_000)));
        if (expanded > 4) {
            assertThatExceptionOfType(Rejection.class)
                    .isThrownBy(() ->
                            Expansion.refuseExcess(sources, sources, new Limits((expanded - 1) / 4, 40, 100_000)));
        }
    }
}
