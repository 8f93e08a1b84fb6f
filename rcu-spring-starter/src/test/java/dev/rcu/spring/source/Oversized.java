package dev.rcu.spring.source;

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
    PLACEHOLDER_TEXT(
            "application.properties", "rcu.limits.size", () -> placeholders(5, "x".repeat(20_000)) + "greeting=${p5}"),
    PLACEHOLDER_LOOKUPS("application.properties", "rcu.limits.keys", () -> placeholders(12, "") + "greeting=${p12}"),
    PLACEHOLDER_IMPORT(
            "application.properties", "rcu.limits.keys", () -> placeholders(12, "") + "spring.config.import=${p12}"),
    PLACEHOLDER_NAMES(
            "application.properties",
            "rcu.limits.keys",
            () -> "n=p\n" + placeholders(12, "").replace("${p", "${${n}")),
    PLACEHOLDER_CHAIN(
            "application.properties", "rcu.limits.keys", () -> lines(5000, i -> "p" + i + "=${p" + (i + 1) + "}")),
    ALIAS_CYCLE("application.yaml", "alias", () -> "a: &a [*a]"),
    NESTING("application.yaml", "rcu.limits.depth", () -> "a: " + "[".repeat(100_000)),
    LONG_LINE("application.yaml", "rcu.limits.size", () -> "a: " + "x".repeat(7_000_000)),
    YAML_KEYS("application.yaml", "rcu.limits.keys", () -> routes(200_000, 0)),
    PROPERTIES_KEYS("application.properties", "rcu.limits.keys", () -> lines(700_000, i -> "k" + i + "=v")),
    DOTS("application.properties", "rcu.limits.depth", () -> "a.".repeat(1_000_000) + "a=1"),
    BYTES("application.properties", "rcu.limits.size", () -> "# padding\n".repeat(3_000_000));

    public final String name;
    final String refusal;

    @SuppressWarnings("ImmutableEnumChecker") // the suppliers have no state
    public final Supplier<String> text;

    Oversized(String name, String refusal, Supplier<String> text) {
        this.name = name;
        this.refusal = refusal;
        this.text = text;
    }

    /** Each level is ten of the one before. */
    private static String placeholders(int levels, String leaf) {
        return "p0=" + leaf + "\n" + lines(levels, i -> "p" + (i + 1) + "=" + ("${p" + i + "}").repeat(10));
    }

    public static String routes(int count, int version) {
        return "routing:\n  table:\n" + lines(count, i -> "    route-" + i + ": host-" + (i + version));
    }

    private static String lines(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
    }
}
