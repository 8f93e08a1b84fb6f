package dev.rcu.spring.source;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.io.support.SpringFactoriesLoader;
import org.springframework.util.ResourceUtils;

/** Works out where on disk Boot's locations lead, also to the files that are not there yet. */
final class Locations {

    private static final Pattern HINTS = Pattern.compile("(\\[[^\\]/]*])+$");
    private static final String TREE = "configtree:";

    private final ResourceLoader resources;
    private final List<String> suffixes = new ArrayList<>(List.of(""));
    private final List<String> extensions;
    private final Set<Path> files = new HashSet<>();
    private final Set<Places.Glob> globs = new HashSet<>();

    private Locations(ResourceLoader resources, List<String> profiles) {
        this.resources = resources;
        profiles.forEach(profile -> suffixes.add("-" + profile));
        this.extensions =
                SpringFactoriesLoader.loadFactories(PropertySourceLoader.class, resources.getClassLoader()).stream()
                        .flatMap(loader -> Stream.of(loader.getFileExtensions()))
                        .distinct()
                        .toList();
    }

    static Places placesOf(
            Imports imports, List<PropertySource<?>> loaded, List<String> profiles, ResourceLoader resources) {
        Locations locations = new Locations(resources, profiles);
        for (Imports.Import each : imports.all()) {
            if (!each.isRemote()) {
                for (String part : each.value().split(";", -1)) {
                    locations.add(
                            part.replaceFirst("^(optional:)?(resource:)?", ""), each.parent(), imports.baseNames());
                }
            }
        }
        // Another loader may read files too.
        loaded.stream()
                .filter(source -> !(source instanceof ConfigTreePropertySource))
                .forEach(source ->
                        Contents.fileOf(source).flatMap(Contents::pathOf).ifPresent(locations.files::add));
        return new Places(locations.files, locations.globs);
    }

    private void add(String location, @Nullable Resource parent, List<String> baseNames) {
        if (location.startsWith(TREE)) {
            String tree = location.substring(TREE.length()).replaceFirst("^file:", "");
            addFile(tree + (tree.endsWith("/") ? "**" : "/**"));
            return;
        }
        if (location.startsWith("env:")) {
            return;
        }
        String full = location.startsWith("/") || Imports.schemeOf(location).isPresent()
                ? location
                : folderOf(parent) + location;
        if (full.endsWith("/") || full.endsWith(File.separator)) {
            baseNames.forEach(name -> extensions.forEach(extension -> addWithProfiles(full + name, "." + extension)));
            return;
        }
        String file = HINTS.matcher(full).replaceFirst("");
        int dot = file.lastIndexOf('.');
        addWithProfiles(file, "");
        if (dot > file.lastIndexOf('/')) {
            addWithProfiles(file.substring(0, dot), file.substring(dot));
        }
    }

    private static String folderOf(@Nullable Resource parent) {
        if (parent instanceof ClassPathResource classPath) {
            return "classpath:" + classPath.getPath().replaceFirst("[^/]*$", "");
        }
        return Optional.ofNullable(parent)
                .flatMap(Contents::pathOf)
                .map(file -> file.getParent() + "/")
                .orElse("");
    }

    private void addWithProfiles(String stem, String extension) {
        suffixes.forEach(suffix -> addFile(stem + suffix + extension));
    }

    private void addFile(String location) {
        Places found = Places.at(ResourceUtils.isUrl(location) ? location : "file:" + location, resources);
        files.addAll(found.files());
        globs.addAll(found.globs());
    }
}
