package dev.rcu.spring.source;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.SpringFactoriesLoader;

/** One pass over the configuration on this thread: how much it has read, and what it should be warned of. */
final class Reading {

    private static final ThreadLocal<@Nullable Reading> CURRENT = new ThreadLocal<>();

    final Budget budget;
    final List<Fault> warnings = new ArrayList<>();
    final boolean inspectsFiles;

    /** The files parsed so far, the latest first, and then what stands around them. */
    final List<PropertySource<?>> parsed = new ArrayList<>();

    private final StartUp startUp;
    private final Stamp files;

    Reading(StartUp startUp, Stamp files, Limits limits, boolean inspectsFiles) {
        this.startUp = startUp;
        this.files = files;
        this.budget = new Budget(limits);
        this.inspectsFiles = inspectsFiles;
    }

    /** Whether no other loader claims the files that are inspected. */
    static boolean hasOnlyBootsLoaders(@Nullable ClassLoader classLoader) {
        Set<String> ours = Set.of("properties", "xml", "yml", "yaml");
        return SpringFactoriesLoader.loadFactories(PropertySourceLoader.class, classLoader).stream()
                .filter(loader -> !loader.getClass().getName().startsWith("org.springframework.boot.env."))
                .flatMap(loader -> Stream.of(loader.getFileExtensions()))
                .noneMatch(ours::contains);
    }

    static @Nullable Reading onThisThread() {
        return CURRENT.get();
    }

    void during(Runnable work) {
        CURRENT.set(this);
        try {
            work.run();
        } finally {
            CURRENT.remove();
        }
    }

    /** What the application started with is not ours to refuse. */
    boolean isAsAtStartUp(Resource resource) {
        return Contents.pathOf(resource)
                .map(file -> files.hasSameContent(startUp.stamp, file))
                .orElseGet(() -> InspectingLoader.unwrap(resource) instanceof ClassPathResource);
    }

    /** The documents that a pipe gave at start-up, in the order of the file. */
    List<PropertySource<?>> readAtStartUp(String name) {
        List<PropertySource<?>> documents = new ArrayList<>(startUp.production.loaded());
        documents.removeIf(source -> !source.getName().startsWith(name));
        Collections.reverse(documents);
        return documents;
    }
}
