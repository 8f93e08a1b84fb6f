package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/**
 * Decides which of a replay's sources take the place of the live ones. A post-processor may answer differently each time,
 * or only once. So where its output differs, it is also run on the live config data, as a control: a difference that
 * shows there too did not come from the change.
 */
final class Derivation {

    private final StartUp startUp;
    private final Snapshot previous;
    private final Production fresh;
    private final Supplier<Production> control;
    private final Wrappers wrappers;
    private final Arrangement arrangement;
    private final Set<String> edited;
    private final Collection<String> probes;
    private final boolean ownInputsCount;
    private final List<PropertySource<?>> notGivenAgain = new ArrayList<>();
    private boolean droppedKeys;

    /**
     * @param edited the keys in which config data has changed
     * @param probes the keys to ask of a source that cannot list its own
     * @param ownInputsCount whether to take in a change to what a post-processor reads by itself
     */
    Derivation(
            StartUp startUp,
            Snapshot previous,
            Production fresh,
            Supplier<Production> control,
            Wrappers wrappers,
            Arrangement arrangement,
            Set<String> edited,
            Collection<String> probes,
            boolean ownInputsCount) {
        this.startUp = startUp;
        this.previous = previous;
        this.fresh = fresh;
        this.control = control;
        this.ownInputsCount = ownInputsCount;
        this.wrappers = wrappers;
        this.arrangement = arrangement;
        this.edited = edited;
        this.probes = probes;
    }

    /** Whether a post-processor has dropped a key for a reason of its own, as when its file is half saved. */
    boolean hasDroppedKeys() {
        return droppedKeys;
    }

    /** Call this after {@link #sources}. A post-processor whose file is gone looks like one that works only once. */
    void warnOfKept(Consumer<Fault> warnings) {
        if (!fresh.failures().isEmpty()) {
            return;
        }
        String kept = ", so the old values are kept; put back what it reads, or restart";
        notGivenAgain.forEach(source ->
                warnings.accept(Fault.of("no post-processor gives " + Fault.nameOf(source) + " any more" + kept)));
        List<String> missing = startUp.systemWrites.missingIn(fresh);
        Set<ConfigurationPropertyName> asked = missing.isEmpty() ? Set.of() : Keys.namesOf(probes);
        List<String> keys = missing.stream()
                .filter(key -> asked.contains(Keys.nameOf(key)) || asked.contains(Keys.nameOf(key.replace('_', '.'))))
                .toList();
        if (!keys.isEmpty()) {
            warnings.accept(Fault.of("no post-processor sets the system properties " + keys + " any more" + kept));
        }
    }

    /** Highest precedence first, without the {@code @PropertySource} files. */
    List<Source> sources() {
        List<Source> sources = new ArrayList<>();
        for (PropertySource<?> source : fresh.all()) {
            Source before = previous.source(source.getName());
            if (before != null) {
                sources.add(follow(before, source));
            } else if (startUp.inputs.isProduced(source)
                    && (ownInputsCount || control().source(source.getName()) == null)) {
                sources.add(begin(source));
            }
        }
        List<Source> earlier = previous.layout().sources();
        for (int i = 0; i < earlier.size(); i++) {
            Source before = earlier.get(i);
            if (fresh.source(before.name()) == null && cannotBeHadAgain(before)) {
                sources.add(Math.min(i, sources.size()), fix(before));
            }
        }
        return sources;
    }

    private Source fix(Source before) {
        boolean empty = before.pristine instanceof EnumerablePropertySource
                && Contents.keysOf(before.pristine).isEmpty();
        if (!empty && !previous.production.isLoaded(before.name())) {
            notGivenAgain.add(before.made);
        }
        return before.as(SourceKind.FIXED);
    }

    private boolean cannotBeHadAgain(Source before) {
        return before.kind != SourceKind.READ_AGAIN
                && (previous.production.isLoaded(before.name()) || control().source(before.name()) == null);
    }

    private Source begin(PropertySource<?> source) {
        String name = source.getName();
        PropertySource<?> existing = Contents.named(arrangement.sources(), name);
        if (existing != null && !previous.layout().gone().contains(name)) {
            return follow(previous.adopt(kindOf(name), existing), source);
        }
        return Source.of(kindOf(name), source, startUp.production.source(name)).shownThrough(wrappers);
    }

