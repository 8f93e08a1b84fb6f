package dev.rcu.spring.source;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Runs the application's {@code EnvironmentPostProcessor}s again, on an environment of their own. */
final class PostProcessors {

    private static final Class<?> FACTORY =
            BootTypes.find("support.EnvironmentPostProcessorsFactory", "env.EnvironmentPostProcessorsFactory");

    private final StartUp startUp;
    private final Bootstrap bootstrap;
    private final ResourceLoader resources;
    private final LoaderLogs logs = new LoaderLogs();

    PostProcessors(StartUp startUp, Bootstrap bootstrap, ResourceLoader resources) {
        this.startUp = startUp;
        this.bootstrap = bootstrap;
        this.resources = resources;
    }

    /** Whether a loader or post-processor has logged a warning, which is how some report a server that is down. */
    boolean hasWarned() {
        return logs.hasWarned();
    }

    /** Derives what follows from config data that has been loaded before. */
    Production derive(List<PropertySource<?>> loaded, Set<String> remote) {
        return run((environment, load) -> {
            loaded.stream().map(Contents::copyIfWritable).forEach(environment.getPropertySources()::addLast);
            moveToEnd(Inputs.DEFAULTS, environment);
            if (!Production.profilesOf(environment).equals(startUp.production.profiles())) {
                environment.setActiveProfiles(startUp.production.profiles().toArray(String[]::new));
            }
            return new Loaded(loaded, remote);
        });
    }

    /** A post-processor that throws is passed over, and named in the result. Loading's failure is thrown. */
    Production run(ConfigDataStep step) {
        SystemWrites.Trial trial = startUp.systemWrites.begin();
        ConfigurableEnvironment environment = startUp.inputs.newEnvironment(trial);
        SpringApplication application = standIn();
        Map<String, Throwable> failures = new LinkedHashMap<>();
        Set<String> lookups = new HashSet<>();
        LookupTap tap = new LookupTap("rcuLookups", lookups::add, () -> {});
        Loaded loaded = new Loaded(List.of(), Set.of());
        try (LoaderLogs quiet = logs.mute()) {
            for (Object processor : instantiate()) {
                Runnable process = () -> BootTypes.call(processor, "postProcessEnvironment", environment, application);
                if (processor instanceof ConfigDataEnvironmentPostProcessor) {
                    environment.getPropertySources().remove(tap.getName());
                    loaded = step.load(environment, process);
                    continue;
                }
                environment.getPropertySources().addFirst(tap);
                try {
                    trial.run(process);
                    startUp.repeatable.add(processor.getClass().getName());
                } catch (RuntimeException | LinkageError e) {
                    failures.put(processor.getClass().getName(), e);
                }
            }
        }
        environment.getPropertySources().remove(tap.getName());
        // As SpringApplication does next.
        moveToEnd("applicationInfo", environment);
        moveToEnd(Inputs.DEFAULTS, environment);
        return new Production(
                Production.sourcesOf(environment),
                loaded.sources,
                Production.profilesOf(environment),
                loaded.remote,
                failures,
                lookups,
                trial.written());
    }

    private static void moveToEnd(String name, ConfigurableEnvironment environment) {
        Optional.ofNullable(environment.getPropertySources().get(name))
                .ifPresent(environment.getPropertySources()::addLast);
    }

    private List<?> instantiate() {
        Method create = ClassUtils.getMethod(FACTORY, "fromSpringFactories", ClassLoader.class);
        Object factory = requireNonNull(ReflectionUtils.invokeMethod(create, null, resources.getClassLoader()));
        List<?> all = (List<?>)
                requireNonNull(BootTypes.call(factory, "getEnvironmentPostProcessors", logs, bootstrap.context()));
        return startUp.launch != null
                ? all
                : all.stream()
                        .filter(each -> each instanceof ConfigDataEnvironmentPostProcessor
                                && !startUp.production.loaded().isEmpty())
                        .toList();
    }

    /** Post-processors add listeners to the application, which would pile up in the real one. */
    private SpringApplication standIn() {
        if (startUp.launch == null) {
            return new SpringApplication(resources);
        }
        SpringApplication real = startUp.launch.application();
        SpringApplication standIn = new SpringApplication(
                resources,
                real.getAllSources().stream().filter(Class.class::isInstance).toArray(Class<?>[]::new));
        standIn.setMainApplicationClass(real.getMainApplicationClass());
        standIn.setAdditionalProfiles(real.getAdditionalProfiles().toArray(String[]::new));
        Optional.ofNullable(real.getEnvironmentPrefix()).ifPresent(standIn::setEnvironmentPrefix);
        Optional.ofNullable(real.getWebApplicationType()).ifPresent(standIn::setWebApplicationType);
        return standIn;
    }

    /** Puts config data into the environment, at the moment at which Boot would. */
    interface ConfigDataStep {

        /** Running {@code boot} has Boot load it. */
        Loaded load(ConfigurableEnvironment environment, Runnable boot);
    }

    record Loaded(List<PropertySource<?>> sources, Set<String> remote) {}
}
