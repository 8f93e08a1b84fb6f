package dev.rcu.spring.integration.cache;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.build.Client;
import dev.rcu.spring.graph.NotKept;
import dev.rcu.spring.publish.Generations;
import java.lang.reflect.Method;
import java.util.List;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Checks a new cache manager, and keeps an eviction from being lost between it and the old one. */
public final class CacheClient implements Client<CacheManager>, NotKept {

    private static final String PROBE = "rcu-check";

    private final Generations generations;

    public CacheClient(Generations generations) {
        this.generations = generations;
    }

    @Override
    public Class<CacheManager> type() {
        return CacheManager.class;
    }

    /** Most managers make a cache on first use, and only then find that its settings do not go together. */
    @Override
    public void check(String beanName, CacheManager previous, CacheManager next) {
        List.copyOf(previous.getCacheNames()).forEach(next::getCache);
        Method remove = ClassUtils.getMethodIfAvailable(next.getClass(), "removeCache", String.class);
        if (next.getCacheNames().isEmpty() && remove != null) {
            next.getCache(PROBE);
            ReflectionUtils.makeAccessible(remove);
            ReflectionUtils.invokeMethod(remove, next, PROBE);
        }
    }

    /** A reader of an old generation evicts from the old caches, while the new ones may have loaded the same entry. */
    @Override
    public void moveOver(String beanName, CacheManager previous, CacheManager next) {
        long newest = generations.views().newestNumber();
        if (generations.open().stream().anyMatch(open -> open.number() < newest && open.readers() > 0)) {
            int index = requireNonNull(generations.bean(beanName)).index;
            generations
                    .lives()
                    .of(previous)
                    .ifPresent(life -> life.onFarewell(() -> emptyOwnStores(
                            (CacheManager) generations.views().newest().bean(index), previous)));
        }
    }

    private static void emptyOwnStores(CacheManager live, CacheManager previous) {
        for (String name : List.copyOf(previous.getCacheNames())) {
            Cache old = previous.getCache(name);
            Cache cache = live.getCache(name);
            if (old != null && cache != null && isInMemory(cache) && old.getNativeCache() != cache.getNativeCache()) {
                cache.invalidate();
            }
        }
    }

    private static boolean isInMemory(Cache cache) {
        String store = cache.getNativeCache().getClass().getName();
        return store.startsWith("java.util.") || store.startsWith("com.github.benmanes.caffeine.");
    }

    /** Boot's validator takes the properties only to word a failure of the start. */
    @Override
    public boolean isRidOf(Object bean, String key) {
        return bean.getClass().getName().matches("org\\.springframework\\.boot\\..*\\$CacheManagerValidator")
                && generations.beans().stream().anyMatch(each -> CacheManager.class.isAssignableFrom(each.type()));
    }
}
