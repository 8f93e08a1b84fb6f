package dev.rcu;

import static dev.rcu.Domains.A_WHILE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What all the data structures promise about an element that leaves them. */
class DisposalTest {

    private final List<String> disposed = new CopyOnWriteArrayList<>();
    private final RcuDomain rcu = RcuDomain.builder("disposal").callbackLimit(1).build();

    /** A structure that holds "old", a way to drop that, and a way to see whether it is still there. */
    record Subject(Runnable drop, BooleanSupplier holdsOld) {}

    enum Way {
        LIST_REMOVE,
        LIST_REPLACE,
        MAP_REMOVE,
        MAP_PUT,
        MAP_CLEAR,
        ARRAY_SET,
        ARRAY_SHRINK
    }

    private Subject subject(Way way) {
        RcuList<String> list = new RcuList<>(rcu, disposed::add);
        RcuList.Entry<String> entry = list.addLast("old");
        BooleanSupplier inList = () -> list.find("old"::equals) != null;
        RcuHashMap<Integer, String> map = new RcuHashMap<>(rcu, disposed::add);
        map.put(1, "old");
        BooleanSupplier inMap = () -> map.containsValue("old");
        RcuArray<String> array = new RcuArray<>(rcu, 2, disposed::add);
        array.set(1, "old");
        BooleanSupplier inArray = () -> "old".equals(array.get(1));
        return switch (way) {
            case LIST_REMOVE -> new Subject(entry::remove, inList);
            case LIST_REPLACE -> new Subject(() -> entry.replace("new"), inList);
            case MAP_REMOVE -> new Subject(() -> map.remove(1), inMap);
            case MAP_PUT -> new Subject(() -> map.put(1, "new"), inMap);
            case MAP_CLEAR -> new Subject(map::clear, inMap);
            case ARRAY_SET -> new Subject(() -> array.set(1, null), inArray);
            case ARRAY_SHRINK -> new Subject(() -> array.resize(1), inArray);
        };
    }

    @ParameterizedTest
    @EnumSource
    void itIsDisposedOfOnceAfterItsLastReader(Way way) throws InterruptedException {
        Subject subject = subject(way);
        try (Actor reader = Actor.reading(rcu)) {
            subject.drop().run();
            assertThat(subject.holdsOld().getAsBoolean()).isFalse();
            assertThat(rcu.barrier(A_WHILE)).isFalse();
            assertThat(disposed).isEmpty();
        }
        rcu.barrier();
        assertThat(disposed).containsExactly("old");
    }

    @ParameterizedTest
    @EnumSource
    void aRefusalLeavesItWhereItWas(Way way) {
        Subject subject = subject(way);
        try (Actor reader = Actor.reading(rcu)) {
            rcu.call(() -> {});
            assertThatThrownBy(subject.drop()::run).isInstanceOf(RejectedExecutionException.class);
        }
        assertThat(subject.holdsOld().getAsBoolean()).isTrue();
    }

    @Test
    void aCountedValueOutlivesItsSectionAndCannotBeRevived() throws InterruptedException {
        RcuCell<RefCounted<String>> cell = rcu.cell(new RefCounted<>(rcu, "old", disposed::add));
        RefCounted<String> kept;
        try (ReadSection section = rcu.read()) {
            kept = cell.get();
            assertThat(kept.tryAcquire()).isTrue();
        }
        cell.swap(null).release();
        rcu.barrier();
        assertThat(disposed).isEmpty();

        try (Actor uncounted = Actor.reading(rcu)) {
            kept.release();
            assertThat(kept.tryAcquire()).isFalse();
            assertThat(rcu.barrier(A_WHILE)).isFalse();
        }
        rcu.barrier();
        assertThat(disposed).containsExactly("old");
        assertThatIllegalStateException().isThrownBy(kept::release);
    }

    @Test
    void aLastReferenceThatGoesAfterTheDomainHasClosedIsNotLost() {
        RefCounted<String> counted = new RefCounted<>(rcu, "old", disposed::add);
        rcu.close();
        counted.release();

        Domains.eventually(() -> assertThat(disposed).containsExactly("old"));
    }
}
