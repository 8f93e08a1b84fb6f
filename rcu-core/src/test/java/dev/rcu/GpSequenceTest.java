package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class GpSequenceTest {

    @Provide
    Arbitrary<Long> starts() {
        return Arbitraries.oneOf(
                Arbitraries.longs(),
                Arbitraries.longs().between(Long.MAX_VALUE - 20, Long.MAX_VALUE),
                Arbitraries.longs().between(-20, 20));
    }

    @Property(seed = "1", tries = 300)
    void aTargetIsReachedByExactlyOneFullGracePeriod(@ForAll("starts") long start, @ForAll boolean duringAnother) {
        GpSequence sequence = GpSequence.startingAt(start, false);
        if (duringAnother) {
            sequence.begin();
        }
        long target = sequence.target();
        if (duringAnother) {
            sequence.end();
        }
        assertThat(GpSequence.reached(sequence.get(), target)).isFalse();
        sequence.begin();
        assertThat(GpSequence.inProgress(sequence.get())).isTrue();
        assertThat(GpSequence.reached(sequence.get(), target)).isFalse();
        sequence.end();
        assertThat(sequence.get()).isEqualTo(target);
        assertThat(GpSequence.reached(target + 400, target)).isTrue();
    }
}
