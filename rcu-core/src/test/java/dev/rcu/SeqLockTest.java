package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SeqLockTest {

    private final SeqLock lock = new SeqLock();
    private int left;
    private int right;

    private void writeBoth(int value) {
        Domains.onNewThread(() -> lock.write(() -> {
                    left = value;
                    right = value;
                }))
                .join();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReadThatAWriteOverlapsIsRepeatedWhetherItReturnedOrThrew(boolean throwsWhenTorn) {
        List<Integer> pair = lock.read(() -> {
            int first = left;
            if (first == 0) {
                writeBoth(1);
            }
            if (throwsWhenTorn && first != right) {
                throw new IllegalStateException("torn");
            }
            return List.of(first, right);
        });
        assertThat(pair).containsExactly(1, 1);
    }

    @Test
    void nobodyButTheWriterSeesAHalfDoneWrite() {
        List<CompletableFuture<Integer>> difference = new ArrayList<>();
        lock.write(() -> {
            lock.write(() -> left = 1);
            assertThat(lock.<Integer>read(() -> left - right)).isOne();
            difference.add(CompletableFuture.supplyAsync(() -> lock.read(() -> left - right)));
            Domains.assertStillWaiting(difference.get(0));
            right = 1;
        });
        assertThat(difference.get(0).join()).isZero();
    }

    @Test
    void aFailureOnConsistentValuesIsTheCallers() {
        assertThatThrownBy(() -> lock.read(() -> 1 / left)).isInstanceOf(ArithmeticException.class);
    }
}
