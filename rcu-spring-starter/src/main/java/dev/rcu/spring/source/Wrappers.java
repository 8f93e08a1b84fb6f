package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertyResolver;
import org.springframework.core.env.PropertySource;
import org.springframework.util.function.SingletonSupplier;

/** Gives a changed source the treatment that the application gave its first version, by wrapping or replacing that. */
final class Wrappers {

    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([^:}$]+)");

    private final Production startUp;
    private final List<PropertySource<?>> application;
    private final Supplier<PropertyResolver> candidate;
    private final Consumer<Fault> warnings;

    /**
     * @param application the sources as the application has arranged them
     * @param candidate the new sources, before any wrapper
     */
    Wrappers(
            Production startUp,
            List<PropertySource<?>> application,
            Supplier<PropertyResolver> candidate,
            Consumer<Fault> warnings) {
        this.candidate = SingletonSupplier.of(candidate);
        this.startUp = startUp;
        this.application = application;
        this.warnings = warnings;
    }

    /** @param first what {@code fresh} was at start-up, before anybody wrapped it */
    PropertySource<?> apply(PropertySource<?> fresh, @Nullable PropertySource<?> first) {
        PropertySource<?> wrapper = Contents.named(application, fresh.getName());
        if (wrapper == null || first == null) {
            return common().<PropertySource<?>>map(lens -> rewrap(fresh, null, null, lens))
                    .orElse(fresh);
        }
        if (Contents.isSameObject(wrapper, first)) {
            return fresh;
        }
        return rewrap(fresh, first, wrapper, wrapperOf(first).or(this::common).orElse(null));
    }

    /** A wrapper keeps what it has made of {@code ENC(${other})}, and no bean knows that it depends on the other key. */
    void refuseChangeBehindPlaceholders(List<Source> sources, Set<String> edited) {
        for (Source source : sources) {
            PropertySource<?> shown = source.shown != null ? source.shown : Contents.named(application, source.name());
            if (shown == null || Contents.isSameObject(shown, source.made)) {
                continue;
            }
            for (String key : Contents.keysOf(source.made)) {
                Matcher placeholders =
                        PLACEHOLDER.matcher(Contents.textOf(source.made, key).orElse(""));
                if (!edited.contains(key)
                        && placeholders.results().anyMatch(found -> edited.contains(found.group(1)))
                        && Contents.valueOf(shown, key) != Contents.UNREADABLE
                        && !Contents.agree(shown, source.made, key)) {
                    throw new Rejection(
                            Fault.at(
                                    key,
                                    OriginLookup.getOrigin(source.made, key),
                                    "is decrypted from a placeholder whose value has changed; restart, or mark that value as encrypted instead"));
                }
            }
        }
    }

    /** A wrapper would resolve placeholders in the live generation, so it is shown none. */
    private Optional<Object> through(Wrapper wrapper, String key, Object value) {
        if (!(value instanceof String text && text.contains("${"))) {
            return wrapper.lens.through(wrapper.source, key, value);
        }
        String resolved;
        try {
            resolved = requireNonNull(candidate.get()).resolvePlaceholders(text);
        } catch (IllegalArgumentException circular) {
            return Optional.of(value);
        }
        return text.startsWith("${")
                ? Optional.of(value)
                : wrapper.lens
                        .through(wrapper.source, key, resolved)
                        .map(result -> result.equals(resolved) ? value : result);
    }

    /** A wrapper for sources that have none of their own to look through, if every file has one. */
    private Optional<Wrapper> common() {
        List<Optional<Wrapper>> all = startUp.loaded().stream()
                .filter(source -> source.getSource() instanceof Lens)
                .map(this::wrapperOf)
                .toList();
        return all.stream().allMatch(Optional::isPresent)
                ? all.stream().flatMap(Optional::stream).findFirst()
                : Optional.empty();
    }

    private Optional<Wrapper> wrapperOf(PropertySource<?> first) {
        PropertySource<?> current = Contents.named(application, first.getName());
        return first.getSource() instanceof Lens lens && current != null && !Contents.isSameObject(current, first)
                ? Optional.of(new Wrapper(lens, current))
                : Optional.empty();
    }

    private PropertySource<?> rewrap(
            PropertySource<?> fresh,
            @Nullable PropertySource<?> first,
            @Nullable PropertySource<?> old,
            @Nullable Wrapper wrapper) {
        if (!(fresh instanceof EnumerablePropertySource)) {
            throw new Rejection(Fault.of(
                    Fault.nameOf(fresh) + " was wrapped at start-up, and cannot list its keys; restart to change it"));
        }
        Map<String, Object> entries = new LinkedHashMap<>();
        Map<String, Object> changed = new HashMap<>();
        for (String key : Contents.keysOf(fresh)) {
            Object value = fresh.getProperty(key);
            if (value != null) {
                entries.put(key, value);
                if (!Contents.agree(fresh, first, key)) {
                    changed.put(key, derive(key, value, fresh, first, old, wrapper));
                }
            }
        }
        // The wrapper's own additions.
        Contents.keysOf(old).stream()
                .filter(key -> Contents.valueOf(first, key) == null)
                .forEach(key -> Optional.ofNullable(requireNonNull(old).getProperty(key))
                        .ifPresent(value -> entries.putIfAbsent(key, value)));
        return new Rewrapped(fresh, entries, changed, old);
    }

    private Object derive(
            String key,
            Object value,
            PropertySource<?> fresh,
            @Nullable PropertySource<?> first,
            @Nullable PropertySource<?> old,
            @Nullable Wrapper wrapper) {
        Origin origin = OriginLookup.getOrigin(fresh, key);
        Optional<Object> derived;
        try {
            derived = wrapper == null ? Optional.empty() : through(wrapper, key, value);
        } catch (RuntimeException e) {
            throw new Rejection(Fault.at(key, origin, "cannot be decrypted or decoded: " + SourceFaults.typeOf(e)));
        }
        if (derived.isPresent() || old == null || Contents.agree(old, fresh, key)) {
            return derived.orElse(value);
        }
        if (!Contents.agree(old, first, key)) {
            throw new Rejection(
                    Fault.at(
                            key,
                            origin,
                            "was decrypted or rewritten at start-up by code that a reload cannot run again; restart, or move that code to an EnvironmentPostProcessor"));
        }
        warnings.accept(Fault.at(
                key,
                origin,
                "is applied as written: its source was replaced at start-up by code that a reload cannot run again"));
        return value;
    }

    private record Wrapper(Lens lens, PropertySource<?> source) {}

    /** What has not changed is still asked of the first wrapper, which may decrypt only on demand. */
    private static final class Rewrapped extends MapPropertySource implements OriginLookup<String> {

        private final PropertySource<?> fresh;
        private final Map<String, Object> changed;
        private final @Nullable PropertySource<?> old;

        Rewrapped(
                PropertySource<?> fresh,
                Map<String, Object> entries,
                Map<String, Object> changed,
                @Nullable PropertySource<?> old) {
            super(fresh.getName(), Collections.unmodifiableMap(entries));
            this.fresh = fresh;
            this.changed = changed;
            this.old = old;
        }

        @Override
        public @Nullable Object getProperty(String name) {
            Object value = changed.get(name);
            return value == null && old != null && source.containsKey(name) ? old.getProperty(name) : value;
        }

        @Override
        public @Nullable Origin getOrigin(String key) {
            return OriginLookup.getOrigin(fresh, key);
        }
    }
}