    private SourceKind kindOf(String name) {
        return fresh.isLoaded(name) ? SourceKind.READ_AGAIN : SourceKind.DERIVED;
    }

    private Source follow(Source before, PropertySource<?> source) {
        String name = before.name();
        PropertySource<?> loaded = Contents.named(fresh.loaded(), name);
        if (Contents.isSameObject(source, before.made) || (before.kind == SourceKind.FIXED && loaded != null)) {
            return before;
        }
        boolean reloaded = !Contents.isSameObject(loaded, Contents.named(previous.production.loaded(), name));
        if (reloaded && Contents.isSameObject(source, loaded) && source.getClass() == before.type) {
            return Source.of(SourceKind.READ_AGAIN, source, before.first).shownThrough(wrappers);
        }
        Set<String> differing = Contents.differences(before.pristine, source, probes);
        if (differing.isEmpty() && !reloaded) {
            return before.as(kindOf(name));
        }
        return isReproduced(before, source)
                ? merge(before, source, differing, reloaded)
                : keep(before, source, reloaded);
    }

    private boolean isReproduced(Source before, PropertySource<?> source) {
        PropertySource<?> again = control().source(before.name());
        return again == null
                || (again.getClass() == before.type
                        && (startUp.inputs.isProduced(again) || startUp.inputs.isProduced(source)));
    }

    /** For what a post-processor did only at start-up. If that was to wrap config data, it counts as any other wrapper. */
    private Source keep(Source before, PropertySource<?> source, boolean reloaded) {
        if (!fresh.isLoaded(before.name())) {
            return fix(before);
        }
        return reloaded
                ? Source.of(SourceKind.READ_AGAIN, source, Contents.named(startUp.production.loaded(), before.name()))
                        .shownThrough(wrappers)
                : before;
    }

    private Source merge(Source before, PropertySource<?> source, Set<String> differing, boolean reloaded) {
        Set<String> kept = keysToKeep(before, source, differing);
        if (kept.size() == differing.size() && !reloaded) {
            return before;
        }
        PropertySource<?> again = control().source(before.name());
        droppedKeys |= again != null
                && differing.stream()
                        .anyMatch(key -> !kept.contains(key)
                                && Contents.valueOf(source, key) == null
                                && Contents.valueOf(again, key) == null);
        Set<String> added = Contents.differences(before.pristine, before.made, List.of());
        PropertySource<?> pristine = patch(source, before.pristine, kept);
        return new Source(
                        kindOf(before.name()),
                        patch(pristine, before.made, added),
                        Contents.copyIfWritable(pristine),
                        source.getClass(),
                        before.first)
                .shownThrough(wrappers);
    }

    /**
     * Those that differ between two runs on the same input, such as a generated id or a look-up that has timed out, and
     * those that a failing post-processor has left out.
     */
    private Set<String> keysToKeep(Source before, PropertySource<?> source, Set<String> differing) {
        PropertySource<?> again = control().source(before.name());
        boolean readsAnEditedKey = !Collections.disjoint(Keys.namesOf(fresh.lookups()), Keys.namesOf(edited));
        return differing.stream()
                .filter(key -> again != null && (edited.isEmpty() || !Contents.agree(again, before.pristine, key)))
                .filter(key -> Contents.agree(again, source, key)
                        ? !ownInputsCount || (!fresh.failures().isEmpty() && Contents.valueOf(source, key) == null)
                        : !readsAnEditedKey && !edited.contains(key))
                .collect(Collectors.toSet());
    }

    private static PropertySource<?> patch(PropertySource<?> source, PropertySource<?> donor, Set<String> keys) {
        if (keys.isEmpty() || !(source instanceof EnumerablePropertySource)) {
            return source;
        }
        Map<String, Object> entries = new LinkedHashMap<>();
        Stream.concat(Contents.keysOf(source).stream(), keys.stream())
                .forEach(key ->
                        entries.compute(key, (same, old) -> (keys.contains(key) ? donor : source).getProperty(key)));
        return Contents.like(source, entries);
    }

    private Production control() {
        return requireNonNull(control.get());
    }
}
