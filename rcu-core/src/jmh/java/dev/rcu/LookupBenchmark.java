package dev.rcu;

import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The data structures inside an open section, beside the JDK's. */
@State(Scope.Thread)
public class LookupBenchmark extends Nanos {

    private static final int KEYS = 1024;
    private static final int ELEMENTS = 16;

    private final RcuDomain rcu = RcuDomain.create("bench");
    private final String[] keys = new String[KEYS];
    private final RcuHashMap<String, Integer> map = new RcuHashMap<>(rcu, (Integer value) -> {});
    private final ConcurrentHashMap<String, Integer> jdkMap = new ConcurrentHashMap<>();
    private final RcuList<Integer> list = new RcuList<>(rcu, (Integer value) -> {});
    private final CopyOnWriteArrayList<Integer> jdkList = new CopyOnWriteArrayList<>();
    private ReadSection section;
    private int next;

    @Setup
    public void fill() {
        Random random = new Random(1);
        for (int i = 0; i < KEYS; i++) {
            keys[i] = "key-" + random.nextInt();
            map.put(keys[i], i);
            jdkMap.put(keys[i], i);
        }
        for (int i = 0; i < ELEMENTS; i++) {
            list.addLast(i);
            jdkList.add(i);
        }
        section = rcu.readDetached();
    }

    @TearDown
    public void leave() {
        section.close();
    }

    @Benchmark
    public Integer map() {
        return map.get(keys[next++ & (KEYS - 1)]);
    }

    @Benchmark
    public Integer concurrentHashMap() {
        return jdkMap.get(keys[next++ & (KEYS - 1)]);
    }

    @Benchmark
    public int list() {
        return sum(list);
    }

    @Benchmark
    public int copyOnWriteArrayList() {
        return sum(jdkList);
    }

    private static int sum(Iterable<Integer> elements) {
        int sum = 0;
        for (int element : elements) {
            sum += element;
        }
        return sum;
    }
}
