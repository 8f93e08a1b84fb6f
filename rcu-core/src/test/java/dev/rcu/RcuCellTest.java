package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RcuCellTest {

    private final RcuCell<Integer> cell = RcuDomain.create("test").cell(0);

    @Test
    void swapAndUpdateReturnTheOldValue() {
        assertThat(cell.swap(5)).isZero();
        assertThat(cell.update(old -> old + 1)).isEqualTo(5);
        assertThat(cell.get()).isEqualTo(6);
    }

    @Test
    void compareAndSetGoesByIdentity() {
        List<Integer> first = new ArrayList<>();
        RcuCell<List<Integer>> lists = RcuDomain.create("test").cell(first);

        assertThat(lists.compareAndSet(new ArrayList<>(), List.of(1))).isFalse();
        assertThat(lists.get()).isSameAs(first);
        assertThat(lists.compareAndSet(first, List.of(2))).isTrue();
        assertThat(lists.get()).containsExactly(2);
    }

    @Test
    void concurrentUpdatesRunOnceEachAndNoneIsLost() {
        AtomicInteger runs = new AtomicInteger();
        Runnable updater = () -> IntStream.range(0, 5_000)
                .forEach(i -> cell.update(old -> {
                    runs.incrementAndGet();
                    Thread.yield();
                    return old + 1;
                }));
        Stream.of(Domains.onNewThread(updater), Domains.onNewThread(updater)).forEach(CompletableFuture::join);

        assertThat(cell.get()).isEqualTo(10_000);
        assertThat(runs).hasValue(10_000);
    }

    @Test
    void anUpdateFromInsideAnUpdateIsRefusedAndChangesNothing() {
        assertThatIllegalStateException().isThrownBy(() -> cell.update(old -> cell.swap(7)));
        assertThat(cell.get()).isZero();
    }
}
