package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class TypeStablePoolTest {

    private final AtomicInteger made = new AtomicInteger();
    private final TypeStablePool<Key, AtomicInteger> pool = new TypeStablePool<>(2, () -> {
        made.incrementAndGet();
        return new AtomicInteger();
    });

    /** Runs something in the middle of a look-up, when it is first compared. */
    record Key(int id, Queue<Runnable> onComparison) {
        Key(int id, Runnable... onComparison) {
            this(id, new ArrayDeque<>(List.of(onComparison)));
        }

        @Override
        public boolean equals(Object other) {
            Optional.ofNullable(onComparison.poll()).ifPresent(Runnable::run);
            return other instanceof Key key && key.id == id;
        }

        @Override
        public int hashCode() {
            return id;
        }
    }

    private boolean insert(int id) {
        return pool.insert(new Key(id), object -> object.set(id));
    }

    private Runnable reuse(int from, int to) {
        return () -> {
            pool.remove(new Key(from));
            insert(to);
        };
    }

    @Test
    void anObjectIsReusedAtOnceButNotUnderALease() {
        insert(1);
        assertThat(insert(1)).isFalse();
        reuse(1, 2).run();
        assertThat(made).hasValue(1);

        TypeStablePool.Lease<AtomicInteger> lease = pool.lookUp(new Key(2));
        reuse(2, 3).run();
        assertThat(lease.get()).hasValue(2);
        lease.close();
        lease.close();
        assertThatIllegalStateException().isThrownBy(lease::get);

        List<Integer> trimmed = new ArrayList<>();
        pool.trim(object -> trimmed.add(object.get()));
        assertThat(trimmed).containsExactly(2);
    }

    @Test
    void aLookUpRejectsAnObjectThatTookAnotherKeyUnderIt() {
        insert(2);
        assertThat(pool.lookUp(new Key(2, reuse(2, 4)))).isNull();
    }

    @Test
    void aLookUpThatIsCarriedIntoAnotherBucketStartsAgain() {
        insert(2);
        insert(4);
        assertThat(pool.lookUp(new Key(2, reuse(4, 1))).get()).hasValue(2);
    }

    @Test
    void aFailedInitializerPublishesNothingAndLosesNoObject() {
        assertThatThrownBy(() -> pool.insert(new Key(1), object -> insert(2))).hasMessageContaining("initializer");
        assertThat(pool.lookUp(new Key(1))).isNull();
        insert(1);
        assertThat(made).hasValue(1);
    }
}
