package dev.rcu.spring.source;

import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;

/** The application's {@code Environment}, as a series of snapshots of which each thread sees one. */
public final class ConfigSources {

    /** Several times what a large application asks for. Past it, the entries of a huge map would only fill the heap. */
    public static final int MAX_ASKED = 20_000;

    private static final int ATTEMPTS = 5;
    private static final int WAITS = 3;

    private final ConfigurableApplicationContext context;

    private final Origins origins;
    private final Snapshot initial;
    private final ResourceObserver resources;

    /** It only grows: a rejected file may have dropped an import that the live generation still has. */
    private volatile Places places;

    // The last look at the files, which spares the next one reading them.
    private volatile Stamp configFiles;
    private volatile Stamp givenFiles = Stamp.NONE;

    /** The application's own maps when its first bean was about to be made. */
    private List<PropertySource<?>> early;

    public ConfigSources(ConfigurableApplicationContext context, Limits limits, Viewpoint viewpoint) {
        this.context = context;

        ConfigurableEnvironment environment = context.getEnvironment();
        StartUp startUp = StartUp.of(context.getBeanFactory(), environment);
        List<Source> sources = startUp.production.all().stream()
                .filter(source -> startUp.production.isLoaded(source.getName()) || startUp.inputs.isProduced(source))
                .map(source -> Source.of(kindAtStartUp(source, startUp.production), source, source))
                .toList();
        Set<String> asked = ConcurrentHashMap.newKeySet();
        LookupTap tap = new LookupTap(
                "rcuLookups",
                key -> {
                    if (asked.size() < MAX_ASKED) {
                        asked.add(key);
                    }
                    viewpoint.noteLookup(key);
                },
                viewpoint::noteListing);
        VersionedSources list = new VersionedSources(
                environment, viewpoint, tap, sources.stream().map(Source::name).collect(Collectors.toSet()));
        this.origins = new Origins(startUp, limits, list, asked, context.getBeanFactory());

        this.resources = new ResourceObserver(origins, viewpoint);
        AnnotatedFiles annotated = AnnotatedFiles.of(context);
        this.places = startUp.places.and(annotated.places());
        this.configFiles = startUp.stamp.and(annotated.stamp());
        Layout layout = new Layout(
                sources,
                startUp.production.all().stream().map(PropertySource::getName).toList(),
                Set.of(),
                false);
        this.initial = new Snapshot(startUp.production, layout, configFiles, annotated, new GivenFiles(), null);
        this.early = list.arrangement().sources().stream()
                .<PropertySource<?>>map(Contents::copyIfWritable)
                .toList();
        hold(initial);
    }

    private static SourceKind kindAtStartUp(PropertySource<?> source, Production production) {
        PropertySource<?> loaded = Contents.named(production.loaded(), source.getName());
        if (loaded == null) {
            return SourceKind.DERIVED;
        }
        return Contents.fileOf(loaded).filter(Contents::isPipe).isPresent() ? SourceKind.FIXED : SourceKind.READ_AGAIN;
    }

    /** The sources that the application started with. */
    public Snapshot initial() {
        return initial;
    }

    /** From here on, each thread finds the sources of its viewpoint's snapshot in the {@code Environment}. */
    public void install() {
        origins.list.install();
        resources.install(context);
    }

    /** Call this once the first generation's beans exist, which were built from {@code used}. */
    public void started(Set<ConfigurationPropertyName> used) {
        origins.list.started();
        Set<String> unsure = new HashSet<>();
        for (PropertySource<?> source : liveIn(initial)) {
            if (Contents.named(early, source.getName()) instanceof MapPropertySource was
                    && source instanceof MapPropertySource is) {
                was.getSource().forEach((key, value) -> {
                    if (!Objects.equals(value, is.getSource().get(key))) {
                        unsure.add(key);
                    }
                });
            }
        }
        early = List.of();
        initial.setLive(new LiveValues(Map.of(), unsure));
        Places unfollowed = origins.unfollowed.find(origins.list.arrangement(), initial, places);
        places = places.and(unfollowed);
        initial.stamp = initial.stamp.and(origins.unfollowed.stamp());
        extend(initial, used);
        Optional.ofNullable(origins.startUp.launch)
                .ifPresent(launch -> origins.lessor()
                        .ifPresent(lessor -> lessor.adopt(initial.production.loaded(), launch.began())));
    }

