package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlightEventsTest {

    @Test
    void aRecordingHasGracePeriodsBatchesAndStalls(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("recording.jfr");
        Reports reports = new Reports();
        try (Recording recording = new Recording()) {
            recording.start();
            try (RcuDomain rcu = RcuDomain.builder("recorded")
                            .stallTimeout(Duration.ofMillis(20))
                            .listener(reports)
                            .build();
                    ReadSection section = rcu.readDetached(() -> "slow work")) {
                rcu.call(() -> {});
                // On a busy machine the first report may be about the executor.
                Domains.eventually(() -> assertThat(reports.stalls)
                        .anyMatch(stall -> stall.toString().contains("slow work")));
            }
            recording.dump(file);
        }

        Map<String, RecordedEvent> events = RecordingFile.readAllEvents(file).stream()
                .filter(event -> event.hasField("domain") && "recorded".equals(event.getString("domain")))
                .filter(event ->
                        !event.hasField("report") || !event.getString("report").contains("executor"))
                .collect(Collectors.toMap(
                        event -> event.getEventType().getName(), event -> event, (first, later) -> first));
        assertThat(events.get("dev.rcu.GracePeriod").getInt("readers")).isOne();
        assertThat(events.get("dev.rcu.GracePeriod").getDuration()).isPositive();
        assertThat(events.get("dev.rcu.CallbackBatch").getInt("callbacks")).isOne();
        assertThat(events.get("dev.rcu.Stall").getString("report")).contains("slow work");
    }
}
