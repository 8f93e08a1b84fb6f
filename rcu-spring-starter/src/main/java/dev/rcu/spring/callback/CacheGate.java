package dev.rcu.spring.callback;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.section.ThreadViews;
import dev.rcu.spring.source.Snapshot;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.util.ObjectUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Stands in for Spring's cache interceptor on one object. A candidate goes past the caches, and so does a reader whose
 * generation they no longer belong to, unless it has an entry to evict or update.
 */
final class CacheGate implements MethodInterceptor {

    private final ThreadViews views;
    private final Entries entries;
    private final Class<?> type;
    private final CacheInterceptor cache;

    CacheGate(ThreadViews views, Entries entries, Class<?> type, CacheInterceptor cache) {
        this.views = views;
        this.entries = entries;
        this.type = type;
        this.cache = cache;
    }

    @Override
    public @Nullable Object invoke(MethodInvocation call) throws Throwable {
        // The section keeps the old instances, and so the second emptying, until the result has been stored.
        try (ReadSection section = views.read()) {
            View view = views.visible();
            Method method = call.getMethod();
            if (view instanceof Generation ? !(entries.areOf(view) || isForAnyGeneration(method)) : entries.follow) {
                views.noteHandicap();
                return call.proceed();
            }
            try {
                return cache.invoke(entries.loaders.contains(method) ? call : new Watched(call));
            } finally {
                if (!entries.areOf(view)) {
                    entries.writtenLate.set(true);
                }
            }
        }
    }

    private boolean isForAnyGeneration(Method method) {
        Collection<CacheOperation> operations = operationsOf(method);
        return !operations.stream().allMatch(CacheableOperation.class::isInstance)
                || operations.stream()
                        .map(CacheOperation::getCacheNames)
                        .allMatch(names -> !names.isEmpty() && entries.stores.containsAll(names));
    }

    List<CacheOperation> operations() {
        return operationsOf(
                Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)));
    }

    /** Those of the methods that have come up with a result of their own. */
    List<CacheOperation> operationsThatLoaded() {
        return operationsOf(entries.loaders.stream());
    }

    private List<CacheOperation> operationsOf(Stream<Method> methods) {
        return methods.flatMap(method -> operationsOf(method).stream()).toList();
    }

    private Collection<CacheOperation> operationsOf(Method method) {
        return Optional.ofNullable(cache.getCacheOperationSource())
                .map(source -> source.getCacheOperations(method, type))
                .orElse(List.of());
    }

    /** Null if a resolver picks the caches. */
    @Nullable
    List<Cache> cachesOf(CacheOperation operation, BeanFactory beanFactory) {
        if (!operation.getCacheResolver().isEmpty() || operation.getCacheNames().isEmpty()) {
            return null;
        }
        CacheManager manager = !operation.getCacheManager().isEmpty()
                ? beanFactory.getBean(operation.getCacheManager(), CacheManager.class)
                : cache.getCacheResolver() instanceof SimpleCacheResolver resolver ? resolver.getCacheManager() : null;
        return manager == null
                ? null
                : operation.getCacheNames().stream()
                        .map(manager::getCache)
                        .filter(Objects::nonNull)
                        .toList();
    }

    /** Whose results one bean's caches hold. */
    static final class Entries {

        final AtomicBoolean writtenLate = new AtomicBoolean();
        final Set<Method> loaders = ConcurrentHashMap.newKeySet();

        /** The candidates that will empty them, and have not yet. */
        final Set<Snapshot> awaited = ConcurrentHashMap.newKeySet();

        /** Whether a reload can change the results at all. */
        volatile boolean follow = true;

        /** The oldest generation that they are good for. */
        volatile long since;

        /** The names of those that are not emptied. */
        volatile Set<String> stores = Set.of();

        boolean areOf(View view) {
            return view.number() >= since && (awaited.isEmpty() || !awaited.contains(view.snapshot()));
        }
    }

    /** Notes the first result. A method that only looks up what {@code @CachePut} has stored never has one. */
    private final class Watched implements MethodInvocation {

        private final MethodInvocation call;

        Watched(MethodInvocation call) {
            this.call = call;
        }

        @Override
        public @Nullable Object proceed() throws Throwable {
            Object result = call.proceed();
            if (ObjectUtils.unwrapOptional(result) != null) {
                entries.loaders.add(call.getMethod());
            }
            return result;
        }

        @Override
        public Method getMethod() {
            return call.getMethod();
        }

        @Override
        public @Nullable Object[] getArguments() {
            return call.getArguments();
        }

        @Override
        public @Nullable Object getThis() {
            return call.getThis();
        }

        @Override
        public AccessibleObject getStaticPart() {
            return call.getStaticPart();
        }
    }
}
