package dev.rcu.spring.source;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.ResourceLoader;

/**
 * The files that protected beans were given as resources, by location. A bean depends on such a file as it does on a key,
 * under a name that no configuration has.
 */
final class GivenFiles {

    /** A bean that writes the file it was given would be rebuilt for ever. */
    private static final int MAX_SELF_CHANGES = 2;

    private final Map<String, Given> byLocation = new ConcurrentHashMap<>();

    static String keyOf(String location) {
        return "rcu.file[" + HexFormat.of().formatHex(location.getBytes(StandardCharsets.UTF_8)) + "]";
    }

    /** @param label the key whose value is the location, or else the location */
    void note(String location, String label, Places places) {
        byLocation.computeIfAbsent(
                location, first -> new Given(label, places, places.stamp(Stamp.NONE), Stamp.NONE, 0));
    }

    /** The same files as they are now. */
    GivenFiles again() {
        GivenFiles next = new GivenFiles();
        byLocation.forEach((location, given) -> next.byLocation.put(
                location,
                new Given(given.label, given.places, given.places.stamp(given.stamp), given.stamp, given.selfChanges)));
        return next;
    }

    GivenFiles copy() {
        GivenFiles next = new GivenFiles();
        next.byLocation.putAll(byLocation);
        next.accept();
        return next;
    }

    /** Whatever cannot be read now is no reason for a rejection: the application has been running like that. */
    void accept() {
        byLocation.replaceAll(
                (location, given) -> new Given(given.label, given.places, given.stamp, given.stamp, given.selfChanges));
    }

    /**
     * After a build: forgets the files that no bean has any more, and takes a bean's own writing for no change. It refuses
     * a file that has become unreadable, which a bean would take for absent.
     */
    void settle(Set<ConfigurationPropertyName> used) {
        byLocation.keySet().removeIf(location -> !used.contains(Keys.nameOf(keyOf(location))));
        byLocation.values().forEach(given -> given.stamp.refuseUnreadableSince(given.accepted));
        byLocation.replaceAll((location, given) -> {
            Stamp now = given.places.stamp(given.stamp);
            int changes = now.hasSameContent(given.stamp) ? 0 : given.selfChanges + 1;
            return new Given(
                    given.label, given.places, changes >= MAX_SELF_CHANGES ? now : given.stamp, given.stamp, changes);
        });
    }

    /** The labels of those whose content differs, by {@link #keyOf}. */
    Map<String, String> changedSince(GivenFiles earlier) {
        Map<String, String> changed = new HashMap<>();
        earlier.byLocation.forEach((location, before) -> {
            Given now = byLocation.get(location);
            if (now != null && !now.stamp.hasSameContent(before.stamp)) {
                changed.put(keyOf(location), now.label);
            }
        });
        return changed;
    }

    /** Stands for the content of the file that has this {@linkplain #keyOf key}, if one has. */
    Optional<Object> contentOf(String key) {
        return byLocation.entrySet().stream()
                .filter(entry -> keyOf(entry.getKey()).equals(key))
                .findFirst()
                .map(entry -> entry.getValue().stamp.checksums());
    }

    Stamp stamp() {
        return byLocation.values().stream().map(Given::stamp).reduce(Stamp::and).orElse(Stamp.NONE);
    }

    Places places() {
        return byLocation.values().stream().map(Given::places).reduce(Places.NONE, Places::and);
    }

    /** What the wanted files hold, by {@link #keyOf}. Nothing for one that may not be what a bean has read. */
    Stream<Optional<String>> texts(Predicate<String> wanted, ResourceLoader resources) {
        return byLocation.entrySet().stream()
                .filter(entry -> wanted.test(keyOf(entry.getKey())))
                .flatMap(entry -> {
                    Given given = entry.getValue();
                    if (given.places.equals(Places.NONE)) {
                        return FileTexts.at(entry.getKey(), resources);
                    }
                    // The check comes last, since a save may come between the bean's reading and this one.
                    return Stream.concat(
                            given.stamp.readableFiles().map(file -> FileTexts.of(new FileSystemResource(file))),
                            Stream.of(given).filter(Given::mayHaveHeldOtherText).map(moved -> Optional.empty()));
                });
    }

    /** @param accepted the files as the generation before had them */
    private record Given(String label, Places places, Stamp stamp, Stamp accepted, int selfChanges) {

        boolean mayHaveHeldOtherText() {
            return places.files().stream().map(FileSystemResource::new).anyMatch(Contents::isPipe)
                    || !places.stamp(stamp).hasSameContent(stamp);
        }
    }
}
