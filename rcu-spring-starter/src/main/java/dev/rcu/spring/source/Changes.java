package dev.rcu.spring.source;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/** The keys in which two snapshots differ. */
public final class Changes {

    private final Origins origins;
    private final Snapshot before;
    private final Snapshot after;
    private final Precedence was;
    private final Precedence is;

    /** What to call each changed key in a result. */
    private final Map<String, String> labels = new HashMap<>();

    /** The labels of the changes at or below each name. */
    private final Map<ConfigurationPropertyName, List<String>> byAncestor = new HashMap<>();

    private final List<Fault> hidden = new ArrayList<>();
    private final boolean inVersionedSources;

    /** @param used what protected beans are built from. Other keys in live sources come and go as the application runs. */
    Changes(Origins origins, Snapshot before, Snapshot after, Set<ConfigurationPropertyName> used) {
        this.origins = origins;
        this.before = before;
        this.after = after;
        Arrangement arrangement = origins.list.arrangement();
        this.was = new Precedence(before.viewsOf(arrangement).plain());
        this.is = new Precedence(after.viewsOf(arrangement).plain());

        Set<String> keys = new HashSet<>(reordered(used));
        Stream.concat(before.settings().keySet().stream(), after.settings().keySet().stream())
                .filter(this::differs)
                .forEach(keys::add);
        for (Source source : after.layout().sources()) {
            Source earlier = before.source(source.name());
            if (!(source.made instanceof EnumerablePropertySource)) {
                keys.addAll(Contents.differences(source.made, earlier == null ? null : earlier.made, origins.asked));
            }
        }
        after.pending().values().keySet().stream()
                .filter(key -> is.hiderOf(key, SystemWrites.SOURCE, any -> true).isEmpty())
                .forEach(keys::add);
        UnaryOperator<String> label = Fragments.labeller(List.of(before, after), origins.asked);
        keys.forEach(key -> labels.put(key, label.apply(key)));
        labels.putAll(after.given.changedSince(before.given));
        this.inVersionedSources = !labels.isEmpty();

        after
                .live()
                .differencesFrom(
                        before.live(),
                        (key, source) -> is.hiderOf(key, source, any -> true).isPresent())
                .stream()
                .filter(key -> Keys.isCovered(key, used))
                .forEach(key -> labels.putIfAbsent(key, key));
        labels.forEach((key, shown) -> Stream.concat(
                        Keys.upFrom(Keys.nameOf(key)), Stream.of(ConfigurationPropertyName.EMPTY))
                .forEach(name -> byAncestor
                        .computeIfAbsent(name, first -> new ArrayList<>())
                        .add(shown)));
        edits(before.production, after.production, origins.asked)
                .forEach((key, source) -> noteIfHidden(key, source, label, origins.startUp));
    }

    /** The keys in which config data itself differs, each with the name of its source. */
    static Map<String, String> edits(Production before, Production after, Collection<String> probes) {
        Map<String, String> edits = new LinkedHashMap<>();
        Stream.concat(after.loaded().stream(), before.loaded().stream())
                .map(PropertySource::getName)
                .distinct()
                .forEach(name -> Contents.differences(
                                Contents.named(after.loaded(), name), Contents.named(before.loaded(), name), probes)
                        .forEach(key -> edits.putIfAbsent(key, name)));
        return edits;
    }

    /** Not if an argument or the like hides the key, before and after. */
    private boolean differs(String key) {
        Setting old = before.settings().get(key);
        Setting now = after.settings().get(key);
        return !(now != null && now.sameAs(old)) && !(isOverridden(old, was, before) && isOverridden(now, is, after));
    }

    private static boolean isOverridden(@Nullable Setting setting, Precedence precedence, Snapshot snapshot) {
        return setting == null
                || precedence
                        .hiderOf(
                                setting.key(),
                                setting.source().getName(),
                                source -> snapshot.source(source.getName()) == null)
                        .isPresent();
    }

