package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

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

    @Test
    void aPollAsksOneHoldoutHoweverManyRemain() {
        CombiningTree tree = new CombiningTree(16, 100_000);
        List<Integer> asked = new ArrayList<>();

        assertThat(tree.isCleared(holdout -> holdout < 500)).isFalse();
        assertThat(tree.isCleared(holdout -> !asked.add(holdout))).isFalse();

        assertThat(asked).containsExactly(500);
        assertThat(tree.isCleared(holdout -> holdout != 99_999)).isFalse();
        assertThat(tree.isCleared(holdout -> true)).isTrue();
    }
}
