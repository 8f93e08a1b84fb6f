package dev.rcu.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;

/** Runs the steps that its arguments name: {@code service} and {@code trial} measure, and {@code report} draws. */
public final class Main {

    static final Path OUTPUT = Path.of("target/bench");

    private Main() {}

    public static void main(String[] steps) throws Exception {
        if (List.of(steps).contains("service")) {
            new ServiceBenchmark().run().write(resultsOf("service"));
        }
        if (List.of(steps).contains("trial")) {
            new ServiceBenchmark().runTrials().write(resultsOf("trial"));
        }
        if (List.of(steps).contains("report")) {
            SortedMap<Integer, Figures> byJdk = Figures.readAll(Path.of(".."));
            List<List<Comparison>> tables = Comparison.tables();
            StringBuilder text = new StringBuilder();
            byJdk.forEach((jdk, figures) -> {
                text.append("# JDK " + jdk + "\n\n");
                tables.forEach(rows -> text.append(Table.of(rows, figures)).append('\n'));
            });
            Files.writeString(OUTPUT.resolve("performance.md"), text);
            Files.writeString(OUTPUT.resolve("performance.svg"), Plot.of(tables.get(0), byJdk));
            System.out.println(text);
        }
    }

    private static Path resultsOf(String step) {
        return OUTPUT.resolve(step + "-" + Runtime.version().feature() + ".csv");
    }
}
