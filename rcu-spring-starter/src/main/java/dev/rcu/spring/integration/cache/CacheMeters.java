package dev.rcu.spring.integration.cache;

import dev.rcu.spring.build.Client;
import dev.rcu.spring.graph.NotKept;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.search.Search;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/**
 * Has Boot's registrar bind the {@code cache.*} meters to each new manager's caches. It goes by names, since the registrar's
 * package differs between Boot 3 and 4. If it is not found, the result names the bean that bound the first meters.
 */
public final class CacheMeters implements Client<CacheManager>, NotKept {

    private static final String REGISTRAR = "cacheMetricsRegistrar";
    private static final String SUFFIX = "cacheManager";
    private static final String TAG = "cache.manager";

    private final BeanFactory beanFactory;

    public CacheMeters(BeanFactory beanFactory) {
        this.beanFactory = beanFactory;
    }

    @Override
    public Class<CacheManager> type() {
        return CacheManager.class;
    }

    @Override
    public void moveOver(String beanName, CacheManager previous, CacheManager next) {
        binding().ifPresent(bind -> {
            Tag manager = Tag.of(TAG, tagOf(beanName));
            MeterRegistry registry = beanFactory.getBean(MeterRegistry.class);
            Search.in(registry).tags(List.of(manager)).meters().forEach(registry::remove);
            List.copyOf(next.getCacheNames()).stream()
                    .map(next::getCache)
                    .filter(Objects::nonNull)
                    .forEach(cache -> ReflectionUtils.invokeMethod(
                            bind, beanFactory.getBean(REGISTRAR), cache, new Tag[] {manager}));
        });
    }

    private Optional<Method> binding() {
        return Optional.ofNullable(beanFactory.containsBean(REGISTRAR) ? beanFactory.getType(REGISTRAR) : null)
                .map(type -> ClassUtils.getMethodIfAvailable(type, "bindCacheToRegistry", Cache.class, Tag[].class));
    }

    /** As Boot shortens it. */
    private static String tagOf(String beanName) {
        return beanName.length() > SUFFIX.length() && StringUtils.endsWithIgnoreCase(beanName, SUFFIX)
                ? beanName.substring(0, beanName.length() - SUFFIX.length())
                : beanName;
    }

    @Override
    public boolean isRidOf(Object bean, String key) {
        return bean.getClass()
                        .getName()
                        .matches("org\\.springframework\\.boot\\..*\\.CacheMetricsRegistrar(Configuration)?")
                && binding().isPresent();
    }
}
