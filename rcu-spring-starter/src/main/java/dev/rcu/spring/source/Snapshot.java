package dev.rcu.spring.source;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.PropertySource;

/** One version of the application's property sources, with their precedence and origins. */
public final class Snapshot {

    private static final String VERSION = "rcu.source.version";

    final Production production;
    final AnnotatedFiles annotated;
    final GivenFiles given;

    /** Boot's view of all the other sources, or null for the application's own. */
    private final @Nullable PropertySource<?> index;

    // These two grow until the snapshot has been published, and the layout also as later reloads recognise more of it.
    private volatile Layout layout;
    private volatile LiveValues live;

    private volatile PendingWrites pending = PendingWrites.NONE;

    /** The files as they were when a reading last gave this content. */
    volatile Stamp stamp;

    private volatile @Nullable Views views;
    private volatile @Nullable Map<String, Setting> settings;

    Snapshot(
            Production production,
            Layout layout,
            Stamp stamp,
            AnnotatedFiles annotated,
            GivenFiles given,
            @Nullable PropertySource<?> index) {
        this.production = production;
        this.layout = layout;
        this.stamp = stamp;
        this.annotated = annotated;
        this.given = given;
        this.index = index;
        this.live = LiveValues.NONE;
    }

    Layout layout() {
        return layout;
    }

    LiveValues live() {
        return live;
    }

    PendingWrites pending() {
        return pending;
    }

    void setPending(PendingWrites writes) {
        pending = writes;
    }

    void setLive(LiveValues copied) {
        live = copied;
    }

    @Nullable
    Source source(String name) {
        return layout.source(name);
    }

    /** Takes in a source that the application has had all along, and that a reload has now produced too. */
    Source adopt(SourceKind kind, PropertySource<?> made) {
        Source adopted = Source.of(kind, made, made);
        layout = new Layout(
                Stream.concat(layout.sources().stream(), Stream.of(adopted)).toList(),
                layout.order(),
                layout.gone(),
                layout.reordered());
        settings = null;
        return adopted;
    }

    /** Threads may race to compute these, and get equal ones. */
    @SuppressWarnings("ReferenceEquality")
    Views viewsOf(Arrangement arrangement) {
        Views known = views;
        LiveValues copied = live;
        PendingWrites writes = pending;
        if (known != null && known.arrangement == arrangement && known.live == copied && known.pending == writes) {
            return known;
        }
        List<PropertySource<?>> plain = layout.applyTo(arrangement);
        plain.replaceAll(source -> index != null && index.equals(source) ? index : writes.over(source));
        List<PropertySource<?>> inSection = plain.stream()
                .<PropertySource<?>>flatMap(source ->
                        Stream.concat(Stream.ofNullable(copied.copies().get(source.getName())), Stream.of(source)))
                .toList();
        Views computed = new Views(arrangement, copied, writes, List.copyOf(plain), inSection);
        views = computed;
        return computed;
    }

    /** Whether some of it comes from another machine, which may be down for a while. */
    public boolean hasRemoteSources() {
        return !production.remote().isEmpty();
    }

    /** The files that it was read from, and those that its beans were given. */
    public Stamp files() {
        return stamp.and(given.stamp());
    }

    public Stamp configFiles() {
        return stamp;
    }

    public Stamp givenFiles() {
        return given.stamp();
    }

    /** The version that the configuration gives itself, or else the Config Server's, which is the git commit. */
    public Optional<String> version() {
        return Stream.of(VERSION, ConfigServer.VERSION)
                .flatMap(key -> production.loaded().stream().flatMap(source -> Contents.textOf(source, key).stream()))
                .findFirst();
    }

    static boolean isVersion(String key) {
        return key.equals(VERSION) || key.equals(ConfigServer.VERSION);
    }

    /** By key, as it is spelt. */
    Map<String, Setting> settings() {
        Map<String, Setting> flat = settings;
        if (flat == null) {
            flat = flatten(layout.sources());
            settings = flat;
        }
        return flat;
    }

    /** The setting that a bean asking for {@code key} gets, however the file spells it. */
    public Optional<Setting> find(String key) {
        ConfigurationPropertyName name = Keys.nameOf(key);
        // A derived value has no line of its own, but the one that it was derived from may.
        return Stream.concat(
                        production.loaded().stream()
                                .flatMap(source ->
                                        Contents.keysOf(source).stream().map(each -> new Setting(each, source, false))),
                        settings().values().stream())
                .filter(setting -> setting.name().equals(name))
                .findFirst();
    }

    /** The settings that one who asked for {@code used} depends on. */
    public Stream<Setting> settingsUnder(Set<ConfigurationPropertyName> used) {
        return settings().values().stream().filter(setting -> Keys.isCovered(setting.key(), used));
    }

    private static Map<String, Setting> flatten(List<Source> sources) {
        Map<String, Setting> flat = new LinkedHashMap<>();
        Set<ConfigurationPropertyName> setAbove = new HashSet<>();
        Set<ConfigurationPropertyName> listsAbove = new HashSet<>();
        for (int i = 0; i < sources.size(); i++) {
            PropertySource<?> source = sources.get(i).pristine;
            List<String> keys = Contents.keysOf(source);
            keys.stream().filter(key -> !flat.containsKey(key)).forEach(key -> {
                ConfigurationPropertyName name = setAbove.isEmpty() ? null : Keys.nameOf(key);
                boolean replaced = name != null && (setAbove.contains(name) || listsAbove.contains(Keys.listOf(name)));
                flat.put(key, new Setting(key, source, replaced));
            });
            if (i < sources.size() - 1) {
                keys.stream().map(Keys::nameOf).forEach(name -> {
                    setAbove.add(name);
                    listsAbove.add(Keys.listOf(name));
                });
            }
        }
        return flat;
    }

    /** The list of sources as a thread on this snapshot finds it, outside a section and inside one. */
    record Views(
            Arrangement arrangement,
            LiveValues live,
            PendingWrites pending,
            List<PropertySource<?>> plain,
            List<PropertySource<?>> inSection) {

        boolean holdsCopies() {
            return inSection.size() > plain.size();
        }
    }
}
