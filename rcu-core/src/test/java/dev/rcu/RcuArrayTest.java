package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RcuArrayTest {

    private final RcuArray<Integer> array = new RcuArray<>(RcuDomain.create("array"), 2, element -> {});

    @Test
    void aPlaceThatDoesNotExistReadsAsEmptyButCannotBeSet() {
        assertThat(array.get(2)).isNull();
        assertThat(array.get(-1)).isNull();
        assertThatThrownBy(() -> array.set(2, 1)).isInstanceOf(IndexOutOfBoundsException.class);
        assertThatIllegalArgumentException().isThrownBy(() -> array.resize(-1));
    }

    @Test
    void aResizeLosesNoConcurrentUpdate() {
        CompletableFuture<Void> resizer =
                Domains.onNewThread(() -> IntStream.range(0, 20_000).forEach(i -> array.resize(2 + i % 500)));
        for (int value = 0; !resizer.isDone(); value++) {
            array.set(0, value);
            Thread.yield();
            assertThat(array.get(0)).isEqualTo(value);
        }
        assertThat(array.length()).isEqualTo(501);
    }
}
