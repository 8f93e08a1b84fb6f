package dev.rcu.spring.source;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.SpringFactoriesLoader;

/** One pass of Boot over the configuration: where it looked, how much it read, and what it should be warned of. */
final class Reading extends DefaultResourceLoader {

    private static final ThreadLocal<@Nullable Reading> CURRENT = new ThreadLocal<>();
    private static final Pattern CONFIG_TREE = Pattern.compile("configtree:([^*]+).*");
    private static final Pattern WILDCARD = Pattern.compile("(?:file:)?([^*]*)\\*/.*");
    private static final String DEFAULT_WILDCARD = "file:./config/*/";

    final Budget budget;
    final List<Fault> warnings = new ArrayList<>();

    private final Set<Path> files = new HashSet<>();
    private final Set<Path> folders = new HashSet<>();
    private final Set<Path> trees = new HashSet<>();
    private final boolean onlyBootsLoaders;

    Reading(ClassLoader classLoader, Limits limits, boolean onlyBootsLoaders) {
        super(classLoader);
        this.budget = new Budget(limits);
        this.onlyBootsLoaders = onlyBootsLoaders;
    }

    /** Whether no other loader claims the files that are inspected. */
    static boolean hasOnlyBootsLoaders(ClassLoader classLoader) {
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

    boolean usesOnlyBootsLoaders() {
        return onlyBootsLoaders;
    }

    /** Boot asks for every file that it might load, and so also for the optional ones that are absent. */
    @Override
    public Resource getResource(String location) {
        Resource resource = super.getResource(location);
        try {
            if (!location.endsWith("/") && resource.isFile()) {
                files.add(resource.getFile().toPath().toAbsolutePath().normalize());
            }
        } catch (IOException | InvalidPathException notInTheFileSystem) {
            return resource;
        }
        return resource;
    }

    /** Boot lists config trees and wildcards by itself, so those show only in the settings that name them. */
    void noteFolders(ConfigurableEnvironment environment) {
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof ConfigTreePropertySource tree) {
                trees.add(tree.getSource().toAbsolutePath().normalize());
            } else if (source instanceof EnumerablePropertySource<?> settings) {
                Stream.of(settings.getPropertyNames())
                        .filter(key -> key.startsWith("spring.config.") || key.startsWith("SPRING_CONFIG_"))
                        .map(key -> environment.resolvePlaceholders(String.valueOf(source.getProperty(key))))
                        .flatMap(locations -> Stream.of(locations.split("[,;]")))
                        .forEach(location -> noteFolder(location.trim().replaceFirst("^optional:", "")));
            }
        }
        if (!environment.containsProperty("spring.config.location")) {
            noteFolder(DEFAULT_WILDCARD);
        }
    }

    private void noteFolder(String location) {
        Matcher tree = CONFIG_TREE.matcher(location);
        Matcher wildcard = WILDCARD.matcher(location);
        if (tree.matches()) {
            trees.add(Path.of(tree.group(1)).toAbsolutePath().normalize());
        } else if (wildcard.matches()) {
            folders.add(Path.of(wildcard.group(1)).toAbsolutePath().normalize());
        }
    }

    Places places() {
        return new Places(Set.copyOf(files), Set.copyOf(folders), Set.copyOf(trees));
    }
}
