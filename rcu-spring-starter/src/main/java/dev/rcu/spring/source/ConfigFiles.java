package dev.rcu.spring.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.util.StringUtils;

/** Notes where Boot looks for configuration during one reading. */
final class ConfigFiles extends DefaultResourceLoader {

    private final Map<String, Resource> requested = new LinkedHashMap<>();

    ConfigFiles(ClassLoader classLoader) {
        super(classLoader);
    }

    @Override
    public Resource getResource(String location) {
        Resource resource = super.getResource(location);
        requested.putIfAbsent(location, resource);
        return resource;
    }

    /** The files that Boot asked for and that exist. */
    List<Resource> existing() {
        List<Resource> files = new ArrayList<>();
        requested.forEach((location, resource) -> {
            if (!location.endsWith("/") && resource.isReadable()) {
                files.add(resource);
            }
        });
        requested.forEach((location, resource) -> {
            if (location.endsWith("/")) {
                files.addAll(belowWildcard(resource));
            }
        });
        return files;
    }

    /** For a location such as {@code config/*}{@code /} Boot asks only for the directory, and lists it itself. */
    private List<Resource> belowWildcard(Resource directory) {
        Set<String> names = requested.values().stream()
                .map(Resource::getFilename)
                .filter(StringUtils::hasText)
                .collect(Collectors.toSet());
        if (directory instanceof ClassPathResource || !directory.isFile()) {
            return List.of();
        }
        try (Stream<Path> children = Files.list(directory.getFile().toPath())) {
            return children.flatMap(child -> names.stream().map(child::resolve))
                    .filter(Files::isRegularFile)
                    .<Resource>map(FileSystemResource::new)
                    .toList();
        } catch (IOException noSuchDirectory) {
            return List.of();
        }
    }
}
