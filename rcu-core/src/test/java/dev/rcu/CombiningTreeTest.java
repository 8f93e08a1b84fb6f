package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class CombiningTreeTest {

    @Property(seed = "2", tries = 200)
    void aRecheckAsksExactlyTheRemainingHoldouts(
            @ForAll @IntRange(min = 2, max = 64) int fanout,
            @ForAll @IntRange(max = 5000) int size,
            @ForAll long seed) {
        Random random = new Random(seed);
        CombiningTree tree = new CombiningTree(fanout, size);
        BitSet remaining = new BitSet();
        remaining.set(0, size);
        boolean finished;
        do {
            BitSet expected = (BitSet) remaining.clone();
            BitSet asked = new BitSet();
            finished = tree.recheck(holdout -> {
                asked.set(holdout);
                remaining.set(holdout, random.nextInt(3) == 0);
                return !remaining.get(holdout);
            });
            assertThat(asked).isEqualTo(expected);
            assertThat(finished).isEqualTo(remaining.isEmpty());
        } while (!finished);
    }
}
