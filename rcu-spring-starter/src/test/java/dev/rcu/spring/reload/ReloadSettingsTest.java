package dev.rcu.spring.reload;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReloadSettingsTest {

    @Test
    void pollsSpreadOverTheJitterOnBothSidesOfTheInterval() {
        Duration any = Duration.ofSeconds(1);
        ReloadSettings settings = new ReloadSettings(any, 1, true, any, any, any, any, Duration.ofSeconds(100), 0.2);
        Random random = new Random(3);

        LongSummaryStatistics seconds = Stream.generate(() -> settings.nextPoll(random))
                .limit(1000)
                .mapToLong(Duration::toSeconds)
                .summaryStatistics();

        assertThat(seconds.getMin()).isEqualTo(80);
        assertThat(seconds.getMax()).isEqualTo(119);
    }
}
