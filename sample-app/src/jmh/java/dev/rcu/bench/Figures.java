package dev.rcu.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.util.ListStatistics;

/** The measurements of one run, by name. */
final class Figures {

    private static final Pattern FILE = Pattern.compile("[a-z]+-(\\d+)\\.csv");
    private static final double CONFIDENCE = 0.999;

    private final Map<String, Figure> byName = new TreeMap<>();

    /** What each module's benchmarks last wrote, on each JDK. */
    static SortedMap<Integer, Figures> readAll(Path root) throws IOException {
        SortedMap<Integer, Figures> byJdk = new TreeMap<>();
        try (Stream<Path> files = Files.walk(root, 4)) {
            for (Path file : files.filter(
                            any -> any.getParent() != null && any.getParent().endsWith(Main.OUTPUT))
                    .toList()) {
                Matcher name = FILE.matcher(file.getFileName().toString());
                if (name.matches()) {
                    Figures figures = byJdk.computeIfAbsent(Integer.valueOf(name.group(1)), jdk -> new Figures());
                    Files.readAllLines(file).stream().skip(1).forEach(figures::parse);
                }
            }
        }
        return byJdk;
    }

    /** JMH's columns: name, mode, threads, samples, score, error, unit, and then the parameters. */
    private void parse(String line) {
        List<String> columns = List.of(line.replace("\"", "").split(",", -1));
        String parameters = String.join("", columns.subList(7, columns.size()));
        String name = columns.get(0).replaceFirst("^[a-z.]*", "").replace("Benchmark", "");
        byName.put(
                parameters.isEmpty() ? name : name + "/" + parameters,
                new Figure(Double.parseDouble(columns.get(4)), Double.parseDouble(columns.get(5))));
    }

    void add(String name, List<Double> samples) {
        byName.put(name, Figure.of(samples.stream().mapToDouble(Double::doubleValue)));
    }

    /** For samples that were taken in turns. What slowed both of a pair then adds nothing to the error of their ratio. */
    void addPairs(String name, List<Double> samples, String peerName, List<Double> peers) {
        double peerMean =
                peers.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
        double ratio =
                samples.stream().mapToDouble(Double::doubleValue).average().orElseThrow() / peerMean;
        Figure residuals =
                Figure.of(IntStream.range(0, samples.size()).mapToDouble(i -> samples.get(i) - ratio * peers.get(i)));
        byName.put(name + " over " + peerName, new Figure(ratio, residuals.error / peerMean));
    }

    Optional<Figure> ratioOfPairs(String name, String peerName) {
        return get(name + " over " + peerName);
    }

    void write(Path file) throws IOException {
        List<String> lines = new ArrayList<>(List.of("Benchmark,Mode,Threads,Samples,Score,Error,Unit"));
        byName.forEach((name, figure) -> lines.add(name + ",,,," + figure.mean + "," + figure.error + ","));
        Files.write(file, lines);
    }

    Optional<Figure> get(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    /** @param error half the confidence interval, or NaN for a single sample */
    record Figure(double mean, double error) {

        static Figure of(DoubleStream samples) {
            ListStatistics statistics = new ListStatistics(samples.toArray());
            return new Figure(statistics.getMean(), statistics.getMeanErrorAt(CONFIDENCE));
        }

        Figure times(double factor) {
            return new Figure(mean * factor, error * factor);
        }

        /** Takes the two errors to be independent. */
        Figure over(Figure divisor) {
            double ratio = mean / divisor.mean;
            return new Figure(ratio, ratio * Math.hypot(error / mean, divisor.error / divisor.mean));
        }

        @Override
        public String toString() {
            String format = mean >= 100 || mean == Math.rint(mean) ? "%,.0f" : mean >= 10 ? "%.1f" : "%.2f";
            return Double.isNaN(error) || error == 0
                    ? String.format(Locale.ROOT, format, mean)
                    : String.format(Locale.ROOT, format + " ± " + format, mean, error);
        }
    }
}
