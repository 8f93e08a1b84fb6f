package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import junit.framework.TestResult;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RcuHashMapTest {

    private final RcuDomain rcu = RcuDomain.create("map");

    @Test
    void passesGuavasConcurrentMapSuite() {
        TestStringMapGenerator generator = new TestStringMapGenerator() {
            @Override
            protected Map<String, String> create(Map.Entry<String, String>[] entries) {
                Map<String, String> map = new RcuHashMap<>(rcu, value -> {});
                Stream.of(entries).forEach(entry -> map.put(entry.getKey(), entry.getValue()));
                return map;
            }
        };
        TestResult result = new TestResult();
        ConcurrentMapTestSuiteBuilder.using(generator)
                .named("RcuHashMap")
                .withFeatures(
                        MapFeature.GENERAL_PURPOSE, CollectionFeature.SUPPORTS_ITERATOR_REMOVE, CollectionSize.ANY)
                .createTestSuite()
                .run(result);

        assertThat(Collections.list(result.failures())).isEmpty();
        assertThat(Collections.list(result.errors())).isEmpty();
        assertThat(result.runCount()).isGreaterThan(900);
    }

    @Property(seed = "8", tries = 50)
    void everyValueIsEitherInTheMapOrDisposedOfOnce(@ForAll long seed) {
        Random random = new Random(seed);
        Queue<Integer> disposed = new ConcurrentLinkedQueue<>();
        Map<Integer, Integer> map = new RcuHashMap<>(rcu, disposed::add);
        Map<Integer, Integer> model = new HashMap<>();
        List<Integer> dropped = new ArrayList<>();
        for (int value = 0; value < 600; value++) {
            int key = random.nextInt(100) << (random.nextInt(3) * 8);
            boolean adding = random.nextInt(600) > value;
            Integer old = adding ? model.put(key, value) : model.remove(key);
            assertThat(adding ? map.put(key, value) : map.remove(key)).isEqualTo(old);
            Optional.ofNullable(old).ifPresent(dropped::add);
        }
        rcu.barrier();

        assertThat(map).isEqualTo(model);
        assertThat(disposed).containsExactlyElementsOf(dropped);
    }

    @Test
    void lookUpsStayRightWhileItGrowsAndShrinks() {
        Map<Integer, Integer> map = new RcuHashMap<>(RcuDomain.create("resizing"), value -> {});
        IntStream.range(0, 8).forEach(key -> map.put(-1 - key * 1000, key));
        CompletableFuture<Void> resizer = Domains.onNewThread(() -> {
            for (int round = 0; round < 300; round++) {
                IntStream.range(0, 1000).forEach(key -> map.put(key, key));
                IntStream.range(0, 1000).forEach(map::remove);
            }
        });
        long wrong = 0;
        for (int i = 0; !resizer.isDone(); i++) {
            wrong += Objects.equals(map.get(-1 - (i & 7) * 1000), i & 7) ? 0 : 1;
        }
        resizer.join();
        assertThat(wrong).isZero();
    }

    @Test
    void aLookUpDoesNotWaitForAnUpdaterAndAnUpdaterCannotReenter() {
        Map<String, String> map = new RcuHashMap<>(rcu, value -> {});
        map.put("key", "old");
        map.compute("key", (key, old) -> {
            assertThat(CompletableFuture.supplyAsync(() -> map.get(key)))
                    .succeedsWithin(Domains.PATIENCE)
                    .isEqualTo("old");
            assertThatIllegalStateException().isThrownBy(() -> map.remove(key));
            return "new";
        });
        assertThat(map).containsEntry("key", "new");
    }
}