    /** A source that was added by code, or computed only once, may hold what it made of the old value. */
    private void noteIfHidden(String key, String sourceName, UnaryOperator<String> label, StartUp startUp) {
        Predicate<PropertySource<?>> notReplayed = source -> {
            Source own = after.source(source.getName());
            return own == null
                    ? startUp.production.source(source.getName()) == null
                    : own.kind == SourceKind.FIXED && !after.production.isLoaded(own.name());
        };
        (after.source(sourceName) != null ? is : was)
                .hiderOf(key, sourceName, notReplayed)
                .ifPresent(hider -> hidden.add(Fault.at(
                        label.apply(key),
                        Optional.ofNullable(Contents.named(after.production.loaded(), sourceName))
                                .map(source -> OriginLookup.getOrigin(source, key))
                                .orElse(null),
                        "keeps its old value, because " + Fault.nameOf(hider)
                                + " hides it, and a reload cannot compute that source again; "
                                + "restart, or add it from an EnvironmentPostProcessor")));
    }

    /** The maps in use whose entries have changed places. A bound map keeps the order of the file. */
    private List<String> reordered(Set<ConfigurationPropertyName> used) {
        List<String> first = before.settings().keySet().stream()
                .filter(after.settings()::containsKey)
                .toList();
        List<String> second = after.settings().keySet().stream()
                .filter(before.settings()::containsKey)
                .toList();
        if (first.equals(second)) {
            return List.of();
        }
        Map<ConfigurationPropertyName, List<String>> earlier = byUsedAncestor(first, used);
        return byUsedAncestor(second, used).entrySet().stream()
                .filter(entries -> !entries.getValue().equals(earlier.get(entries.getKey())))
                .map(entries -> entries.getKey().toString())
                .toList();
    }

    private static Map<ConfigurationPropertyName, List<String>> byUsedAncestor(
            List<String> keys, Set<ConfigurationPropertyName> used) {
        Map<ConfigurationPropertyName, List<String>> groups = new HashMap<>();
        for (String key : keys) {
            Keys.upFrom(Keys.nameOf(key))
                    .filter(used::contains)
                    .forEach(ancestor -> groups.computeIfAbsent(ancestor, name -> new ArrayList<>())
                            .add(key));
        }
        return groups;
    }

    public boolean isEmpty() {
        return labels.isEmpty();
    }

    /** Without the credentials that are issued anew by themselves. Call this while both snapshots are open. */
    public Fingerprint fingerprint() {
        List<PropertySource<?>> sources =
                after.viewsOf(origins.list.arrangement()).inSection();
        List<PropertySource<?>> issued =
                after.production.loaded().stream().filter(origins::isIssued).toList();
        Optional<String> version = after.version();
        return new Fingerprint(
                labels.keySet().stream()
                        .filter(key -> valueAmong(issued, key).isEmpty())
                        .toList(),
                key -> after.given.contentOf(key).or(() -> valueAmong(sources, key)),
                version.equals(before.version()) ? null : version.orElse(null));
    }

    private static Optional<Object> valueAmong(List<PropertySource<?>> sources, String key) {
        return sources.stream()
                .filter(source -> !ConfigurationPropertySources.isAttachedConfigurationPropertySource(source))
                .flatMap(source -> Stream.ofNullable(Contents.valueOf(source, key)))
                .findFirst();
    }

    /** Whether a file or a remote source changed, and not only a system property or the like. */
    public boolean touchVersionedSources() {
        return inVersionedSources;
    }

    /** Sorted, and spelt as in their source. */
    public List<String> keys() {
        return keys(any -> true);
    }

    public List<String> keysUnder(Set<ConfigurationPropertyName> used) {
        return !affect(used)
                ? List.of()
                : used.stream()
                        .flatMap(name -> byAncestor.getOrDefault(name, List.of()).stream())
                        .distinct()
                        .sorted()
                        .toList();
    }

    public List<String> keysOutside(Set<ConfigurationPropertyName> used) {
        return keys(key -> !Keys.isCovered(key, used));
    }

    private List<String> keys(Predicate<String> wanted) {
        return labels.keySet().stream()
                .filter(wanted)
                .map(labels::get)
                .distinct()
                .sorted()
                .toList();
    }

    /** The settings that were not there before. */
    public Stream<Setting> added() {
        return after.settings().values().stream()
                .filter(setting -> setting.key().equals(labels.get(setting.key()))
                        && !before.settings().containsKey(setting.key()));
    }

    /** The edits that have no effect, though a restart might apply them. */
    public List<Fault> hidden() {
        return hidden;
    }

    public boolean affect(Set<ConfigurationPropertyName> used) {
        return used.stream().anyMatch(byAncestor::containsKey);
    }
}
