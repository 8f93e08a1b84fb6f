package dev.rcu.spring.source;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.SpringFactoriesLoader;

/** One pass of Boot over the configuration: where it looked, how much it read, and what it should be warned of. */
final class Reading extends DefaultResourceLoader {

    private static final ThreadLocal<@Nullable Reading> CURRENT = new ThreadLocal<>();
    private static final Pattern CONFIG_TREE = Pattern.compile("configtree:([^,;*]+)");

    final Budget budget;
    final List<Fault> warnings = new ArrayList<>();

    private final Set<Path> files = new HashSet<>();
    private final Set<Path> folders = new HashSet<>();
    private final Set<Path> trees = new HashSet<>();
    private final boolean onlyBootsLoaders;

    Reading(ClassLoader classLoader, Limits limits) {
        super(classLoader);
        this.budget = new Budget(limits);
        Set<String> ours = Set.of("properties", "xml", "yml", "yaml");
        this.onlyBootsLoaders = SpringFactoriesLoader.loadFactories(PropertySourceLoader.class, classLoader).stream()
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
        boolean isFolder = location.endsWith("/");
        try {
            if (resource.isFile() && !(isFolder && resource instanceof ClassPathResource)) {
                (isFolder ? folders : files)
                        .add(resource.getFile().toPath().toAbsolutePath().normalize());
            }
        } catch (IOException | InvalidPathException notInTheFileSystem) {
            return resource;
        }
        return resource;
    }

    /** Boot does not ask for a config tree, so an absent one shows only in the setting that names it. */
    void noteTrees(ConfigurableEnvironment environment) {
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof ConfigTreePropertySource tree) {
                trees.add(tree.getSource().toAbsolutePath().normalize());
            } else if (source instanceof EnumerablePropertySource<?> settings) {
                Stream.of(settings.getPropertyNames())
                        .filter(key ->
                                key.regionMatches(true, 0, "spring.config", 0, 13) || key.startsWith("SPRING_CONFIG"))
                        .map(key -> environment.resolvePlaceholders(String.valueOf(source.getProperty(key))))
                        .flatMap(locations -> CONFIG_TREE.matcher(locations).results())
                        .forEach(tree -> trees.add(
                                Path.of(tree.group(1).trim()).toAbsolutePath().normalize()));
            }
        }
    }

    Places places() {
        return new Places(Set.copyOf(files), Set.copyOf(folders), Set.copyOf(trees));
    }
}
