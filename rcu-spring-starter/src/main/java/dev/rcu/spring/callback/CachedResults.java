package dev.rcu.spring.callback;

import dev.rcu.ReadSection;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Preparer;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.core.Ordered;
import org.springframework.util.ReflectionUtils;

/**
 * Keeps caches to the live instances: those of a protected bean, and of the application's beans that call one. They are
 * emptied when such an instance is replaced. A candidate goes past them, and so does a reader of a replaced instance, unless
 * it has an entry to evict or update.
 */
public final class CachedResults implements SmartInitializingSingleton, Preparer, Callback, Ordered {

    private static final long[] NOBODY = {};

    private final Generations generations;
    private final ConfigurableListableBeanFactory beanFactory;
    private final Map<String, Results> byBean = new ConcurrentHashMap<>();

    public CachedResults(Generations generations, ConfigurableListableBeanFactory beanFactory) {
        this.generations = generations;
        this.beanFactory = beanFactory;
    }

    @Override
    public void afterSingletonsInstantiated() {
        if (generations.protectsAnything()) {
            for (ProtectedBean bean : generations.beans()) {
                prepare(bean.name(), bean.instance(), bean.instance());
            }
            for (String name : beanFactory.getSingletonNames()) {
                if (beanFactory.containsSingleton(name)) {
                    install(name, beanFactory.getSingleton(name));
                }
            }
            byBean.values()
                    .forEach(results -> results.passTo(generations.views().newest()));
        }
    }

    /** Before any other bean can call it. */
    @Override
    public void prepare(String beanName, Object previous, Object next) {
        if (!generations.lives().isAnotherBean(next)) {
            install(beanName, next);
        }
    }

    private void install(String name, @Nullable Object bean) {
        if (bean instanceof Advised advised && !advised.isFrozen()) {
            for (Advisor advisor : advised.getAdvisors()) {
                if (advisor instanceof PointcutAdvisor cached && cached.getAdvice() instanceof CacheInterceptor cache) {
                    Results results = byBean.computeIfAbsent(name, key -> new Results(inputsOf(key)));
                    if (results.inputs.length > 0) {
                        Gate gate = new Gate(results, AopUtils.getTargetClass(bean), cache);
                        advised.replaceAdvisor(advisor, new DefaultPointcutAdvisor(cached.getPointcut(), gate));
                    }
                }
            }
        }
    }

    private int[] inputsOf(String name) {
        Set<String> reached = new HashSet<>();
        reach(name, reached);
        return generations.beans().stream()
                .filter(bean -> reached.contains(bean.name()))
                .mapToInt(bean -> bean.index)
                .toArray();
    }

    /** Not through Spring's own beans, or a new password for a pool would empty every cache of query results. */
    private void reach(String name, Set<String> reached) {
        if (reached.add(name) && !isSprings(beanFactory.getSingleton(name))) {
            Stream.of(beanFactory.getDependenciesForBean(name)).forEach(dependency -> reach(dependency, reached));
        }
    }

    private static boolean isSprings(@Nullable Object bean) {
        return bean != null && AopUtils.getTargetClass(bean).getName().startsWith("org.springframework.");
    }

    private static Optional<Gate> gateOf(@Nullable Object bean) {
        return Stream.of(bean instanceof Advised advised ? advised.getAdvisors() : new Advisor[0])
                .map(Advisor::getAdvice)
                .filter(Gate.class::isInstance)
                .map(Gate.class::cast)
                .findFirst();
    }

    @Override
    public void inspect(Candidate candidate) {
        List<Succession> successions = candidate.successions();
        byBean.forEach((name, results) -> {
            List<Succession> causes = successions.stream()
                    .filter(succession -> IntStream.of(results.inputs).anyMatch(in -> in == succession.next().index))
                    .toList();
            if (!causes.isEmpty()) {
                follow(name, results, causes, candidate);
            }
        });
    }