    /** Takes in what a live snapshot's beans have turned out to be built from. */
    public void extend(Snapshot snapshot, Set<ConfigurationPropertyName> used) {
        resources.adopt(snapshot.given, used);
        settle(snapshot, used);
    }

    /** Call this once a snapshot's beans exist, which were built from {@code used}. It may throw a {@link Rejection}. */
    public void settle(Snapshot snapshot, Set<ConfigurationPropertyName> used) {
        snapshot.setLive(snapshot.live().with(liveIn(snapshot), used, origins.asked));
        snapshot.given.settle(used);
    }

    private List<PropertySource<?>> liveIn(Snapshot snapshot) {
        return shownIn(snapshot).stream()
                .filter(source -> {
                    Source own = snapshot.source(source.getName());
                    return LiveValues.canChange(source) && (own == null || LiveValues.canChange(own.made));
                })
                .toList();
    }

    private List<PropertySource<?>> shownIn(Snapshot snapshot) {
        return snapshot.viewsOf(origins.list.arrangement()).plain();
    }

    /** Notes that the files, as they are in {@code stamp}, still amount to this snapshot. */
    public void confirm(Snapshot snapshot, Stamp stamp) {
        snapshot.stamp = stamp;
    }

    /** Call this after each reload with the newest snapshot. It sets the system properties that were held back for it. */
    public void goLive(Snapshot snapshot) {
        origins.startUp.systemWrites.commit(snapshot.pending().values());
        snapshot.setPending(PendingWrites.NONE);
    }

    public void setLessor(Lessor lessor) {
        origins.setLessor(lessor);
    }

    /** A snapshot's config data, as its loaders made it. */
    public static List<PropertySource<?>> configDataOf(Snapshot snapshot) {
        return snapshot.production.loaded();
    }

    /** The configuration files as they are now, in all the places that have been looked at so far. */
    public Stamp stamp() {
        Stamp now = places.stamp(configFiles);
        configFiles = now;
        return now;
    }

    /** The files that a snapshot's beans were given, as they are now. */
    public Stamp stampGivenFiles(Snapshot snapshot) {
        Stamp now = snapshot.given.places().stamp(givenFiles);
        givenFiles = now;
        return now;
    }

    /**
     * Reads the sources as a restart would. It counts only if the files held still, so it never mixes two saves.
     *
     * @param patience how long to wait for keys that a post-processor has dropped, since its file cannot be watched
     */
    public Read read(Snapshot previous, Set<ConfigurationPropertyName> used, Duration patience)
            throws InterruptedException {
        for (int wait = 0; ; wait++) {
            Optional<Read> read = readOnce(previous, used, wait < WAITS);
            if (read.isPresent()) {
                return read.get();
            }
            Thread.sleep(patience.dividedBy(WAITS).toMillis());
        }
    }

    /** Nothing if it is worth waiting for. */
    private Optional<Read> readOnce(Snapshot previous, Set<ConfigurationPropertyName> used, boolean patient) {
        for (int attempt = 1; ; attempt++) {
            Stamp before = stamp();
            try (Replay replay = new Replay(origins, previous, before)) {
                Snapshot snapshot = null;
                Rejection rejection = null;
                try {
                    snapshot = replay.read();
                } catch (Rejection e) {
                    rejection = e;
                }
                places = places.and(replay.places());
                Stamp after = stamp();
                if (snapshot != null && after.equals(before)) {
                    return patient && replay.hasDroppedKeys()
                            ? Optional.empty()
                            : Optional.of(new Read(
                                    after, replay.warnings(), complete(snapshot, LiveValues.NONE, used), null));
                }
                if (rejection != null && after.agreesWith(before)) {
                    return Optional.of(new Read(after, List.of(), null, rejection));
                }
                if (attempt == ATTEMPTS) {
                    return Optional.of(new Read(
                            before, List.of(), null, Rejection.retryable(Fault.of("the files keep changing"))));
                }
            }
        }
    }

