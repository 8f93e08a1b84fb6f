package dev.rcu.spring.source;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ResourceLoader;

/** The values of one snapshot, from all its sources, for keeping them out of messages. */
public final class Values {

    private final List<PropertySource<?>> sources = new ArrayList<>();

    private final GivenFiles given;
    private final ResourceLoader resources;

    Values(List<PropertySource<?>> shown, Snapshot snapshot, ResourceLoader resources) {
        this.given = snapshot.given;
        this.resources = resources;
        shown.stream().filter(source -> !Contents.isRandom(source)).forEach(sources::add);
        // Also as they were written, before they were decrypted.
        snapshot.production.loaded().stream()
                .filter(source -> !Contents.isSameObject(source, Contents.named(shown, source.getName())))
                .forEach(sources::add);
        sources.removeIf(ConfigurationPropertySources::isAttachedConfigurationPropertySource);
        sources.addAll(snapshot.live().copies().values());
    }

    /** What one who asked for these keys may have been given. */
    public Stream<String> under(Collection<String> used) {
        Set<ConfigurationPropertyName> names = Keys.namesOf(used);
        return sources.stream()
                .flatMap(source -> Stream.concat(
                                used.stream(),
                                Contents.keysOf(source).stream()
                                        .filter(key -> Keys.isCovered(key, names)
                                                || Keys.isCovered(key.replace('_', '.'), names)))
                        .flatMap(key -> Contents.textOf(source, key).stream()));
    }

    /** The text of the files that one who asked for these keys was given, or nothing if some of it cannot be known. */
    public Optional<List<String>> inFilesUnder(Collection<String> used) {
        Set<ConfigurationPropertyName> names = Keys.namesOf(used);
        List<Optional<String>> texts = FileTexts.bounded(given.texts(key -> Keys.isCovered(key, names), resources))
                .toList();
        return texts.stream().allMatch(Optional::isPresent)
                ? Optional.of(texts.stream()
                        .flatMap(Optional::stream)
                        .flatMap(FileTexts::piecesOf)
                        .toList())
                : Optional.empty();
    }

    public Stream<String> all() {
        Stream<String> lines = FileTexts.bounded(given.texts(any -> true, resources))
                .flatMap(Optional::stream)
                .flatMap(FileTexts::piecesOf);
        return Stream.concat(ofKeys(), lines);
    }

    private Stream<String> ofKeys() {
        return sources.stream()
                // Mostly the JVM's own: paths, versions and the like, which any message may mention.
                .flatMap(source -> Contents.keysOf(source).stream()
                        .filter(key -> !key.matches("(java|sun|jdk|os|user|file|native|line|path)\\..*")
                                || Contents.isImmutable(source))
                        .flatMap(key -> Contents.textOf(source, key).stream()));
    }
}
