package dev.rcu.spring.callback;

import dev.rcu.spring.build.Builder;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.util.ReflectionUtils;

/**
 * Gives each copy of one of Boot's properties beans the same name for its embedded database. Each would draw its own, and
 * so lead to an empty database, and there is no setter for it.
 */
public final class UniqueNames implements BeanPostProcessor {

    private final Builder builder;
    private final String simpleName;
    private final String prefix;
    private final Map<String, String> names = new ConcurrentHashMap<>();

    /** @param simpleName that of the properties class, whose package differs between Boot 3 and 4 */
    public UniqueNames(Builder builder, String simpleName, String prefix) {
        this.builder = builder;
        this.simpleName = simpleName;
        this.prefix = prefix;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        Class<?> kind = bean.getClass();
        if (builder.generations().protectsAnything()
                && kind.getName().startsWith("org.springframework.boot.")
                && kind.getSimpleName().equals(simpleName)) {
            Field field = ReflectionUtils.findField(kind, "uniqueName", String.class);
            if (field != null && field.trySetAccessible()) {
                ReflectionUtils.setField(
                        field,
                        bean,
                        names.computeIfAbsent(name, key -> UUID.randomUUID().toString()));
            } else {
                LogFactory.getLog(UniqueNames.class)
                        .warn("With this version of Spring Boot a reload may replace an embedded database by an empty"
                                + " one; set " + prefix + ".generate-unique-name=false");
            }
        }
        return bean;
    }
}