    /** Gets new leases for those that are running out. It reads nothing else, so a bad file cannot hold it up. */
    public Read renew(Snapshot previous, Set<ConfigurationPropertyName> used) {
        return replace(previous, previous.stamp, origins::renewed, used);
    }

    /** For {@link #recall}. Unless it is {@code past}, the snapshot must stay open for as long as the result is used. */
    public Memory remember(Snapshot snapshot, boolean past) {
        return new Memory(origins, snapshot, past);
    }

    /** Makes a snapshot again without reading anything, but with the leases of the live one. */
    public Read recall(Memory memory, Snapshot live, Set<ConfigurationPropertyName> used) {
        if (memory.past) {
            memory.refuseOverwrittenFiles();
        }
        Stamp files = (memory.past ? live : memory.snapshot).stamp;
        return replace(memory.snapshot, files, source -> memory.recall(source, live), used);
    }

    private Read replace(
            Snapshot model,
            Stamp files,
            UnaryOperator<PropertySource<?>> replacement,
            Set<ConfigurationPropertyName> used) {
        try (Replay replay = new Replay(origins, model, files)) {
            Snapshot snapshot = replay.replace(replacement);
            snapshot.setPending(model.pending());
            LiveValues unchanged = model.live().only(name -> Objects.equals(model.source(name), snapshot.source(name)));
            return new Read(files, replay.warnings(), complete(snapshot, unchanged, used), null);
        } catch (Rejection rejection) {
            return new Read(files, List.of(), null, rejection);
        }
    }

    private Snapshot complete(Snapshot snapshot, LiveValues known, Set<ConfigurationPropertyName> used) {
        snapshot.setLive(known.with(liveIn(snapshot), used, origins.asked));
        hold(snapshot);
        return snapshot;
    }

    private void hold(Snapshot snapshot) {
        Origins owner = origins;
        snapshot.production.loaded().forEach(source -> origins.holdings.hold(source, () -> owner.close(source)));
    }

    /** Call this once for each snapshot, when nothing that was built from it is open any more. */
    public void release(Snapshot snapshot) {
        snapshot.production.loaded().forEach(origins.holdings::release);
    }

    public void close() {
        origins.holdings.releaseAll();
    }

    /** What differs for the beans that are built from {@code used}, and for the {@code Environment}. */
    public Changes compare(Snapshot before, Snapshot after, Set<ConfigurationPropertyName> used) {
        return new Changes(origins, before, after, used);
    }

    /** The keys that anybody has asked for while the application started or a generation was built. */
    public Set<String> askedKeys() {
        return Collections.unmodifiableSet(origins.asked);
    }

    public Values valuesOf(Snapshot snapshot) {
        return new Values(shownIn(snapshot), snapshot, origins.resources);
    }

    /** Highest precedence first. */
    public List<SourceStatus> describe(Snapshot snapshot) {
        return shownIn(snapshot).stream()
                .filter(source -> !ConfigurationPropertySources.isAttachedConfigurationPropertySource(source))
                .map(source -> SourceStatus.of(source, snapshot, origins))
                .toList();
    }

    /**
     * What came of a reading.
     *
     * @param stamp the configuration files as they were read
     * @param snapshot for the caller to {@link #release}; null if there is a rejection
     */
    public record Read(
            Stamp stamp,
            List<Fault> warnings,
            @Nullable Snapshot snapshot,
            @Nullable Rejection rejection) {}
}
