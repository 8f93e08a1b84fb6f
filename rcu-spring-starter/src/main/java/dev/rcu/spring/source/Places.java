package dev.rcu.spring.source;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where configuration is or could appear.
 *
 * @param folders those in whose sub-folders Boot may look for its files, as for {@code config/*}
 */
record Places(Set<Path> files, Set<Path> folders, Set<Path> trees) {

    static final Places NONE = new Places(Set.of(), Set.of(), Set.of());

    private static final Pattern CONFIG_FILE = Pattern.compile("[^.].*\\.(ya?ml|properties|xml)");

    Places and(Places other) {
        return new Places(union(files, other.files), union(folders, other.folders), union(trees, other.trees));
    }

    private static Set<Path> union(Set<Path> first, Set<Path> second) {
        return Stream.concat(first.stream(), second.stream()).collect(Collectors.toUnmodifiableSet());
    }

    Stamp stamp() {
        List<Path> all = new ArrayList<>(files);
        for (Path folder : folders) {
            children(folder).stream()
                    .flatMap(child -> children(child).stream())
                    .filter(file ->
                            CONFIG_FILE.matcher(file.getFileName().toString()).matches())
                    .forEach(all::add);
        }
        trees.forEach(tree -> addTree(tree, all, new HashSet<>()));
        return Stamp.of(all);
    }

    private static void addTree(Path folder, List<Path> all, Set<Path> above) {
        Path real;
        try {
            real = folder.toRealPath();
        } catch (IOException absent) {
            return;
        }
        // A link may lead back up.
        if (above.add(real)) {
            for (Path child : children(folder)) {
                all.add(child);
                addTree(child, all, above);
            }
            above.remove(real);
        }
    }

    /** Without Kubernetes's own {@code ..data} and the like: the links through them show every swap. */
    private static List<Path> children(Path folder) {
        String[] names = folder.toFile().list((parent, name) -> !name.startsWith(".."));
        return names == null ? List.of() : Stream.of(names).map(folder::resolve).toList();
    }
}
