package dev.rcu.spring.build;

import java.lang.reflect.Method;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.util.ReflectionUtils;

/** Offers a proxy to the beans in a circular reference, as Spring offers a singleton that it has not finished. */
final class EarlyProxies {

    private EarlyProxies() {}

    /** Spring withdraws the offer when the singleton is finished, or has failed. */
    static void offer(DefaultSingletonBeanRegistry registry, String name, ObjectFactory<?> proxy) {
        Method add = ReflectionUtils.findMethod(
                DefaultSingletonBeanRegistry.class, "addSingletonFactory", String.class, ObjectFactory.class);
        if (add != null && add.trySetAccessible()) {
            ReflectionUtils.invokeMethod(add, registry, name, proxy);
        } else {
            LogFactory.getLog(EarlyProxies.class)
                    .warn("In this version of Spring, '" + name + "' cannot be part of a circular reference."
                            + " If it is, inject it as an RcuHolder.");
        }
    }
}
