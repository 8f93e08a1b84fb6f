package dev.rcu.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;

/** The comparisons as Markdown. */
final class Table {

    private Table() {}

    static String of(List<Comparison> rows, SortedMap<Integer, Figures> byJdk) {
        StringBuilder text = new StringBuilder("| Work | Against | Target |");
        byJdk.keySet().forEach(jdk -> text.append(" JDK " + jdk + ": ours / theirs | Ratio |"));
        text.append("\n|---|---|---|").append("---|---|".repeat(byJdk.size())).append('\n');
        for (Comparison row : rows) {
            text.append("| %s, %s | %s | %s |".formatted(row.work(), row.unit(), row.against(), target(row)));
            byJdk.values().forEach(figures -> text.append(cells(row, figures)));
            text.append('\n');
        }
        return text.toString();
    }

    private static String target(Comparison row) {
        if (Double.isNaN(row.target())) {
            return "";
        }
        return row.peer().isEmpty() || row.target() >= 1
                ? "≤ " + plain(row.target())
                : "≥ " + plain(1 / row.target()) + "× less";
    }

    private static String plain(double number) {
        return new BigDecimal(number, new MathContext(3)).stripTrailingZeros().toPlainString();
    }

    private static String cells(Comparison row, Figures figures) {
        Optional<Figures.Figure> ours = row.ours(figures);
        if (ours.isEmpty()) {
            return " | |";
        }
        Optional<Figures.Figure> ratio = row.ratio(figures);
        String costs = ours.get() + row.peer(figures).map(peer -> " / " + peer).orElse("");
        String shown = ratio.map(
                        cost -> cost.mean() > 0.9 ? cost.toString() : new Figures.Figure(1, 0).over(cost) + "× less")
                .orElse("");
        boolean missed = (row.peer().isEmpty() ? ours : ratio)
                .filter(cost -> cost.mean() > row.target())
                .isPresent();
        return " %s | %s |".formatted(costs, missed ? shown + " **missed**" : shown);
    }
}
