package dev.rcu.spring.callback;

import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Preparer;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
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
 * Keeps a protected bean's caches to its live instance. They are emptied when that changes. A candidate goes past them, and
 * so does a replaced instance, unless it has an entry to evict or update.
 */
public final class CachedResults implements SmartInitializingSingleton, Preparer, Callback, Ordered {

    private final Generations generations;
    private final BeanFactory beanFactory;

    /** By bean, the gate of the instance whose results the caches hold. */
    private final Map<String, Gate> owners = new ConcurrentHashMap<>();

    public CachedResults(Generations generations, BeanFactory beanFactory) {
        this.generations = generations;
        this.beanFactory = beanFactory;
    }

    @Override
    public void afterSingletonsInstantiated() {
        for (ProtectedBean bean : generations.beans()) {
            if (!generations.views().newest().instance(bean.index).life.isBorrowed()) {
                install(bean.name(), bean.instance());
                gateOf(bean.instance()).ifPresent(Gate::takeOver);
            }
        }
    }

    /** Before any other bean can call it. */
    @Override
    public void prepare(String beanName, Object previous, Object next) {
        if (!generations.lives().isAnotherBean(next)) {
            install(beanName, next);
        }
    }

    private void install(String name, Object instance) {
        if (instance instanceof Advised advised && !advised.isFrozen()) {
            for (Advisor advisor : advised.getAdvisors()) {
                if (advisor instanceof PointcutAdvisor cached && cached.getAdvice() instanceof CacheInterceptor cache) {
                    Gate gate = new Gate(name, AopUtils.getTargetClass(instance), cache);
                    advised.replaceAdvisor(advisor, new DefaultPointcutAdvisor(cached.getPointcut(), gate));
                }
            }
        }
    }

    private static Optional<Gate> gateOf(Object instance) {
        return Stream.of(instance instanceof Advised advised ? advised.getAdvisors() : new Advisor[0])
                .map(Advisor::getAdvice)
                .filter(Gate.class::isInstance)
                .map(Gate.class::cast)
                .findFirst();
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            gateOf(succession.next().bean).ifPresent(gate -> follow(succession, gate, candidate));
        }
    }

    private void follow(Succession succession, Gate gate, Candidate candidate) {
        List<Cache> caches = new ArrayList<>();
        boolean allFound = true;
        for (CacheOperation operation : gate.writes()) {
            CacheManager manager = managerOf(operation, gate.cache);
            allFound &= manager != null;
            for (String name : operation.getCacheNames()) {
                Optional.ofNullable(manager).map(found -> found.getCache(name)).ifPresent(caches::add);
            }
        }
        if (!allFound) {
            candidate.warn(
                    succession,
                    "a CacheResolver picks its caches, so they keep the old instance's results;"
                            + " empty them in a listener of RcuReloadEvent");
        }
        candidate.whenLive(() -> {
            owners.remove(succession.name());
            caches.forEach(Cache::invalidate);
            gate.takeOver();
            // A call that was under way may store its result later.
            succession.previous().life.onEnd(() -> {
                if (gateOf(succession.previous().bean)
                        .filter(old -> old.wroteLate)
                        .isPresent()) {
                    caches.forEach(Cache::invalidate);
                }
            });
        });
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

    /** Stands in for Spring's interceptor on one instance. */
    private final class Gate implements MethodInterceptor {

        private final String name;
        private final Class<?> type;
        private final CacheInterceptor cache;
        private volatile boolean wroteLate;

        Gate(String name, Class<?> type, CacheInterceptor cache) {
            this.name = name;
            this.type = type;
            this.cache = cache;
        }

        void takeOver() {
            owners.put(name, this);
        }

        private boolean ownsTheCaches() {
            return owners.get(name) == this;
        }

        @Override
        public @Nullable Object invoke(MethodInvocation call) throws Throwable {
            if (!ownsTheCaches() && (isCandidates() || !changesEntries(call.getMethod()))) {
                return call.proceed();
            }
            try {
                return cache.invoke(call);
            } finally {
                if (!ownsTheCaches()) {
                    wroteLate = true;
                }
            }
        }

        private boolean isCandidates() {
            return !(generations.views().visible() instanceof Generation);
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
