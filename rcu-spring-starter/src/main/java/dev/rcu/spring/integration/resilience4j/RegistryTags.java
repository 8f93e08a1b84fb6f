package dev.rcu.spring.integration.resilience4j;

import io.github.resilience4j.core.Registry;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.config.MeterFilter;
import java.util.List;
import org.springframework.beans.factory.BeanFactory;

/**
 * Gives the meters of one instance the tags that the application's registries give to theirs. Prometheus takes only one
 * set of tag keys for a name, and Micrometer drops whichever meter comes later with another.
 */
public final class RegistryTags implements MeterFilter {

    private final String instanceName;
    private final BeanFactory beanFactory;

    public RegistryTags(String instanceName, BeanFactory beanFactory) {
        this.instanceName = instanceName;
        this.beanFactory = beanFactory;
    }

    @Override
    public Meter.Id map(Meter.Id id) {
        if (!instanceName.equals(id.getTag("name"))) {
            return id;
        }
        List<Tag> tags = Part.present()
                .filter(part -> id.getName().startsWith(part.prefix() + "."))
                .flatMap(part -> beanFactory.getBeanProvider(part.registryType()).stream())
                .flatMap(registry -> ((Registry<?, ?>) registry).getTags().entrySet().stream())
                .map(tag -> Tag.of(tag.getKey(), tag.getValue()))
                .toList();
        return id.withTags(tags);
    }
}
