package dev.rcu.spring.source;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.config.ConfigDataLocation;
import org.springframework.boot.context.config.ConfigDataLocationResolver;
import org.springframework.boot.context.config.ConfigDataLocationResolverContext;
import org.springframework.boot.context.config.ConfigDataResource;
import org.springframework.boot.context.config.StandardConfigDataResource;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.Resource;

/** The locations that Boot considers while it loads config data on this thread. Boot keeps no record of them. */
final class Imports {

    private static final ThreadLocal<@Nullable Imports> CURRENT = new ThreadLocal<>();
    private static final Pattern SCHEME = Pattern.compile("([a-zA-Z][a-zA-Z0-9+.-]+):.*");
    private static final Set<String> LOCAL_SCHEMES = Set.of("file", "classpath", "configtree", "env");

    private final ConfigurableEnvironment environment;
    private final @Nullable Imports outer = CURRENT.get();
    private final Set<Import> seen = new LinkedHashSet<>();
    private Set<String> earlierSources = Set.of();
    private List<String> baseNames = List.of();
    private @Nullable Import last;
    private @Nullable Import loading;

    private Imports(ConfigurableEnvironment environment) {
        this.environment = environment;
    }

    static Imports begin(ConfigurableEnvironment environment) {
        Imports imports = new Imports(environment);
        CURRENT.set(imports);
        return imports;
    }

    void end() {
        if (outer == null) {
            CURRENT.remove();
        } else {
            CURRENT.set(outer);
        }
    }

    private void note(ConfigDataLocation location, @Nullable ConfigDataResource parent) {
        if (last == null) {
            earlierSources = environment.getPropertySources().stream()
                    .map(PropertySource::getName)
                    .collect(Collectors.toSet());
            baseNames = Binder.get(environment)
                    .bind("spring.config.name", Bindable.listOf(String.class))
                    .orElseGet(() -> List.of("application"));
        }
        last = new Import(location, parent instanceof StandardConfigDataResource file ? file.getResource() : null);
        seen.add(last);
        loading = null;
    }

    /** Boot names the location that it is about to load only in a trace message. Without that, all are suspects. */
    static void overhear(@Nullable Object message) {
        Imports imports = CURRENT.get();
        if (imports != null) {
            String text = String.valueOf(message);
            if (text.startsWith("Considering resource ")) {
                imports.loading = imports.seen.stream()
                        .filter(each -> text.endsWith(" from location " + each.location))
                        .findFirst()
                        .orElse(null);
            }
        }
    }

    /** The locations of which one was being read when loading failed. */
    List<ConfigDataLocation> suspects() {
        return (loading != null ? Stream.of(loading) : seen.stream().filter(Import::isRemote))
                .map(Import::location)
                .distinct()
                .toList();
    }

    /** Whether a source of this name was there when config data began. */
    boolean cameAfter(String sourceName) {
        return earlierSources.contains(sourceName);
    }

    List<String> baseNames() {
        return baseNames;
    }

    Set<Import> all() {
        return seen;
    }

    Optional<Import> last() {
        return Optional.ofNullable(last);
    }

    /** The locations that are not on this machine. */
    Set<String> remote() {
        return seen.stream().filter(Import::isRemote).map(Import::value).collect(Collectors.toSet());
    }

    static Optional<String> schemeOf(String location) {
        Matcher scheme = SCHEME.matcher(location);
        return scheme.matches() ? Optional.of(scheme.group(1)) : Optional.empty();
    }

    /** @param parent the file that imports it, against which a relative location is resolved */
    record Import(ConfigDataLocation location, @Nullable Resource parent) {

        String value() {
            return location.getNonPrefixedValue("resource:");
        }

        boolean isRemote() {
            return schemeOf(value())
                    .filter(scheme -> !LOCAL_SCHEMES.contains(scheme))
                    .isPresent();
        }
    }

    /** Is asked about each location first, and resolves none. */
    static final class Observer implements ConfigDataLocationResolver<ConfigDataResource>, PriorityOrdered {

        @Override
        public boolean isResolvable(ConfigDataLocationResolverContext context, ConfigDataLocation location) {
            Imports imports = CURRENT.get();
            if (imports != null && !location.getValue().isEmpty()) {
                imports.note(location, context.getParent());
            }
            return false;
        }

        @Override
        public List<ConfigDataResource> resolve(
                ConfigDataLocationResolverContext context, ConfigDataLocation location) {
            return List.of();
        }

        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }
    }
}
