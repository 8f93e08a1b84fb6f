package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.junit.jupiter.api.Test;

class BuilderTest {

    @Test
    void optionsOutOfRangeAreRefusedWithTheirRange() {
        RcuDomain.Builder builder = RcuDomain.builder("test");
        assertThatIllegalArgumentException().isThrownBy(() -> builder.fanout(1)).withMessageContaining("2 to 64");
        assertThatIllegalArgumentException().isThrownBy(() -> builder.fanout(65));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.callbackThreads(0));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.batchLimit(0));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.callbackLimit(0));
        assertThatIllegalArgumentException().isThrownBy(() -> builder.stallTimeout(Duration.ZERO));
        assertThatIllegalArgumentException().isThrownBy(() -> RcuDomain.builder(" "));
        assertThatIllegalArgumentException().isThrownBy(() -> RcuDomain.builder("two\nlines"));
    }

    @Test
    void anEnormousTimeoutMeansNever() throws InterruptedException {
        Duration forever = ChronoUnit.FOREVER.getDuration();
        try (RcuDomain rcu = RcuDomain.builder("test").stallTimeout(forever).build()) {
            assertThat(rcu.synchronize(forever)).isTrue();
            assertThat(rcu.stalls()).isEmpty();
        }
    }
}
