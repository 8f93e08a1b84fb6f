package dev.rcu.spring.integration.resilience4j;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ReflectionUtils;

/**
 * A configuration that can be compared with another. Resilience4j's have no {@code equals}, and the text behind them
 * is no guide: an instance may override what changed in its base, or say {@code 1000ms} for {@code 1s}.
 *
 * @param ingredients what went into those of its functions that cannot be told apart by their class
 */
record Tuning<C>(C config, List<?> ingredients) {

    Tuning(C config) {
        this(config, List.of());
    }

    boolean behavesLike(@Nullable Tuning<C> other) {
        return other != null && ingredients.equals(other.ingredients) && values().equals(other.values());
    }

    /** Through whichever getters the application's version of Resilience4j has. */
    private Map<String, Object> values() {
        Map<String, Object> values = new HashMap<>();
        for (Method method : config.getClass().getMethods()) {
            Object value = isGetter(method) ? ReflectionUtils.invokeMethod(method, config) : null;
            if (value != null) {
                boolean plain = value instanceof Duration || BeanUtils.isSimpleValueType(value.getClass());
                values.put(method.getName(), plain ? value : value.getClass());
            }
        }
        return values;
    }

    private static boolean isGetter(Method method) {
        return method.getParameterCount() == 0
                && !Modifier.isStatic(method.getModifiers())
                && !ReflectionUtils.isObjectMethod(method);
    }
}
