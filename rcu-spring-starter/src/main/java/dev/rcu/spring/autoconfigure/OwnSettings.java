package dev.rcu.spring.autoconfigure;

import java.util.function.Supplier;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

/** A group of the starter's own properties that each reload reads. Mostly none is set, and then there is nothing to bind. */
final class OwnSettings<T> {

    private final Environment environment;
    private final String prefix;
    private final Class<T> type;
    private final Supplier<T> defaults;

    OwnSettings(Environment environment, String prefix, Class<T> type) {
        this.environment = environment;
        this.prefix = prefix;
        this.type = type;
        this.defaults = SingletonSupplier.of(() -> new Binder().bindOrCreate(prefix, type));
    }

    /** As the caller's generation has them. */
    T bind() {
        ConfigurationPropertyName name = ConfigurationPropertyName.of(prefix);
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source.containsDescendantOf(name) != ConfigurationPropertyState.ABSENT
                    || source.getConfigurationProperty(name) != null) {
                return Binder.get(environment).bindOrCreate(prefix, type);
            }
        }
        return defaults.get();
    }
}
