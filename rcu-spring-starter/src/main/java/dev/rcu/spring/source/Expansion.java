package dev.rcu.spring.source;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/** Measures what placeholders expand to, without expanding them. Spring would do so without bound. */
final class Expansion {

    /** Spring follows a chain by recursion, and its stack holds only a few times this. */
    private static final int MAX_CHAIN = 300;

    /** No key is longer, so a longer text is only measured. */
    private static final int MAX_NAME = 1000;

    private static final Size NOTHING = new Size(0, 0, "");

    private final Limits limits;
    private final List<PropertySource<?>> sources;
    private final Map<String, Size> known = new HashMap<>();
    private final Iterable<ConfigurationPropertySource> relaxed;
    private int depth;

    private Expansion(List<PropertySource<?>> sources, Limits limits) {
        this.sources = sources.stream()
                .filter(EnumerablePropertySource.class::isInstance)
                .toList();
        this.limits = limits;
        this.relaxed = ConfigurationPropertySources.from(this.sources);
    }

    /** Throws a {@link Rejection} if values in {@code checked} pass the limits, given all the {@code sources}. */
    static void refuseExcess(List<PropertySource<?>> checked, List<PropertySource<?>> sources, Limits limits) {
        Expansion expansion = new Expansion(sources, limits);
        long characters = 0;
        long lookups = 0;
        for (PropertySource<?> source : checked) {
            for (String key : Contents.keysOf(source)) {
                String text = Contents.textOf(source, key).orElse("");
                if (text.contains("${")) {
                    Size size = expansion.measure(text, 0, text.length());
                    characters += size.characters;
                    lookups += size.lookups;
                    if (characters > limits.expandedSize()) {
                        throw refusal(source, key, "past " + limits.expandedSize() + " characters (rcu.limits.size)");
                    }
                    if (size.lookups > limits.keys() || lookups > 4L * limits.keys()) {
                        throw refusal(source, key, "through too many others (rcu.limits.keys)");
                    }
                }
            }
        }
    }

    private static Rejection refusal(PropertySource<?> source, String key, String extent) {
        return new Rejection(
                Fault.at(key, OriginLookup.getOrigin(source, key), "has placeholders that expand " + extent));
    }

    private Size measure(String text, int from, int to) {
        if (depth >= MAX_CHAIN) {
            return new Size(0, Integer.MAX_VALUE + 1L, null);
        }
        depth++;
        Size total = NOTHING;
        int at = from;
        for (int open = text.indexOf("${", at); open >= 0 && open < to; open = text.indexOf("${", at)) {
            int close = find(text, '}', open + 2, to);
            if (close < 0) {
                // Spring looks for more placeholders inside one that never closes, in quadratic time.
                total = total.plus(new Size(0, (to - open) / MAX_NAME, ""));
            }
            int end = close < 0 ? open + 2 : open;
            total = total.plus(Size.of(text, at, end));
            total = close < 0 ? total : total.plus(placeholder(text, open + 2, close));
            at = close < 0 ? end : close + 1;
            if (total.lookups > limits.keys()) {
                break;
            }
        }
        depth--;
        return total.plus(Size.of(text, at, to));
    }

    private Size placeholder(String text, int from, int to) {
        int colon = find(text, ':', from, to);
        Size name = measure(text, from, colon < 0 ? to : colon);
        // Spring expands the default whether it needs it or not.
        Size fallback = colon < 0 ? NOTHING : measure(text, colon + 1, to);
        Size value = name.text == null ? null : valueOf(name.text);
        Size result = value != null ? value : fallback;
        return new Size(
                Math.max(result.characters, Math.max(fallback.characters, name.text == null ? name.characters : 0)),
                1 + name.lookups + fallback.lookups + (value == null ? 0 : value.lookups),
                result.text);
    }

    /** The first {@code wanted} outside any inner braces. */
    private static int find(String text, char wanted, int from, int to) {
        int nesting = 0;
        for (int i = from; i < to; i++) {
            char each = text.charAt(i);
            if (each == wanted && nesting == 0) {
                return i;
            }
            nesting += each == '{' ? 1 : each == '}' ? -1 : 0;
        }
        return -1;
    }

    private @Nullable Size valueOf(String key) {
        Size size = known.get(key);
        String text = size != null ? null : textOf(key);
        if (text != null) {
            // Spring ends a circle with an error of its own.
            known.put(key, NOTHING);
            size = measure(text, 0, text.length());
            known.put(key, size);
        }
        return size;
    }

    private @Nullable String textOf(String key) {
        if (!ConfigurationPropertyName.isValid(key)) {
            return sources.stream()
                    .flatMap(source -> Contents.textOf(source, key).stream())
                    .findFirst()
                    .orElse(null);
        }
        ConfigurationPropertyName name = ConfigurationPropertyName.of(key);
        try {
            for (ConfigurationPropertySource source : relaxed) {
                ConfigurationProperty found = source.getConfigurationProperty(name);
                if (found != null) {
                    return String.valueOf(found.getValue());
                }
            }
        } catch (RuntimeException unreadable) {
            return "";
        }
        return null;
    }

    /** @param text the expansion itself while it is short, since it may be part of another placeholder's name */
    private record Size(
            long characters, long lookups, @Nullable String text) {

        private static final long CEILING = Long.MAX_VALUE / 8;

        static Size of(String text, int from, int to) {
            return new Size(to - from, 0, to - from > MAX_NAME ? null : text.substring(from, to));
        }

        Size plus(Size other) {
            long length = Math.min(CEILING, characters + other.characters);
            return new Size(
                    length,
                    Math.min(CEILING, lookups + other.lookups),
                    text == null || other.text == null || text.length() + other.text.length() > MAX_NAME
                            ? null
                            : text + other.text);
        }
    }
}
