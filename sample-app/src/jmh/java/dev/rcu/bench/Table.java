package dev.rcu.bench;

import java.util.List;
import java.util.Optional;
import java.util.SortedMap;

/** The comparisons as Markdown. */
final class Table {

    private Table() {}

    static String of(List<Comparison> rows, SortedMap<Integer, Figures> byJdk) {
        StringBuilder text = new StringBuilder("| Work | Against |");
        byJdk.keySet().forEach(jdk -> text.append(" JDK " + jdk + ": ours / theirs | Ratio |"));
        text.append("\n|---|---|").append("---|---|".repeat(byJdk.size())).append('\n');
        for (Comparison row : rows) {
            text.append("| %s, %s | %s |".formatted(row.work(), row.unit(), row.against()));
            byJdk.values().forEach(figures -> text.append(cells(row, figures)));
            text.append('\n');
        }
        return text.toString();
    }

    private static String cells(Comparison row, Figures figures) {
        Optional<Figures.Figure> ours = row.ours(figures);
        if (ours.isEmpty()) {
            return " | |";
        }
        String costs = ours.get() + row.peer(figures).map(peer -> " / " + peer).orElse("");
        String ratio = row.ratio(figures)
                .map(cost -> cost.mean() > 0.9 ? cost.toString() : new Figures.Figure(1, 0).over(cost) + "× less")
                .orElse("");
        return " %s | %s |".formatted(costs, ratio);
    }
}
