package dev.rcu.spring.actuate;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The {@code rcu} health component on Boot 3, whose types have the same shape as Boot 4's, in another package. */
public final class Boot3HealthIndicator implements FactoryBean<Object> {

    public static final String TYPE = "org.springframework.boot.actuate.health.HealthIndicator";

    private final RcuHealth source;
    private final Class<?> type = ClassUtils.resolveClassName(TYPE, Boot3HealthIndicator.class.getClassLoader());

    public Boot3HealthIndicator(RcuHealth source) {
        this.source = source;
    }

    @Override
    public Class<?> getObjectType() {
        return type;
    }

    @Override
    public Object getObject() {
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this::invoke);
    }

    private @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        if (method.isDefault()) {
            return InvocationHandler.invokeDefault(proxy, method, arguments);
        }
        if (method.getDeclaringClass() == Object.class) {
            return ReflectionUtils.isEqualsMethod(method) ? proxy == arguments[0] : method.invoke(this, arguments);
        }
        RcuHealth.State state = source.state();
        Object health = method.getReturnType().getMethod("status", String.class).invoke(null, state.status());
        health.getClass().getMethod("withDetails", Map.class).invoke(health, state.details());
        return health.getClass().getMethod("build").invoke(health);
    }
}
