package dev.rcu.spring.source;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;
import org.springframework.util.function.SingletonSupplier;

/** Makes the next snapshot as a restart would: Boot's config data, the post-processors, and {@code @PropertySource}. */
final class Replay implements AutoCloseable {

    private final Origins origins;
    private final Snapshot previous;
    private final Reading reading;
    private final Stamp stamp;
    private final Bootstrap bootstrap;
    private final PostProcessors postProcessors;

    /** What this reading holds until it is closed. */
    private final List<Object> held = new ArrayList<>();

    private Places places = Places.NONE;
    private boolean droppedKeys;

    /** @param stamp the files just before */
    Replay(Origins origins, Snapshot previous, Stamp stamp) {
        this.origins = origins;
        this.previous = previous;
        this.stamp = stamp;
        this.reading = new Reading(origins.startUp, stamp, origins.limits, origins.inspectsFiles());
        this.bootstrap = origins.newBootstrap();
        this.postProcessors = new PostProcessors(origins.startUp, bootstrap, origins.resources);
        hold(bootstrap, bootstrap::close);
    }

    /** Where it has looked, also if it failed. */
    Places places() {
        return places;
    }

    List<Fault> warnings() {
        return reading.warnings;
    }

    /** Whether what a post-processor reads may be half saved. */
    boolean hasDroppedKeys() {
        return droppedKeys;
    }

    /** Reads every source again. */
    Snapshot read() {
        stamp.refuseUnreadableSince(previous.stamp);
        origins.unfollowed.warnOfChanges(stamp, origins.list.arrangement(), reading.warnings::add);
        Production fresh = postProcessors.run(this::load);
        List<String> profiles = origins.startUp.production.profiles();
        if (!fresh.profiles().equals(profiles) && fresh.failures().isEmpty()) {
            throw profilesChanged(fresh);
        }
        return snapshotOf(fresh, stamp, true);
    }

    /** Replaces some of the config data, as that whose lease is running out, and takes in no other change. */
    Snapshot replace(UnaryOperator<PropertySource<?>> replacement) {
        List<PropertySource<?>> loaded = new ArrayList<>();
        for (PropertySource<?> source : previous.production.loaded()) {
            loaded.add(keepIfSame(replacement.apply(source)));
        }
        return snapshotOf(postProcessors.derive(loaded, previous.production.remote()), stamp, false);
    }

    private PostProcessors.Loaded load(ConfigurableEnvironment environment, Runnable boot) {
        MutablePropertySources sources = environment.getPropertySources();
        List<PropertySource<?>> inputs = Production.sourcesOf(environment);
        reading.parsed.addAll(inputs);
        List<PropertySource<?>> loaded = new ArrayList<>();
        Imports imports = Imports.begin(environment);
        try (Lessor.Visit visit = origins.lessor()
                .map(lessor -> lessor.visit(bootstrap, previous.production.loaded()))
                .orElse(null)) {
            reading.during(boot);
            List<PropertySource<?>> added = Production.sourcesOf(environment).stream()
                    .filter(source -> !inputs.contains(source))
                    .toList();
            added.forEach(this::holdLoaded);
            for (PropertySource<?> source : added) {
                loaded.add(keepIfSame(measure(visit == null ? source : visit.settle(source))));
            }
        } catch (Rejection rejection) {
            throw rejection;
        } catch (RuntimeException failure) {
            throw SourceFaults.explain(failure, imports, reading.parsed);
        } finally {
            imports.end();
            places = Locations.placesOf(imports, loaded, origins.startUp.production.profiles(), origins.resources);
        }
        loaded.forEach(source -> sources.replace(source.getName(), source));
        PostProcessors.Loaded result = new PostProcessors.Loaded(loaded, imports.remote());
        Outages.refuse(previous.production, result, postProcessors.hasWarned());
        refuseExpansion(loaded, Production.sourcesOf(environment));
        return result;
    }

    private PropertySource<?> measure(PropertySource<?> source) {
        if (source instanceof ConfigTreePropertySource tree) {
            ConfigTrees.readWithin(reading, tree);
        } else if (Outages.isRemote(source) && !reading.parsed.contains(source)) {
            reading.budget.addParsed(source);
        }
        return source;
    }

    /** The live object, if it will do: it has been indexed and perhaps wrapped, and its identity says "unchanged". */
    private PropertySource<?> keepIfSame(PropertySource<?> source) {
        holdLoaded(source);
        PropertySource<?> before = Contents.named(previous.production.loaded(), source.getName());
        return before != null
                        && (Contents.isSameObject(before, source)
                                || Contents.areInterchangeable(before, source, origins.asked))
                ? before
                : source;
    }

    /** A source may need its loader's clients, so those stay open as long as it does. */
    private void holdLoaded(PropertySource<?> source) {
        if (origins.holdings.isHeld(source) || Contents.isImmutable(source)) {
            return;
        }
        origins.holdings.hold(bootstrap, bootstrap::close);
        Bootstrap clients = bootstrap;
        Origins owner = origins;
        hold(source, () -> {
            owner.close(source);
            owner.holdings.release(clients);
        });
    }

    private void hold(Object resource, Runnable close) {
        origins.holdings.hold(resource, close);
        held.add(resource);
    }

    private void refuseExpansion(List<PropertySource<?>> checked, List<PropertySource<?>> all) {
        boolean asAtStartUp = checked.stream()
                .allMatch(source -> Contents.isSameObject(
                        source, Contents.named(origins.startUp.production.loaded(), source.getName())));
        if (!asAtStartUp) {
            Expansion.refuseExcess(checked, all, origins.limits);
        }
    }

