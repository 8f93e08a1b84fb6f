package dev.rcu.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One row of the report: a cost of ours, and the cost that it is held against. The rows are in {@code comparisons.txt}.
 *
 * @param peer empty if ours stands alone
 */
record Comparison(String work, String unit, String ours, String against, String peer) {

    /** The rows of each table. An empty line parts two tables. */
    static List<List<Comparison>> tables() throws IOException {
        return Stream.of(Files.readString(Path.of("src/jmh/comparisons.txt")).split("\\n\\s*\\n"))
                .map(table -> table.lines()
                        .filter(line -> !line.startsWith("#"))
                        .map(line -> line.split("\\s*;\\s*", -1))
                        .map(cells -> new Comparison(cells[0], cells[1], cells[2], cells[3], cells[4]))
                        .toList())
                .toList();
    }

    /** A name may end in {@code *factor}, to change its unit. */
    private static Optional<Figures.Figure> find(Figures figures, String name) {
        String[] parts = name.split("\\*", -1);
        return figures.get(parts[0]).map(figure -> figure.times(parts.length > 1 ? Double.parseDouble(parts[1]) : 1));
    }

    Optional<Figures.Figure> ours(Figures figures) {
        return find(figures, ours);
    }

    Optional<Figures.Figure> peer(Figures figures) {
        return find(figures, peer);
    }

    Optional<Figures.Figure> ratio(Figures figures) {
        return figures.ratioOfPairs(ours, peer)
                .or(() -> ours(figures).flatMap(cost -> peer(figures).map(cost::over)));
    }
}
