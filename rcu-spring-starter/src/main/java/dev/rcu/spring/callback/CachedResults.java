package dev.rcu.spring.callback;

import static java.util.Objects.requireNonNull;

import dev.rcu.spring.RcuReloadEvent;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Preparer;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.source.Snapshot;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.context.event.EventListener;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ReflectionUtils;

/** Empties the caches whose results a reload may have changed, and names those that it must or can only leave alone. */
public final class CachedResults implements SmartInitializingSingleton, Preparer, Callback, Ordered {

    private static final Log log = LogFactory.getLog(CachedResults.class);

    /**
     * With a new password, pool size or time-out the same user sees the same data, and such a change should not send every
     * request to the store. It is matched without dashes.
     */
    private static final Pattern SAME_DATA = Pattern.compile(
            "spring\\.(r2dbc|data\\.redis\\.(lettuce|jedis))\\.pool\\..*"
                    + "|spring\\.(datasource|r2dbc|data)\\.(.*\\.)?(password|\\w*timeout|keepalivetime"
                    + "|(max|min|initial)(imum)?(pool)?(size|idle|active|total|wait|lifetime))",
            Pattern.CASE_INSENSITIVE);

    private static final String UNEMPTIED = "calls go past the bean's caches until a later reload has emptied them,"
            + " and a restart or another process still finds the old entries";

    private static final String REMEDY = "; empty what is out of date in an @EventListener for RcuReloadEvent";

    private final Generations generations;
    private final ConfigurableListableBeanFactory beanFactory;
    private final Map<String, CacheGate.Entries> entries = new ConcurrentHashMap<>();

    /** Each bean's latest, which tells what its methods do. */
    private final Map<String, CacheGate> gates = new ConcurrentHashMap<>();

    /** By candidate, what takes out of the caches what its requests have put there during a trial. */
    private final Map<Snapshot, List<Runnable>> undoings = new ConcurrentHashMap<>();

    public CachedResults(Generations generations, ConfigurableListableBeanFactory beanFactory) {
        this.generations = generations;
        this.beanFactory = beanFactory;
    }

