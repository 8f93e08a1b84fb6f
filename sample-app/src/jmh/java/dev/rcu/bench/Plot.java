package dev.rcu.bench;

import com.google.errorprone.annotations.FormatMethod;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import org.springframework.web.util.HtmlUtils;

/** The ratios as an SVG, on a logarithmic axis, with their errors. */
final class Plot {

    private static final int WIDTH = 1000;
    private static final int ROW = 22;
    private static final int TOP = 56;
    private static final int PARITY_AT = 850;
    private static final int DECADE = 110;
    private static final double LEAST = 0.001;
    private static final List<String> COLOURS = List.of("#0b62d6", "#d9730d");

    private final StringBuilder svg = new StringBuilder();

    private Plot() {}

    static String of(List<Comparison> all, SortedMap<Integer, Figures> byJdk) {
        List<Comparison> rows =
                all.stream().filter(row -> !row.peer().isEmpty()).toList();
        int height = TOP + ROW * rows.size() + 10;
        Plot plot = new Plot();
        plot.add(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='12'>",
                WIDTH, height);
        plot.add("<rect width='100%%' height='100%%' fill='white'/>");
        plot.add("<text x='10' y='20' font-weight='bold'>Our cost over the peer's. Left is better.</text>");
        for (String mark : List.of("0.001", "0.01", "0.1", "1", "10")) {
            double x = x(Double.parseDouble(mark));
            plot.add("<path d='M%.0f %dV%d' stroke='%s'/>", x, TOP - 10, height, mark.equals("1") ? "#777" : "#ddd");
            plot.add("<text x='%.0f' y='%d' text-anchor='middle'>%s</text>", x, TOP - 14, mark);
        }
        for (int index = 0; index < rows.size(); index++) {
            plot.label(rows.get(index), TOP + ROW * index);
        }
        int series = 0;
        for (Map.Entry<Integer, Figures> run : byJdk.entrySet()) {
            plot.series(rows, run.getKey(), run.getValue(), series++);
        }
        return plot.svg + "</svg>\n";
    }

    private void label(Comparison row, int y) {
        String text = (row.work() + " / " + row.against()).replace("`", "");
        add("<text x='510' y='%d' text-anchor='end'>%s</text>", y + 8, HtmlUtils.htmlEscape(text, "UTF-8"));
    }

    private void series(List<Comparison> rows, int jdk, Figures figures, int series) {
        String colour = COLOURS.get(series % COLOURS.size());
        add("<text x='%d' y='20' fill='%s'>● JDK %d</text>", PARITY_AT - 60 + 70 * series, colour, jdk);
        for (int index = 0; index < rows.size(); index++) {
            int y = TOP + ROW * index + 8 * series;
            rows.get(index).ratio(figures).ifPresent(ratio -> {
                double error = Double.isNaN(ratio.error()) ? 0 : ratio.error();
                add(
                        "<path d='M%.1f %dH%.1f' stroke='%s'/>",
                        x(ratio.mean() - error), y, x(ratio.mean() + error), colour);
                add("<circle cx='%.1f' cy='%d' r='3.5' fill='%s'/>", x(ratio.mean()), y, colour);
            });
        }
    }

    private static double x(double ratio) {
        return Math.min(WIDTH - 5, PARITY_AT + DECADE * Math.log10(Math.max(LEAST, ratio)));
    }

    @FormatMethod
    private void add(String format, Object... arguments) {
        svg.append(String.format(Locale.ROOT, format, arguments)).append('\n');
    }
}
