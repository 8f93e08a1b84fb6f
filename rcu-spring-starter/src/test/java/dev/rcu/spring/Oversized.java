package dev.rcu.spring;

import java.util.Collections;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Files past the default limits. */
public enum Oversized {
    ALIASES(
            "application.yaml",
            "rcu.limits.keys",
            () -> lines(
                    9,
                    level -> "k%d: &k%1$d [%s]"
                            .formatted(
                                    level,
                                    String.join(",", Collections.nCopies(9, level == 0 ? "x" : "*k" + (level - 1)))))),
    ALIASED_TEXT(
            "application.yaml",
            "rcu.limits.size",
            () -> "a: &a " + "x ".repeat(50_000) + "\n" + lines(5000, i -> "k" + i + ": *a")),
    ALIAS_CYCLE("application.yaml", "alias", () -> "a: &a [*a]"),
    NESTING("application.yaml", "rcu.limits.depth", () -> "a: " + "[".repeat(100_000)),
    LONG_LINE("application.yaml", "rcu.limits.size", () -> "a: " + "x".repeat(7_000_000)),
    YAML_KEYS("application.yaml", "rcu.limits.keys", () -> routes(200_000, 0)),
    PROPERTIES_KEYS("application.properties", "rcu.limits.keys", () -> lines(700_000, i -> "k" + i + "=v")),
    DOTS("application.properties", "rcu.limits.depth", () -> "a.".repeat(1_000_000) + "a=1"),
    BYTES("application.properties", "rcu.limits.size", () -> "# padding\n".repeat(3_000_000));

    final String name;
    final String refusal;

    @SuppressWarnings("ImmutableEnumChecker") // the suppliers have no state
    final Supplier<String> text;

    Oversized(String name, String refusal, Supplier<String> text) {
        this.name = name;
        this.refusal = refusal;
        this.text = text;
    }

    static String routes(int count, int version) {
        return "routing:\n  table:\n" + lines(count, i -> "    route-" + i + ": host-" + (i + version));
    }

    private static String lines(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
    }
}
