package dev.rcu.spring.reader;

import dev.rcu.spring.proxy.Proxies;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ReflectionUtils;

/** Finds the executors behind a wrapper, such as Spring Security's, none of which has a getter for its delegate. */
final class Delegates {

    private Delegates() {}

    /** The executor itself and all that it hands tasks to, without the proxies among them. */
    static List<Executor> of(Executor executor) {
        List<Executor> found = new ArrayList<>();
        collect(executor, found);
        return found;
    }

    private static void collect(@Nullable Object candidate, List<Executor> found) {
        if (!(candidate instanceof Executor executor)
                || Proxies.isProxy(executor)
                || found.stream().anyMatch(known -> known == executor)) {
            return;
        }
        if (AopUtils.isAopProxy(executor)) {
            collect(AopProxyUtils.getSingletonTarget(executor), found);
            return;
        }
        found.add(executor);
        ReflectionUtils.doWithFields(
                executor.getClass(),
                field -> collect(field.get(executor), found),
                field -> Executor.class.isAssignableFrom(field.getType())
                        && !Modifier.isStatic(field.getModifiers())
                        && field.trySetAccessible());
    }
}