    private void follow(String name, Results results, List<Succession> causes, Candidate candidate) {
        Set<Cache> caches = new HashSet<>();
        ProtectedBean bean = generations.bean(name);
        candidate.check(name, () -> {
            Optional<Gate> gate = gateOf(bean == null ? beanFactory.getSingleton(name) : bean.instance());
            if (gate.isPresent() && !findCaches(gate.get(), caches)) {
                candidate.warn(
                        causes.get(0),
                        "a CacheResolver picks the caches of '" + name + "', so they keep results of the old instance;"
                                + " empty them in a listener of RcuReloadEvent");
            }
        });
        candidate.whenLive(() -> {
            results.sources = NOBODY;
            caches.forEach(Cache::invalidate);
            results.passTo(generations.views().visible());
            // A call that was under way may store its result later.
            causes.forEach(cause -> cause.previous().life.onEnd(() -> {
                if (results.writtenLate.getAndSet(false)) {
                    caches.forEach(Cache::invalidate);
                }
            }));
        });
    }

    /** Returns whether those are all. */
    private boolean findCaches(Gate gate, Set<Cache> caches) {
        boolean all = true;
        for (CacheOperation operation : gate.writes()) {
            CacheManager manager = managerOf(operation, gate.cache);
            all &= manager != null;
            for (String name : operation.getCacheNames()) {
                Optional.ofNullable(manager).map(found -> found.getCache(name)).ifPresent(caches::add);
            }
        }
        return all;
    }

    private @Nullable CacheManager managerOf(CacheOperation operation, CacheInterceptor cache) {
        if (!operation.getCacheResolver().isEmpty() || operation.getCacheNames().isEmpty()) {
            return null;
        }
        if (!operation.getCacheManager().isEmpty()) {
            return beanFactory.getBean(operation.getCacheManager(), CacheManager.class);
        }
        return cache.getCacheResolver() instanceof SimpleCacheResolver resolver ? resolver.getCacheManager() : null;
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    /** What one bean's caches hold. */
    private static final class Results {

        /** The protected beans that its results may come from, itself included. */
        final int[] inputs;

        final AtomicBoolean writtenLate = new AtomicBoolean();

        /** The serials of the instances that they do come from. */
        volatile long[] sources = NOBODY;

        Results(int[] inputs) {
            this.inputs = inputs;
        }

        void passTo(View live) {
            sources = IntStream.of(inputs)
                    .mapToLong(index -> live.instance(index).serial)
                    .toArray();
        }

        boolean areOf(View view) {
            long[] serials = sources;
            boolean same = serials.length == inputs.length;
            for (int i = 0; same && i < inputs.length; i++) {
                same = view.instance(inputs[i]).serial == serials[i];
            }
            return same;
        }
    }

    /** Stands in for Spring's interceptor on one object. */
    private final class Gate implements MethodInterceptor {

        private final Results results;
        private final Class<?> type;
        private final CacheInterceptor cache;

        Gate(Results results, Class<?> type, CacheInterceptor cache) {
            this.results = results;
            this.type = type;
            this.cache = cache;
        }

        @Override
        public @Nullable Object invoke(MethodInvocation call) throws Throwable {
            // The section keeps the old instances, and so the second emptying, until the result has been stored.
            try (ReadSection section = generations.views().read()) {
                View view = generations.views().visible();
                if (!(view instanceof Generation) || !(results.areOf(view) || changesEntries(call.getMethod()))) {
                    return call.proceed();
                }
                try {
                    return cache.invoke(call);
                } finally {
                    if (!results.areOf(view)) {
                        results.writtenLate.set(true);
                    }
                }
            }
        }

        private boolean changesEntries(Method method) {
            return !operationsOf(method).stream().allMatch(CacheableOperation.class::isInstance);
        }

        List<CacheOperation> writes() {
            return Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
                    .flatMap(method -> operationsOf(method).stream())
                    .filter(operation -> !(operation instanceof CacheEvictOperation))
                    .toList();
        }

        private Collection<CacheOperation> operationsOf(Method method) {
            return Optional.ofNullable(cache.getCacheOperationSource())
                    .map(source -> source.getCacheOperations(method, type))
                    .orElse(List.of());
        }
    }
}
