package dev.rcu.spring.build;

import java.lang.reflect.Field;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindHandlerAdvisor;
import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.util.ReflectionUtils;

/** Fits Boot's binder for builds, and notes the names that it depends on without looking them up. */
public final class BindingObserver implements ConfigurationPropertiesBindHandlerAdvisor {

    private static final @Nullable Field BINDER_CACHE = ReflectionUtils.findField(Binder.class, "cache", Map.class);

    static {
        if (BINDER_CACHE != null) {
            ReflectionUtils.makeAccessible(BINDER_CACHE);
        }
    }

    private final Builder builder;

    public BindingObserver(Builder builder) {
        this.builder = builder;
    }

    /**
     * Boot keeps one binder, which remembers for good that a prefix had no keys, and then skips a bean that has no
     * default constructor. There is no API to make it forget.
     */
    private static void forgetEarlierBindings(Binder binder) {
        if (BINDER_CACHE != null && ReflectionUtils.getField(BINDER_CACHE, binder) instanceof Map<?, ?> cache) {
            cache.clear();
        }
    }

    @Override
    public BindHandler apply(BindHandler handler) {
        if (!builder.isBuildingOnThisThread()) {
            return handler;
        }
        return new AbstractBindHandler(handler) {
            @Override
            public <T> @Nullable Bindable<T> onStart(
                    ConfigurationPropertyName name, Bindable<T> target, BindContext context) {
                if (context.getDepth() == 0) {
                    forgetEarlierBindings(context.getBinder());
                }
                // The prefix as a whole matters only to a bean that refuses unknown keys.
                ConfigurationProperties annotation = target.getAnnotation(ConfigurationProperties.class);
                if (context.getDepth() > 0 || (annotation != null && !annotation.ignoreUnknownFields())) {
                    builder.noteLookup(name.toString());
                }
                return super.onStart(name, target, context);
            }
        };
    }
}
