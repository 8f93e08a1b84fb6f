package dev.rcu.spring.graph;

import dev.rcu.spring.proxy.Proxies;
import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Method;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Something that an ordinary bean took out of a protected one while it was built, and may have kept.
 *
 * @param method what it called, or null if it took the instance itself
 */
public record Copy(String bean, @Nullable Method method) {

    /** Those who sort beans, start them and tell them of events. */
    private static final List<String> CONTAINER =
            List.of("org.springframework.core.", "org.springframework.context.", "org.springframework.beans.factory.");

    /** Spring looks into a security chain at first, but asks it again for each request. A configurer has a warning of its own. */
    private static final Pattern SEEN_TO =
            Pattern.compile("org\\.springframework\\..*(Security(Web)?FilterChain|Configurer)");

    /**
     * The call that this thread is making, unless nothing can be kept of it.
     *
     * @param resource whether the bean is a pool or the like, which frameworks probe without keeping the answer
     */
    static Optional<Copy> ofCurrentCall(String bean, boolean resource) {
        return Callers.walk(all -> {
            Iterator<StackFrame> frames = all.dropWhile(frame -> Callers.isOurs(frame.getDeclaringClass()))
                    .iterator();
            StackFrame first = frames.next();
            if (!Proxies.isProxyClass(first.getDeclaringClass())) {
                return isHandedToTheApplication(first, frames) ? Optional.of(new Copy(bean, null)) : Optional.empty();
            }
            Method method = ReflectionUtils.findMethod(
                    first.getDeclaringClass(),
                    first.getMethodName(),
                    first.getMethodType().parameterArray());
            return Optional.ofNullable(method)
                    .filter(called -> canLeaveSomething(called, callerAmong(frames), resource))
                    .map(called -> new Copy(bean, called));
        });
    }

    private static boolean isHandedToTheApplication(StackFrame first, Iterator<StackFrame> frames) {
        Class<?> caller = first.getDeclaringClass();
        while (isContainer(caller) && frames.hasNext()) {
            caller = callerAmong(frames);
        }
        return !Callers.isSpring(caller) && !Callers.isOurs(caller);
    }

    private static Class<?> callerAmong(Iterator<StackFrame> frames) {
        Class<?> caller = Object.class;
        while (frames.hasNext()
                && (Callers.isJdk(caller) || caller.getName().startsWith("org.springframework.util."))) {
            caller = frames.next().getDeclaringClass();
        }
        return caller;
    }

    private static boolean isContainer(Class<?> caller) {
        return CONTAINER.stream().anyMatch(caller.getName()::startsWith);
    }

    private static boolean canLeaveSomething(Method method, Class<?> caller, boolean resource) {
        if (isContainer(caller)
                || Callers.isOurs(caller)
                || AutoCloseable.class.isAssignableFrom(method.getReturnType())) {
            return false;
        }
        if (Callers.isSpring(caller)
                && ClassUtils.getAllInterfacesForClassAsSet(method.getDeclaringClass()).stream()
                        .anyMatch(type -> SEEN_TO.matcher(type.getName()).matches())) {
            return false;
        }
        if (method.getReturnType() == void.class) {
            // It may fill in its argument, or remember it.
            return !Callers.isSpring(caller)
                    && !Stream.of(method.getParameterTypes()).allMatch(BeanUtils::isSimpleProperty);
        }
        return !(resource
                && (Callers.isSpring(caller) || Set.of("unwrap", "isWrapperFor").contains(method.getName())));
    }
}
