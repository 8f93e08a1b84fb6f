package dev.rcu.spring.build;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.boot.context.properties.BoundConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindHandlerAdvisor;
import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.ApplicationContext;

/**
 * Keeps Boot's record of bound properties, which {@code configprops} shows as inputs, to the live generation. Left alone it
 * would show a rejected value, and keep every removed key together with the whole file that it came from.
 */
public final class BoundInputs implements ConfigurationPropertiesBindHandlerAdvisor {

    private final Builder builder;
    private final ApplicationContext context;

    /** What each type has bound under each prefix in the live generation. */
    private final Map<List<Object>, Set<ConfigurationPropertyName>> liveNames = new ConcurrentHashMap<>();

    public BoundInputs(Builder builder, ApplicationContext context) {
        this.builder = builder;
        this.context = context;
    }

    @Override
    @SuppressWarnings("unchecked") // Boot offers no way to take an entry out
    public BindHandler apply(BindHandler handler) {
        BoundConfigurationProperties bound =
                builder.isBuildingOnThisThread() ? BoundConfigurationProperties.get(context) : null;
        if (bound == null) {
            return handler;
        }
        Object record = requireNonNull(new DirectFieldAccessor(bound).getPropertyValue("properties"));
        return new Deferring(handler, (Map<ConfigurationPropertyName, ConfigurationProperty>) record);
    }

    private final class Deferring extends AbstractBindHandler {

        private final Map<ConfigurationPropertyName, ConfigurationProperty> record;
        private final Map<ConfigurationPropertyName, ConfigurationProperty> deferred = new HashMap<>();

        Deferring(BindHandler parent, Map<ConfigurationPropertyName, ConfigurationProperty> record) {
            super(parent);
            this.record = record;
        }

        @Override
        public @Nullable Object onSuccess(
                ConfigurationPropertyName name, Bindable<?> target, BindContext binding, Object result) {
            ConfigurationProperty before = record.get(name);
            Object accepted = super.onSuccess(name, target, binding, result);
            ConfigurationProperty property = binding.getConfigurationProperty();
            if (property != null && property.getName().equals(name)) {
                deferred.put(name, property);
                record.compute(name, (same, added) -> before);
            }
            return accepted;
        }

        @Override
        public void onFinish(
                ConfigurationPropertyName name, Bindable<?> target, BindContext binding, @Nullable Object result)
                throws Exception {
            super.onFinish(name, target, binding, result);
            if (binding.getDepth() == 0) {
                builder.whenLive(() -> {
                    Set<ConfigurationPropertyName> earlier =
                            liveNames.put(List.of(name, target.getType().toClass()), deferred.keySet());
                    Optional.ofNullable(earlier).ifPresent(names -> names.forEach(record::remove));
                    record.putAll(deferred);
                });
            }
        }
    }
}
