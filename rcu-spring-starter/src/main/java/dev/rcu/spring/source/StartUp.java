package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.context.ApplicationListener;
import org.springframework.core.Ordered;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.ResourceLoader;

/** How the application's {@code Environment} came about, noted while it did, so that a reload can do the same. */
final class StartUp {

    private static final String BEAN = "rcuStartUp";

    final Inputs inputs;
    final Production production;
    final Places places;
    final Stamp stamp;
    final SystemWrites systemWrites;

    /** The post-processors that have since run a second time without failing. */
    final Set<String> repeatable = ConcurrentHashMap.newKeySet();

    /** Null in a context that no {@link SpringApplication} made. */
    final @Nullable Launch launch;

    private StartUp(Inputs inputs, Production production, Places places, Stamp stamp, @Nullable Launch launch) {
        this.inputs = inputs;
        this.production = production;
        this.places = places;
        this.stamp = stamp;
        this.launch = launch;
        this.systemWrites = new SystemWrites(inputs.systemProperties);
    }

    /** Without a record, as under a test's initializer, the files among the sources are taken for config data. */
    static StartUp of(ConfigurableListableBeanFactory beanFactory, ConfigurableEnvironment environment) {
        if (beanFactory.containsSingleton(BEAN)) {
            return (StartUp) requireNonNull(beanFactory.getSingleton(BEAN));
        }
        List<PropertySource<?>> all = Production.sourcesOf(environment);
        List<PropertySource<?>> files = all.stream()
                .filter(source -> Contents.fileOf(source).isPresent())
                .toList();
        Set<Path> paths = files.stream()
                .flatMap(source -> Contents.fileOf(source).flatMap(Contents::pathOf).stream())
                .collect(Collectors.toSet());
        Places places = new Places(paths, Set.of());
        return new StartUp(
                new Inputs(
                        environment,
                        all.stream().filter(source -> !files.contains(source)).toList()),
                new Production(all, files, Production.profilesOf(environment), Set.of(), Map.of(), Set.of(), Map.of()),
                places,
                places.stamp(Stamp.NONE),
                null);
    }

    /** @param registrations what the application itself had put into the bootstrap context */
    record Launch(
            SpringApplication application, Bootstrap bootstrap, Map<Class<?>, Object> registrations, Instant began) {

        ResourceLoader resources() {
            return requireNonNullElseGet(application.getResourceLoader(), DefaultResourceLoader::new);
        }
    }

    /** Runs just before Boot's post-processors. */
    static final class Before implements ApplicationListener<ApplicationEnvironmentPreparedEvent>, Ordered {

        private @Nullable Launch launch;
        private @Nullable Inputs inputs;
        private @Nullable Imports imports;

        @Override
        public void onApplicationEvent(ApplicationEnvironmentPreparedEvent event) {
            ConfigurableEnvironment environment = event.getEnvironment();
            Bootstrap bootstrap = new Bootstrap(requireNonNull(BootTypes.call(event, "getBootstrapContext")));
            launch = new Launch(event.getSpringApplication(), bootstrap, bootstrap.registrations(), Instant.now());
            inputs = new Inputs(environment, Production.sourcesOf(environment));
            imports = Imports.begin(environment);
        }

        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE + 9;
        }
    }

    /** Runs just after them, and hands the record to the context. */
    static final class After implements ApplicationListener<SpringApplicationEvent>, Ordered {

        private @Nullable StartUp record;

        @Override
        public void onApplicationEvent(SpringApplicationEvent event) {
            if (event instanceof ApplicationEnvironmentPreparedEvent prepared) {
                end(event).ifPresent(before -> record = record(before, prepared.getEnvironment()));
            } else if (event instanceof ApplicationFailedEvent) {
                end(event);
            } else if (event instanceof ApplicationPreparedEvent prepared && record != null) {
                prepared.getApplicationContext().getBeanFactory().registerSingleton(BEAN, record);
                record = null;
            }
        }

        @CanIgnoreReturnValue
        private static Optional<Notes> end(SpringApplicationEvent event) {
            for (ApplicationListener<?> listener : event.getSpringApplication().getListeners()) {
                if (listener instanceof Before before && before.imports != null) {
                    Notes notes =
                            new Notes(requireNonNull(before.launch), requireNonNull(before.inputs), before.imports);
                    before.imports.end();
                    before.imports = null;
                    return Optional.of(notes);
                }
            }
            return Optional.empty();
        }

        private static @Nullable StartUp record(Notes notes, ConfigurableEnvironment environment) {
            if ("false".equalsIgnoreCase(environment.getProperty("rcu.enabled"))) {
                return null;
            }
            List<PropertySource<?>> loaded = new ArrayList<>(notes.configData());
            loaded.replaceAll(source -> Lens.insert(environment.getPropertySources(), source));
            loaded.forEach(ConfigTrees::readNow);
            List<String> profiles = Production.profilesOf(environment);
            Places places = Locations.placesOf(notes.imports, loaded, profiles, notes.launch.resources());
            return new StartUp(
                    notes.inputs,
                    new Production(
                            Production.sourcesOf(environment),
                            loaded,
                            profiles,
                            notes.imports.remote(),
                            Map.of(),
                            Set.of(),
                            Map.of()),
                    places,
                    places.stamp(Stamp.NONE).asOf(notes.launch.began),
                    notes.launch);
        }

        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE + 11;
        }
    }

    private record Notes(Launch launch, Inputs inputs, Imports imports) {

        /** Boot leaves a binder over its config data for loaders to use, and a handler may ask that for its sources. */
        List<PropertySource<?>> configData() {
            List<PropertySource<?>> loaded = new ArrayList<>();
            BindHandler collector = new BindHandler() {
                @Override
                public <T> @Nullable Bindable<T> onStart(
                        ConfigurationPropertyName name, Bindable<T> target, BindContext context) {
                    for (ConfigurationPropertySource each : context.getSources()) {
                        if (each.getUnderlyingSource() instanceof PropertySource<?> source
                                && !imports.cameAfter(source.getName())) {
                            // As in the Environment, of two with one name the later one stays.
                            loaded.remove(source);
                            loaded.add(source);
                        }
                    }
                    return null;
                }
            };
            if (launch.bootstrap.has(Binder.class)) {
                launch.bootstrap.get(Binder.class).bind("rcu.enabled", Bindable.of(String.class), collector);
            }
            return loaded;
        }
    }
}
