package dev.rcu.bench;

import java.util.List;

/** The comparisons as Markdown, without those that have not been measured. */
final class Table {

    private Table() {}

    static String of(List<Comparison> rows, Figures figures) {
        StringBuilder text = new StringBuilder("| Work | Against | Ours / theirs | Ratio |\n|---|---|---|---|\n");
        for (Comparison row : rows) {
            row.ours(figures).ifPresent(ours -> text.append(line(row, ours, figures)));
        }
        return text.toString();
    }

    private static String line(Comparison row, Figures.Figure ours, Figures figures) {
        String costs = ours + row.peer(figures).map(peer -> " / " + peer).orElse("");
        String ratio = row.ratio(figures)
                .map(cost -> cost.mean() > 0.9 ? cost.toString() : new Figures.Figure(1, 0).over(cost) + "× less")
                .orElse("");
        return "| %s, %s | %s | %s | %s |\n".formatted(row.work(), row.unit(), row.against(), costs, ratio);
    }
}
