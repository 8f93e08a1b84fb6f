package dev.rcu.spring.callback;

import static dev.rcu.spring.App.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Gate;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.RcuProtected;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCache;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.support.SimpleCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** A cache answers only with what the live instances would. */
class CachedResultsTest extends AppTest {

    @Test
    void cachedResultsAreTheLiveInstancesAlone() {
        app.yaml("name: a").start(Journal.class, Caching.class, Lookup.class);
        Lookup lookup = app.bean(Lookup.class);
        assertThat(lookup.find(1)).isEqualTo("a1");

        app.yaml("name: trial").config().check();
        assertThat(app.bean(Journal.class).entries()).contains("checked trial0");
        assertThat(lookup.find(0)).isEqualTo("a0");

        try (ReadSection old = app.config().read()) {
            assertThat(app.apply("name: b").warnings()).isEmpty();
            assertThat(lookup.find(2)).isEqualTo("a2");
            assertThat(CompletableFuture.supplyAsync(() -> lookup.find(1) + lookup.find(2) + lookup.find(2)))
                    .succeedsWithin(PATIENCE)
                    .isEqualTo("b1b2b2");
            assertThat(lookup.find(1)).isEqualTo("a1");
        }
        assertThat(app.bean(Journal.class).entries("computed b2")).hasSize(1);
    }

    @Test
    void anOrdinaryBeansCacheFollowsTheProtectedBeanBehindIt() {
        app.yaml("name: a")
                .start(Journal.class, FrontCaching.class, Back.class, Middle.class, Front.class, Apart.class);
        Front front = app.bean(Front.class);
        assertThat(front.find(1) + app.bean(Apart.class).find(1)).isEqualTo("a1apart");

        app.yaml("name: trial").config().check();
        assertThat(app.bean(Journal.class).entries()).contains("checked trial0");
        assertThat(front.find(0)).isEqualTo("a0");

        assertThat(app.apply("name: b").warnings()).isEmpty();
        assertThat(front.find(1) + front.find(1) + app.bean(Apart.class).find(1))
                .isEqualTo("b1b1apart");
        assertThat(app.bean(Journal.class).entries("computed b1")).hasSize(1);
        assertThat(app.bean(Journal.class).entries("apart")).hasSize(1);
    }

    @Test
    void aResultThatIsStoredAfterTheReloadGoesWithItsGeneration() {
        app.yaml("name: a").start(Journal.class, Gate.class, Caching.class, SlowLookup.class);
        Lookup lookup = app.bean(Lookup.class);
        CompletableFuture<String> late = CompletableFuture.supplyAsync(() -> lookup.find(7));
        app.bean(Gate.class).awaitArrival();

        app.apply("name: b");
        app.bean(Gate.class).openForGood();

        assertThat(late).succeedsWithin(PATIENCE).isEqualTo("a7");
        app.awaitDrained();
        assertThat(lookup.find(7)).isEqualTo("b7");
    }

    @Test
    void aCacheThatFailsToEmptyIsLoggedAndPassedOverAndTheOthersAreEmptied() {
        app.yaml("name: a").start(Journal.class, StuckCaching.class, Thrice.class);
        Thrice thrice = app.bean(Thrice.class);
        assertThat(thrice.find(1)).isEqualTo("a1");

        app.apply("name: b");

        assertThat(thrice.find(1)).isEqualTo("b1");
        assertThat(app.bean(CacheManager.class).getCache("sound").get(1)).isNull();
        assertThat(app.log())
                .contains("Emptying cache 'stuck' failed", "Emptying cache 'jammed' failed")
                .doesNotContain("swordfish");
    }

    @RcuProtected
    static class Thrice extends Named {
        @Cacheable({"stuck", "sound", "jammed"})
        public String find(int key) {
            return name + key;
        }
    }

    @EnableCaching
    @Configuration(proxyBeanMethods = false)
    static class StuckCaching {
        @Bean
        CacheManager cacheManager() {
            SimpleCacheManager manager = new SimpleCacheManager();
            manager.setCaches(List.of(stuck("stuck"), new ConcurrentMapCache("sound"), stuck("jammed")));
            return manager;
        }

        private static ConcurrentMapCache stuck(String name) {
            return new ConcurrentMapCache(name) {
                @Override
                public boolean invalidate() {
                    throw new IllegalStateException("swordfish");
                }
            };
        }
    }

    static class Named {
        @Value("${name}")
        String name;

        @Autowired
        Journal journal;
    }

    @EnableCaching
    @Configuration(proxyBeanMethods = false)
    static class Caching {
        @Bean
        CacheManager cacheManager() {
            return new ConcurrentMapCacheManager();
        }

        @Bean
        RcuCheck finds(Lookup lookup, Journal journal) {
            return () -> journal.add("checked " + lookup.find(0));
        }
    }

    @RcuProtected
    static class Lookup extends Named {
        @Cacheable("found")
        public String find(int key) {
            journal.add("computed " + name + key);
            return name + key;
        }
    }

    static class SlowLookup extends Lookup {
        @Autowired
        Gate gate;

        @Override
        public String find(int key) {
            if (key == 7) {
                gate.pass();
            }
            return super.find(key);
        }
    }

    @EnableCaching
    @Configuration(proxyBeanMethods = false)
    static class FrontCaching {
        @Bean
        CacheManager cacheManager() {
            return new ConcurrentMapCacheManager();
        }

        @Bean
        RcuCheck finds(Front front, Journal journal) {
            return () -> journal.add("checked " + front.find(0));
        }
    }

    @RcuProtected
    static class Back extends Named {
        String find(int key) {
            journal.add("computed " + name + key);
            return name + key;
        }
    }

    record Middle(RcuHolder<Back> back) {}

    static class Front {
        @Autowired
        Middle middle;

        @Cacheable("front")
        public String find(int key) {
            return middle.back().get().find(key);
        }
    }

    static class Apart {
        @Autowired
        Journal journal;

        @Cacheable("apart")
        public String find(int key) {
            journal.add("apart");
            return "apart";
        }
    }
}
