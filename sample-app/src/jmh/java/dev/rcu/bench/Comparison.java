package dev.rcu.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * One row of the report: a cost of ours, and the cost that it is held against. The rows are in {@code comparisons.txt}.
 *
 * @param peer empty if ours is held against the target alone
 * @param target the most that ours over the peer's may be, or NaN
 */
record Comparison(String work, String unit, String ours, String against, String peer, double target) {

    static List<Comparison> all() throws IOException {
        return Files.readAllLines(Path.of("src/jmh/comparisons.txt")).stream()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(line -> line.split("\\s*;\\s*", -1))
                .map(cells -> new Comparison(cells[0], cells[1], cells[2], cells[3], cells[4], parseTarget(cells[5])))
                .toList();
    }

    private static double parseTarget(String text) {
        if (text.isEmpty()) {
            return Double.NaN;
        }
        return text.startsWith("1/") ? 1 / Double.parseDouble(text.substring(2)) : Double.parseDouble(text);
    }

    /** A name may end in {@code *factor}, to change its unit. */
    private static Optional<Figures.Figure> find(Figures figures, String name) {
        String[] parts = name.split("\\*", -1);
        return figures.best(parts[0]).map(figure -> figure.times(parts.length > 1 ? Double.parseDouble(parts[1]) : 1));
    }

    Optional<Figures.Figure> ours(Figures figures) {
        return find(figures, ours);
    }

    Optional<Figures.Figure> peer(Figures figures) {
        return find(figures, peer);
    }

    Optional<Figures.Figure> ratio(Figures figures) {
        return ours(figures).flatMap(cost -> peer(figures).map(cost::over));
    }
}
