package dev.rcu;

import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jetbrains.lincheck.datastructures.BooleanGen;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Lincheck explores interleavings, and fails on a result that no order of the operations could give. */
@Tag("stress")
class LinearizabilityTest {

    private static final RcuDomain RCU = RcuDomain.create("lincheck");

    /** The model checker must own every thread, so no callback is queued. */
    private static final Disposal<Integer> NONE = new Disposal<>() {
        @Override
        public void admit() {}

        @Override
        public void dispose(Integer removed) {}
    };

    @ParameterizedTest
    @ValueSource(classes = {MapOperations.class, ListOperations.class})
    void operationsAreLinearizable(Class<?> operations) {
        new ModelCheckingOptions()
                .iterations(40)
                .invocationsPerIteration(250)
                .threads(2)
                .actorsBefore(2)
                .actorsPerThread(3)
                .actorsAfter(2)
                // It touches nothing that is shared, and the checker takes its depth for a livelock.
                .addGuarantee(ManagedStrategyGuaranteeKt.forClasses(HeadroomLock.class.getName())
                        .methods("requireHeadroom")
                        .ignore())
                .check(operations);
    }

    /** The table starts with two buckets, so these few keys make it resize. */
    @Param(name = "key", gen = IntGen.class, conf = "1:5")
    public static class MapOperations {
        private final RcuHashMap<Integer, Integer> map = new RcuHashMap<>(RCU, NONE);

        @Operation
        public Integer get(@Param(name = "key") int key) {
            return map.get(key);
        }

        @Operation
        public Integer put(@Param(name = "key") int key, @Param(name = "key") int value) {
            return map.put(key, value);
        }

        @Operation
        public Integer putIfAbsent(@Param(name = "key") int key, @Param(name = "key") int value) {
            return map.putIfAbsent(key, value);
        }

        @Operation
        public Integer remove(@Param(name = "key") int key) {
            return map.remove(key);
        }

        @Operation
        public Integer increment(@Param(name = "key") int key) {
            return map.merge(key, 1, Integer::sum);
        }
    }

    /** A list of distinct keys, each with a version that a replacement raises. */
    @Param(name = "key", gen = IntGen.class, conf = "0:2")
    public static class ListOperations {
        private static final int KEYS = 3;

        private final RcuList<Integer> list = new RcuList<>(RCU, NONE);

        public ListOperations() {
            IntStream.range(0, KEYS).forEach(list::addLast);
        }

        private RcuList.Entry<Integer> entry(int key) {
            return list.find(element -> element % KEYS == key);
        }

        @Operation
        public Integer version(@Param(name = "key") int key) {
            RcuList.Entry<Integer> entry = entry(key);
            return entry == null ? null : entry.value() / KEYS;
        }

        /** The monitor only keeps the keys distinct; no other operation takes it. */
        @Operation
        public synchronized boolean add(@Param(name = "key") int key, @Param(gen = BooleanGen.class) boolean first) {
            return entry(key) == null && (first ? list.addFirst(key) : list.addLast(key)) != null;
        }

        @Operation
        public boolean remove(@Param(name = "key") int key) {
            return retry(key, RcuList.Entry::remove);
        }

        @Operation
        public boolean replace(@Param(name = "key") int key) {
            return retry(key, entry -> entry.replace(entry.value() + KEYS) != null);
        }

        private boolean retry(int key, Predicate<RcuList.Entry<Integer>> attempt) {
            for (RcuList.Entry<Integer> entry = entry(key); entry != null; entry = entry(key)) {
                if (attempt.test(entry)) {
                    return true;
                }
            }
            return false;
        }
    }
}
