package dev.rcu.sample;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

/** The dashboard and the alert rules that the manual ships. */
class MonitoringTest extends RunningSample {

    private static final Path FOLDER = Path.of("../docs/monitoring");
    private static final Pattern SERIES = Pattern.compile("\\b(rcu_\\w+)(?:\\{(outcome=\"\\w+\"))?");

    @ParameterizedTest
    @ValueSource(strings = {"alerts.yml", "dashboard.json"})
    void everySeriesIsInTheRealScrape(String name) throws Exception {
        edit("rcu.stall.timeout", "rcu.source.version: seven\nrcu.stall.timeout");
        reload();

        List<String> scrape = send("GET", "/actuator/prometheus").lines().toList();

        assertThat(SERIES.matcher(Files.readString(FOLDER.resolve(name))).results())
                .isNotEmpty()
                .allSatisfy(series -> assertThat(scrape)
                        .as(series.group())
                        .anyMatch(line -> line.matches(series.group(1) + "[{ ].*")
                                && line.contains(requireNonNullElse(series.group(2), ""))));
    }

    @Test
    @Tag("services")
    void promtoolAcceptsTheRulesAndTheQueriesAndSeesEachAlertFire(@TempDir Path folder) throws Exception {
        String queries = JsonMapper.shared().readTree(FOLDER.resolve("dashboard.json")).findValues("expr").stream()
                .map(query -> "{record: panel, expr: " + query.toString().replace("$__rate_interval", "1m") + "}")
                .collect(Collectors.joining(", ", "groups: [{name: dashboard, rules: [", "]}]"));
        Path asRules = Files.writeString(folder.resolve("queries.yml"), queries);

        promtool("check", "rules", FOLDER.resolve("alerts.yml").toString());
        promtool("check", "rules", "--lint=none", asRules.toString());
        promtool("test", "rules", "src/test/resources/alerts-test.yml");
    }

    private static void promtool(String... arguments) throws Exception {
        List<String> command =
                Stream.concat(Stream.of("promtool"), Stream.of(arguments)).toList();
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(process.waitFor()).as(output).isZero();
    }
}