    @Override
    public void afterSingletonsInstantiated() {
        if (!generations.protectsAnything()) {
            return;
        }
        for (ProtectedBean bean : generations.beans()) {
            prepare(bean.name(), bean.instance(), bean.instance());
        }
        for (String name : beanFactory.getSingletonNames()) {
            Object singleton = beanFactory.containsSingleton(name) ? beanFactory.getSingleton(name) : null;
            // The product, such as a repository, is known to exist once it has been injected.
            boolean made = singleton instanceof FactoryBean<?> factory
                    && factory.isSingleton()
                    && beanFactory.getDependentBeans(name).length > 0;
            install(name, made ? beanFactory.getBean(name) : singleton);
        }
        // For lazy and scoped beans. Added last, it comes after the one that makes their proxies.
        beanFactory.addBeanPostProcessor(new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String beanName) {
                if (!generations.isProtected(beanName) && beanFactory.containsBeanDefinition(beanName)) {
                    install(beanName, bean);
                }
                return bean;
            }
        });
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
                    CacheGate gate = new CacheGate(
                            generations.views(),
                            entries.computeIfAbsent(name, key -> new CacheGate.Entries()),
                            AopUtils.getTargetClass(bean),
                            cache);
                    advised.replaceAdvisor(advisor, new DefaultPointcutAdvisor(cached.getPointcut(), gate));
                    gates.put(name, gate);
                }
            }
            // A repository has its own proxy behind the one that caches, and a cached bean may be behind another.
            install(name, AopProxyUtils.getSingletonTarget(bean));
        }
    }

    @Override
    public void begin(Candidate candidate) {
        entries.forEach((name, held) -> {
            CacheInputs inputs = CacheInputs.of(name, generations, beanFactory);
            held.follow = inputs.anything() || inputs.beans().stream().anyMatch(generations::isProtected);
        });
    }

    @Override
    public void inspect(Candidate candidate) {
        List<String> keys = candidate.changedKeys();
        if (!keys.isEmpty() && keys.stream().map(key -> key.replace("-", "")).allMatch(SAME_DATA.asMatchPredicate())) {
            return;
        }
        for (String name : gates.keySet()) {
            CacheInputs inputs = CacheInputs.of(name, generations, beanFactory);
            List<Succession> causes = causesAmong(inputs, candidate);
            if (inputs.anything() || !causes.isEmpty()) {
                candidate.check(name, () -> follow(name, causes, candidate));
            }
        }
        reportDirectUse(candidate);
    }

    private static List<Succession> causesAmong(CacheInputs inputs, Candidate candidate) {
        return candidate.successions().stream()
                .filter(succession -> inputs.beans().contains(succession.name()))
                .toList();
    }

    private void follow(String name, List<Succession> causes, Candidate candidate) {
        CacheGate gate = requireNonNull(gates.get(name));
        Set<Cache> stale = new HashSet<>();
        Set<String> stores = new TreeSet<>();
        Set<String> warnings = new TreeSet<>();
        Set<Cache> read = cachesOf(CacheGate::operations, CacheableOperation.class);
        Set<Cache> put = cachesOf(CacheGate::operations, CachePutOperation.class);
        Set<Cache> loaded = cachesOf(CacheGate::operationsThatLoaded, CacheableOperation.class);
        for (CacheOperation operation : gate.operations()) {
            List<Cache> caches =
                    operation instanceof CacheEvictOperation ? List.of() : gate.cachesOf(operation, beanFactory);
            if (caches == null) {
                warnings.add(
                        "a CacheResolver picks the caches of '" + name + "', so they keep results of the old instance");
                continue;
            }
            for (Cache cache : caches) {
                // What only @CachePut has filled may exist nowhere else.
                if (!put.contains(cache) || loaded.contains(cache)) {
                    stale.add(cache);
                } else if (stores.add(cache.getName()) && read.contains(cache)) {
                    warnings.add("cache '" + cache.getName() + "' of '" + name
                            + "' is kept, because only @CachePut has filled it");
                }
            }
        }
        causes.stream().limit(1).forEach(cause -> warnings.forEach(warning -> candidate.warn(cause, warning + REMEDY)));
        stale.forEach(cache -> rehearseEmptying(name, cache, candidate));
        CacheGate.Entries held = requireNonNull(entries.get(name));
        held.stores = stores;
        held.awaited.add(candidate.snapshot());

        undoings.computeIfAbsent(candidate.snapshot(), first -> new ArrayList<>())
                .add(() -> emptyIfWrittenLate(stale, held));
        candidate.whenLive(() -> {
            undoings.remove(candidate.snapshot());
            empty(stale, held, causes);
        });
    }

    /** The result is made before publication, and the emptying comes after it. */
    private void rehearseEmptying(String name, Cache cache, Candidate candidate) {
        for (CacheProbe probe : beanFactory.getBeanProvider(CacheProbe.class)) {
            try {
                probe.rehearseEmptying(cache);
            } catch (RuntimeException e) {
                candidate.caution(
                        name,
                        "cache '%s' cannot be emptied (%s), so %s; %s"
                                .formatted(cache.getName(), e.getClass().getSimpleName(), UNEMPTIED, probe.remedy()));
            }
        }
    }

    private Set<Cache> cachesOf(Function<CacheGate, List<CacheOperation>> operations, Class<?> kind) {
        Set<Cache> caches = new HashSet<>();
        for (CacheGate gate : gates.values()) {
            operations.apply(gate).stream()
                    .filter(kind::isInstance)
                    .map(operation -> gate.cachesOf(operation, beanFactory))
                    .filter(Objects::nonNull)
                    .forEach(caches::addAll);
        }
        return caches;
    }

    private void empty(Set<Cache> caches, CacheGate.Entries held, List<Succession> causes) {
        View live = generations.views().visible();
        // If emptying fails, everybody goes past the caches until a later reload has succeeded in it.
        held.since = Long.MAX_VALUE;
        if (invalidate(caches)) {
            held.since = live.number();
        }
        held.awaited.remove(live.snapshot());
        // A call that was under way may store its result later.
        Runnable again = () -> emptyIfWrittenLate(caches, held);
        causes.forEach(cause -> cause.previous().life.onEnd(again));
        if (causes.stream().allMatch(cause -> cause.previous().life == cause.next().life)) {
            generations.domain().call(() -> Errand.attempt("Emptying a cache", again));
        }
    }

    private static void emptyIfWrittenLate(Set<Cache> caches, CacheGate.Entries held) {
        if (held.writtenLate.getAndSet(false) && !invalidate(caches)) {
            held.since = Long.MAX_VALUE;
        }
    }

    /** Returns whether all are empty. One that fails does not spare the others. */
    private static boolean invalidate(Set<Cache> caches) {
        boolean all = true;
        for (Cache cache : caches) {
            try {
                cache.invalidate();
            } catch (RuntimeException e) {
                all = false;
                log.warn("Emptying cache '%s' failed with %s, so %s"
                        .formatted(cache.getName(), e.getClass().getName(), UNEMPTIED));
            }
        }
        return all;
    }

    @Override
    public void end(Candidate candidate) {
        List<Runnable> undoing = undoings.remove(candidate.snapshot());
        if (undoing != null && candidate.wasTried()) {
            // Aside, since a cache may be on another machine and this thread closes other generations too.
            Errand.start("rcu-close", "Emptying a cache", () -> undoing.forEach(Runnable::run));
        }
        entries.values().forEach(held -> held.awaited.remove(candidate.snapshot()));
    }

    /** Nothing tells which caches such a bean fills, nor whether they can be filled again. */
    private void reportDirectUse(Candidate candidate) {
        Stream.of(CacheManager.class, Cache.class)
                .flatMap(type -> Stream.of(beanFactory.getBeanNamesForType(type, true, false)))
                .filter(caches -> !candidate.rebuilt().contains(caches))
                .flatMap(caches -> Stream.of(beanFactory.getDependentBeans(caches)))
                .distinct()
                .filter(user -> fillsCachesUnattended(CacheInputs.classOf(user, generations, beanFactory)))
                .forEach(user -> causesAmong(CacheInputs.of(user, generations, beanFactory), candidate).stream()
                        .limit(1)
                        .forEach(cause -> candidate.warn(
                                cause,
                                "'" + user + "' uses the caches directly, so they keep what it put there" + REMEDY
                                        + " of that bean")));
    }

    private static boolean fillsCachesUnattended(Class<?> type) {
        return CacheInputs.isTheApplications(type)
                && Stream.of(ReflectionUtils.getAllDeclaredMethods(type)).noneMatch(CachedResults::hearsOfReloads);
    }

    private static boolean hearsOfReloads(Method method) {
        EventListener listener = AnnotatedElementUtils.findMergedAnnotation(method, EventListener.class);
        return List.of(method.getParameterTypes()).contains(RcuReloadEvent.class)
                || (listener != null && List.of(listener.classes()).contains(RcuReloadEvent.class));
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }
}
