package dev.rcu.spring.reader;

import static java.util.Objects.requireNonNull;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.RcuRead;
import dev.rcu.spring.graph.Marks;
import dev.rcu.spring.graph.StartUpMistake;
import dev.rcu.spring.proxy.Listeners;
import dev.rcu.spring.proxy.ProxyRules;
import dev.rcu.spring.proxy.Suspensions;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.section.ThreadViews;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.EnvironmentCapable;
import org.springframework.core.env.PropertyResolver;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Runs methods in a section, outside other advice, so that a transaction begins and ends on one generation: those with
 * {@link RcuRead}, and the message listeners and reactive scheduled methods that nothing else gives a section.
 */
public final class RcuReadAdvisor extends StaticMethodMatcherPointcutAdvisor {

    private static final List<Class<?>> WAYS_TO_A_GENERATION =
            List.of(PropertyResolver.class, EnvironmentCapable.class, RcuConfig.class);

    private final ThreadViews views;
    private final boolean protectsAnything;
    private final Supplier<Optional<ReactiveCalls>> reactive;

    public RcuReadAdvisor(Generations generations, Supplier<Optional<ReactiveCalls>> reactive) {
        this.views = generations.views();
        this.protectsAnything = generations.protectsAnything();
        this.reactive = SingletonSupplier.of(reactive)::obtain;
        setAdvice((MethodInterceptor) this::invoke);
        setOrder(Ordered.HIGHEST_PRECEDENCE + 2);
        setClassFilter(this::isCandidate);
    }

    private @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        if (isReactive(invocation.getMethod())) {
            return reactive.get().orElseThrow().onSubscription((ProxyMethodInvocation) invocation);
        }
        try (ReadSection section = views.read()) {
            return Suspensions.suspends(invocation.getMethod())
                    ? suspend((ProxyMethodInvocation) invocation)
                    : invocation.proceed();
        }
    }

    /** Where it can, Spring turns the function into a publisher, and awaits that with the caller's own continuation. */
    private @Nullable Object suspend(ProxyMethodInvocation invocation) throws Throwable {
        Suspensions suspensions = views.suspensions();
        @Nullable Object[] arguments = invocation.getArguments().clone();
        Object caller = requireNonNull(arguments[arguments.length - 1]);
        Object continuation = suspensions.begin(caller);
        if (continuation == caller) {
            return invocation.proceed();
        }
        arguments[arguments.length - 1] = continuation;
        Object result;
        try {
            result = invocation.invocableClone(arguments).proceed();
        } catch (Throwable failure) {
            suspensions.returned(null, continuation);
            throw failure;
        }
        Optional<Object> later =
                reactive.get().flatMap(calls -> calls.whenOver(result, () -> suspensions.returned(null, continuation)));
        if (later.isEmpty()) {
            suspensions.returned(result, continuation);
        }
        return later.orElse(result);
    }

    private boolean isReactive(Method method) {
        Optional<ReactiveCalls> calls = reactive.get();
        return calls.isPresent() && calls.get().supports(method);
    }

    private boolean isCandidate(Class<?> type) {
        Marks.annotatedMethods(type).filter(RcuReadAdvisor::isOutOfReach).forEach(RcuReadAdvisor::refuse);
        if (!Marks.isOnTypeOrMethod(type, RcuRead.class)) {
            return Marks.annotatedMethods(type).anyMatch(this::startsWork);
        }
        if (Modifier.isFinal(type.getModifiers()) && ClassUtils.getAllInterfacesForClass(type).length == 0) {
            throw new StartUpMistake(
                    "@RcuRead cannot apply to " + type.getName() + ", which is final or a record",
                    "Make it an ordinary class, or open the section with RcuConfig.read()");
        }
        return true;
    }

    private static boolean isOutOfReach(Method method) {
        return !isOverridable(method) && method.isAnnotationPresent(RcuRead.class);
    }

    private static boolean isOverridable(Method method) {
        return (method.getModifiers() & (Modifier.PRIVATE | Modifier.FINAL | Modifier.STATIC)) == 0;
    }

    private static void refuse(Method method) {
        throw new StartUpMistake(
                "@RcuRead cannot apply to " + ClassUtils.getQualifiedMethodName(method)
                        + "(), which is private, final or static",
                "Remove that modifier, or open the section with RcuConfig.read()");
    }

    @Override
    public boolean matches(Method method, Class<?> targetClass) {
        Method specific = AopUtils.getMostSpecificMethod(method, targetClass);
        return AnnotatedElementUtils.hasAnnotation(targetClass, RcuRead.class)
                || AnnotatedElementUtils.hasAnnotation(specific, RcuRead.class)
                || (startsWork(specific) && mayReadAGeneration(targetClass) && comesToNoHarmFromAProxy(targetClass));
    }

    private boolean startsWork(Method method) {
        return (Listeners.isListener(method) && !Listeners.isRabbits(method))
                || (AnnotatedElementUtils.hasAnnotation(method, Scheduled.class) && isReactive(method));
    }

    /** With nothing protected, a section matters only to a bean that asks the environment, or us. */
    private boolean mayReadAGeneration(Class<?> type) {
        return protectsAnything
                || Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                        .flatMap(owner -> Stream.of(owner.getDeclaredFields()))
                        .anyMatch(field ->
                                WAYS_TO_A_GENERATION.stream().anyMatch(way -> way.isAssignableFrom(field.getType())));
    }

    /** Nobody has asked for this proxy, so it must not stop a bean from working. */
    private static boolean comesToNoHarmFromAProxy(Class<?> type) {
        return ProxyRules.obstacle(type).isEmpty()
                && Stream.of(ReflectionUtils.getAllDeclaredMethods(type))
                        .filter(method -> method.getDeclaringClass() != Object.class && !isOverridable(method))
                        .noneMatch(method -> Stream.of(method.getAnnotations())
                                .anyMatch(found ->
                                        found.annotationType().getName().startsWith("org.springframework.")));
    }
}
