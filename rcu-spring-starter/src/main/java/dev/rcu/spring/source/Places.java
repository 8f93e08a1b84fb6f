package dev.rcu.spring.source;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.AntPathMatcher;

/** Where files are or could appear. */
record Places(Set<Path> files, Set<Glob> globs) {

    static final Places NONE = new Places(Set.of(), Set.of());

    private static final AntPathMatcher PATTERNS = new AntPathMatcher();
    private static final Pattern WILDCARD = Pattern.compile("[*?]|\\{.*}");

    /** None, unless the location is in the file system. It may have wildcards. */
    static Places at(String location, ResourceLoader resources) {
        return at(location, location.indexOf('*'), resources);
    }

    static boolean isPattern(String location) {
        return PATTERNS.isPattern(location);
    }

    /** For a pattern of Spring's, which has more wildcards than a location of Boot's. */
    static Places matching(String pattern, ResourceLoader resources) {
        Matcher wildcard = WILDCARD.matcher(pattern);
        return at(pattern, wildcard.find() ? wildcard.start() : -1, resources);
    }

    private static Places at(String location, int wildcard, ResourceLoader resources) {
        int end = wildcard < 0
                ? location.length()
                : Math.max(location.lastIndexOf('/', wildcard), location.indexOf(':')) + 1;
        if (wildcard >= 0 && end > wildcard) {
            return NONE;
        }
        String fixed = location.substring(0, end);
        return Contents.pathOf(resources.getResource(fixed.equals("file:") ? "file:./" : fixed))
                .map(path -> wildcard < 0
                        ? new Places(Set.of(path), Set.of())
                        : new Places(
                                Set.of(),
                                Set.of(new Glob(
                                        path, List.of(location.substring(end).split("/"))))))
                .orElse(NONE);
    }

    Places and(Places other) {
        return new Places(union(files, other.files), union(globs, other.globs));
    }

    private static <T> Set<T> union(Set<T> first, Set<T> second) {
        return first.containsAll(second)
                ? first
                : Stream.concat(first.stream(), second.stream()).collect(Collectors.toUnmodifiableSet());
    }

    /** @param earlier lends the checksums of the files that have not been touched since */
    Stamp stamp(Stamp earlier) {
        List<Path> all = new ArrayList<>(files);
        globs.forEach(glob -> collect(glob.folder, glob.steps, all, new HashSet<>()));
        return Stamp.of(all, earlier);
    }

    private static void collect(Path path, List<String> steps, List<Path> all, Set<Path> above) {
        if (steps.isEmpty()) {
            all.add(path);
            return;
        }
        String step = steps.get(0);
        List<String> rest = steps.subList(1, steps.size());
        if (step.equals("**")) {
            descend(path, steps, all, above);
            collect(path, rest, all, above);
        } else if (isPattern(step)) {
            children(path).stream()
                    .filter(child -> PATTERNS.match(step, child.getFileName().toString()))
                    .forEach(child -> collect(child, rest, all, above));
        } else {
            collect(path.resolve(step), rest, all, above);
        }
    }

    private static void descend(Path folder, List<String> steps, List<Path> all, Set<Path> above) {
        Path real;
        try {
            real = folder.toRealPath();
        } catch (IOException absent) {
            return;
        }
        // A link may lead back up.
        if (above.add(real)) {
            children(folder).forEach(child -> collect(child, steps, all, above));
            above.remove(real);
        }
    }

    /** Without Kubernetes's own {@code ..data} and the like: the links through them show every swap. */
    private static List<Path> children(Path folder) {
        String[] names = folder.toFile().list((parent, name) -> !name.startsWith(".."));
        return names == null ? List.of() : Stream.of(names).map(folder::resolve).toList();
    }

    /** @param steps the names below the folder, in which {@code *} is any text, and {@code **} any depth */
    record Glob(Path folder, List<String> steps) {}
}
