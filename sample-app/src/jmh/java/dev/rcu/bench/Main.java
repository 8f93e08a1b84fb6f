package dev.rcu.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;

/** Runs the steps that its arguments name: {@code service} measures, {@code trial} only a trial, and {@code report} draws. */
public final class Main {

    static final Path OUTPUT = Path.of("target/bench");

    private Main() {}

    public static void main(String[] steps) throws Exception {
        if (List.of(steps).contains("service")) {
            new ServiceBenchmark()
                    .run()
                    .write(OUTPUT.resolve("jmh-" + Runtime.version().feature() + ".csv"));
        }
        if (List.of(steps).contains("trial")) {
            new ServiceBenchmark().runTrials().write(OUTPUT.resolve("trial.csv"));
        }
        if (List.of(steps).contains("report")) {
            SortedMap<Integer, Figures> byJdk = Figures.readAll(Path.of(".."));
            String table = Table.of(Comparison.all(), byJdk);
            Files.writeString(OUTPUT.resolve("performance.md"), table);
            Files.writeString(OUTPUT.resolve("performance.svg"), Plot.of(Comparison.all(), byJdk));
            System.out.println(table);
        }
    }
}