    private Rejection profilesChanged(Production fresh) {
        Map<String, String> edited = Changes.edits(previous.production, fresh, origins.asked);
        String key = edited.keySet().stream()
                .filter(each -> Keys.isCovered(each, Set.of(Keys.nameOf("spring.profiles"))) || edited.size() == 1)
                .findFirst()
                .orElse("spring.profiles.active");
        Origin origin = fresh.loaded().stream()
                .flatMap(source -> Stream.ofNullable(OriginLookup.getOrigin(source, key)))
                .findFirst()
                .orElse(null);
        return new Rejection(Fault.at(key, origin, "changes the active profiles, which needs a restart"));
    }

    private Snapshot snapshotOf(Production fresh, Stamp files, boolean withFiles) {
        Arrangement arrangement = origins.list.arrangement();
        Wrappers wrappers = new Wrappers(
                origins.startUp.production,
                arrangement.sources(),
                () -> environmentOf(fresh.all()),
                reading.warnings::add);
        Set<String> edited =
                Changes.edits(previous.production, fresh, origins.asked).keySet();
        Supplier<Production> control = SingletonSupplier.of(
                () -> postProcessors.derive(previous.production.loaded(), previous.production.remote()));
        new ProcessorFaults(origins.startUp, previous, fresh, control, edited).check(withFiles, reading.warnings::add);
        Derivation derivation = new Derivation(
                origins.startUp,
                previous,
                fresh,
                control,
                wrappers,
                arrangement,
                edited,
                Stream.concat(origins.asked.stream(), edited.stream()).toList(),
                withFiles);
        List<Source> sources = new ArrayList<>(derivation.sources());
        droppedKeys = derivation.hasDroppedKeys();
        wrappers.refuseChangeBehindPlaceholders(sources, edited);
        List<String> order = orderOf(fresh, sources);
        AnnotatedFiles annotated = previous.annotated;
        List<Source> annotatedSources = previous.layout().sources().stream()
                .filter(source -> source.kind == SourceKind.READ_AGAIN && !previous.production.isLoaded(source.name()))
                .toList();
        if (withFiles && !annotated.isEmpty()) {
            ConfigurableEnvironment scratch =
                    environmentOf(previous.layout().next(sources, order).applyTo(arrangement));
            annotated = annotated.again(scratch);
            places = places.and(annotated.places());
            annotatedSources =
                    annotated.mayDifferFrom(previous.annotated) ? load(annotated, scratch, wrappers) : annotatedSources;
        }
        int last = order.size() - (order.contains(Inputs.DEFAULTS) ? 1 : 0);
        order.addAll(last, annotatedSources.stream().map(Source::name).toList());
        sources.addAll(annotatedSources);
        sources.sort(Comparator.comparingInt(source -> order.indexOf(source.name())));
        Snapshot next = new Snapshot(
                fresh,
                previous.layout().next(sources, order),
                files,
                annotated,
                withFiles ? previous.given.again() : previous.given.copy(),
                origins.list.newIndex());
        if (withFiles) {
            derivation.warnOfKept(reading.warnings::add);
            next.setPending(PendingWrites.of(origins.startUp.systemWrites.changedIn(fresh, control), wrappers));
        }
        return next;
    }

    /** A source that is kept, though this reading lacks it, stays in its place. */
    private List<String> orderOf(Production fresh, List<Source> sources) {
        List<String> order = new ArrayList<>(
                fresh.all().stream().map(PropertySource::getName).toList());
        sources.stream()
                .map(Source::name)
                .filter(name -> fresh.source(name) == null)
                .forEach(name -> order.add(
                        Math.min(
                                order.size(),
                                Math.max(0, previous.layout().order().indexOf(name))),
                        name));

        return order;
    }

    private List<Source> load(AnnotatedFiles annotated, ConfigurableEnvironment scratch, Wrappers wrappers) {
        List<PropertySource<?>> loaded = annotated.load(scratch, reading.budget);
        refuseExpansion(loaded, Production.sourcesOf(scratch));
        return loaded.stream()
                .map(source -> followAnnotated(source, origins.list.arrangement(), wrappers))
                .toList();
    }

    private static ConfigurableEnvironment environmentOf(List<PropertySource<?>> sources) {
        ConfigurableEnvironment scratch = new AbstractEnvironment() {};
        sources.stream()
                .filter(source -> !ConfigurationPropertySources.isAttachedConfigurationPropertySource(source))
                .forEach(scratch.getPropertySources()::addLast);
        ConfigurationPropertySources.attach(scratch);
        return scratch;
    }

    private Source followAnnotated(PropertySource<?> source, Arrangement arrangement, Wrappers wrappers) {
        Source before = previous.source(source.getName());
        PropertySource<?> existing = Contents.named(arrangement.sources(), source.getName());
        if (before == null && existing != null && !previous.layout().gone().contains(source.getName())) {
            before = previous.adopt(
                    SourceKind.READ_AGAIN,
                    existing.getClass() == source.getClass() ? existing : Contents.insideOf(existing));
        }
        return before != null
                        && Contents.differences(before.made, source, origins.asked)
                                .isEmpty()
                ? before
                : Source.of(SourceKind.READ_AGAIN, source, before == null ? null : before.first)
                        .shownThrough(wrappers);
    }

    /** Lets go of all that no snapshot has taken a hold on. */
    @Override
    public void close() {
        bootstrap.finish();
        held.forEach(origins.holdings::release);
    }
}
