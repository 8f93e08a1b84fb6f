package dev.rcu.spring.integration.jwt;

import dev.rcu.spring.graph.Adapter;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.ReactiveJwtDecoder;

/** Boot names its decoder after where the keys come from, and declares some as a final class. */
public final class DecoderNames implements Adapter {

    private static final List<Class<?>> TYPES = List.of(JwtDecoder.class, ReactiveJwtDecoder.class);

    @Override
    public List<String> meantBy(String name, DefaultListableBeanFactory beanFactory) {
        return Set.of("jwtDecoder", "reactiveJwtDecoder").contains(name) && !beanFactory.containsBean(name)
                ? TYPES.stream().flatMap(type -> namesOf(type, beanFactory)).toList()
                : List.of();
    }

    /** The filter chain keeps what it is given, so that must be a proxy. */
    @Override
    public void prepare(Set<String> named, DefaultListableBeanFactory beanFactory) {
        for (Class<?> type : TYPES) {
            for (String name :
                    namesOf(type, beanFactory).filter(named::contains).toList()) {
                if (beanFactory.getBeanDefinition(name) instanceof RootBeanDefinition definition
                        && String.valueOf(definition.getFactoryBeanName()).startsWith("org.springframework.boot.")) {
                    definition.setTargetType(type);
                    beanFactory.clearMetadataCache();
                }
            }
        }
    }

    private static Stream<String> namesOf(Class<?> type, DefaultListableBeanFactory beanFactory) {
        return Stream.of(beanFactory.getBeanNamesForType(type, false, false))
                .filter(beanFactory::containsBeanDefinition);
    }
}
