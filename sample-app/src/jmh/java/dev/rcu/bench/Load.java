package dev.rcu.bench;

import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** What wrk reported. */
record Load(double microsPerRequest, double p99Millis, double errors) {

    private static final Pattern RATE = Pattern.compile("Requests/sec:\\s+([\\d.]+)");
    private static final Pattern P99 = Pattern.compile("\\s99%\\s+([\\d.]+)(us|ms|s)");
    private static final Pattern ERRORS = Pattern.compile("(?:responses:|connect|read|write|timeout) (\\d+)");
    private static final Map<String, Double> MILLIS = Map.of("us", 0.001, "ms", 1.0, "s", 1000.0);

    static Load parse(String report) {
        MatchResult p99 = find(P99, report);
        return new Load(
                1e6 / Double.parseDouble(find(RATE, report).group(1)),
                Double.parseDouble(p99.group(1)) * MILLIS.get(p99.group(2)),
                ERRORS.matcher(report)
                        .results()
                        .mapToInt(count -> Integer.parseInt(count.group(1)))
                        .sum());
    }

    static MatchResult find(Pattern pattern, String text) {
        return pattern.matcher(text)
                .results()
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("No " + pattern + " in:\n" + text));
    }
}
