package dev.rcu.spring.source;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.PropertySource;

/**
 * The files that other code has loaded into the {@code Environment}, such as Jasypt's {@code @EncryptablePropertySource}.
 * A reload cannot run that code again, so it says when one of them has changed.
 */
final class UnfollowedFiles {

    private final Map<Path, PropertySource<?>> sources = new ConcurrentHashMap<>();
    private volatile Stamp stamp = Stamp.NONE;

    /** Call this once, at the end of the start-up. It goes by the origins of the values. */
    Places find(Arrangement arrangement, Snapshot initial, Places followed) {
        for (PropertySource<?> source : arrangement.sources()) {
            if (source instanceof OriginLookup
                    && initial.source(source.getName()) == null
                    && !initial.annotated.seemsToInclude(source)) {
                Contents.keysOf(source).stream()
                        .map(key -> OriginLookup.getOrigin(source, key))
                        .flatMap(origin -> origin instanceof TextResourceOrigin text
                                ? Stream.ofNullable(text.getResource())
                                : Stream.empty())
                        .distinct()
                        .flatMap(file -> Contents.pathOf(file).stream())
                        .filter(file ->
                                Files.isRegularFile(file) && !followed.files().contains(file))
                        .forEach(file -> sources.put(file, source));
            }
        }
        Places places = new Places(Set.copyOf(sources.keySet()), Set.of());
        stamp = places.stamp(Stamp.NONE);
        return places;
    }

    Stamp stamp() {
        return stamp;
    }

    boolean includes(PropertySource<?> source) {
        return sources.values().stream().anyMatch(each -> Contents.isSameObject(each, source));
    }

    /** Not of a source that the application has replaced since, as it may follow the file by itself. */
    void warnOfChanges(Stamp now, Arrangement arrangement, Consumer<Fault> warnings) {
        sources.forEach((file, source) -> {
            if (!now.hasSameContent(stamp, file)
                    && Contents.isSameObject(source, Contents.named(arrangement.sources(), source.getName()))) {
                warnings.accept(Fault.inFile(
                        file.toString(),
                        null,
                        "has changed, but keeps its old values, since it was loaded by code that a reload cannot run again; "
                                + "restart, or name it in spring.config.import or @PropertySource"));
            }
        });
    }
}
