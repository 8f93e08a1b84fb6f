package dev.rcu.spring.graph;

import dev.rcu.spring.proxy.Proxies;
import java.lang.StackWalker.StackFrame;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * A call that reaches a protected bean while another bean is made or started.
 *
 * @param method null if the caller takes the instance itself, as from a holder
 * @param caller the first frame that does more than pass the call on
 */
record CallOnRecord(@Nullable Method method, StackFrame caller) {

    /** Those who sort beans, start them and tell them of events. */
    private static final List<String> CONTAINER =
            List.of("org.springframework.core.", "org.springframework.context.", "org.springframework.beans.factory.");

    /**
     * Spring looks into a security chain at first, but asks it again for each request, and a consumer factory each time a
     * container is moved. A configurer has a warning of its own.
     */
    private static final Pattern SEEN_TO =
            Pattern.compile("org\\.springframework\\..*(Security(Web)?FilterChain|ConsumerFactory|Configurer)");

    private static final Set<String> PROBES = Set.of("unwrap", "isWrapperFor", "toString");

    /** The one that this thread is making, unless it is the container's or our own. */
    static Optional<CallOnRecord> current() {
        return Callers.walk(all -> {
            Iterator<StackFrame> frames = all.dropWhile(frame -> Callers.isOurs(frame.getDeclaringClass()))
                    .filter(frame -> !Callers.isJdk(frame.getDeclaringClass())
                            && !frame.getClassName().startsWith("org.springframework.util."))
                    .iterator();
            StackFrame frame = frames.hasNext() ? frames.next() : null;
            Method method = null;
            if (frame != null && Proxies.isProxyClass(frame.getDeclaringClass())) {
                method = ReflectionUtils.findMethod(
                        frame.getDeclaringClass(),
                        frame.getMethodName(),
                        frame.getMethodType().parameterArray());
                frame = frames.hasNext() ? frames.next() : null;
            }
            // An instance may be fetched through the container.
            while (method == null && frame != null && isContainer(frame) && frames.hasNext()) {
                frame = frames.next();
            }
            return frame == null || isContainer(frame) || Callers.isOurs(frame.getDeclaringClass())
                    ? Optional.empty()
                    : Optional.of(new CallOnRecord(method, frame));
        });
    }

    private static boolean isContainer(StackFrame frame) {
        return CONTAINER.stream().anyMatch(frame.getClassName()::startsWith);
    }

    private boolean isSprings() {
        return Callers.isSpring(caller.getDeclaringClass());
    }

    /**
     * Whether the caller gets something that it could keep.
     *
     * @param resource whether the bean is a pool or the like, which frameworks probe without keeping the answer
     */
    boolean mayYieldAValue(boolean resource) {
        if (method == null) {
            return !isSprings();
        }
        if (AutoCloseable.class.isAssignableFrom(method.getReturnType())
                || isTheServers(method)
                || (isSprings()
                        && ClassUtils.getAllInterfacesForClassAsSet(method.getDeclaringClass()).stream()
                                .anyMatch(
                                        type -> SEEN_TO.matcher(type.getName()).matches()))) {
            return false;
        }
        if (method.getReturnType() == void.class) {
            // It may fill in its argument.
            return !isSprings() && !Stream.of(method.getParameterTypes()).allMatch(BeanUtils::isSimpleProperty);
        }
        return !(resource && (isSprings() || PROBES.contains(method.getName())));
    }

    /** What the caller gets from a resource, if that may need the resource open. Spring's own callers are seen to. */
    Optional<Handle> handle(String bean, Object instance) {
        if (method == null || isSprings() || PROBES.contains(method.getName())) {
            return Optional.empty();
        }
        Class<?> result = method.getReturnType();
        return result.isPrimitive() || result == Object.class || BeanUtils.isSimpleProperty(result)
                ? Optional.empty()
                : Optional.of(new Handle(bean, method, instance));
    }

    /** Whether the application is putting its arguments into the instance, as into a list or a registry. */
    boolean fills(Object instance) {
        Class<?> type = AopUtils.getTargetClass(instance);
        return method != null
                && method.getParameterCount() > 0
                && !isSprings()
                && !Callers.isSpring(type)
                && !isTheServers(method)
                && FieldUse.of(type)
                        .isWrittenBy(method.getName()
                                + MethodType.methodType(method.getReturnType(), method.getParameterTypes())
                                        .toMethodDescriptorString());
    }

    /** Such as a filter's {@code init}, which each new instance gets too. */
    private static boolean isTheServers(Method method) {
        return ClassUtils.getAllInterfacesForClassAsSet(method.getDeclaringClass()).stream()
                .anyMatch(type -> type.getName().startsWith("jakarta.servlet.")
                        && ClassUtils.hasMethod(type, method.getName(), method.getParameterTypes()));
    }

    /** As opposed to one that only logs or sends what it gets. */
    boolean comesFromAMethodThatKeepsThings() {
        return FieldUse.of(caller.getDeclaringClass()).isWrittenBy(caller.getMethodName() + caller.getDescriptor());
    }
}
