package dev.rcu.spring.integration.feign;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cloud.openfeign.FeignClientFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.MapPropertySource;

/**
 * The child context of one instance of a Feign client. Spring Cloud keeps one for good, and with it whatever the client's
 * configuration class has read, such as a token or a certificate.
 */
final class OwnContext extends FeignClientFactory {

    private final ConfigurableApplicationContext parent;

    OwnContext(ConfigurableApplicationContext parent) {
        this.parent = parent;
        setApplicationContext(parent);
        setConfigurations(List.copyOf(
                parent.getBean(FeignClientFactory.class).getConfigurations().values()));
    }

    @Override
    public GenericApplicationContext buildContext(String name) {
        GenericApplicationContext child = new AnnotationConfigApplicationContext() {
            /** The parent's listeners would take each reload for a start and a shutdown. */
            @Override
            protected void publishEvent(Object event, @Nullable ResolvableType type) {
                if (!(event instanceof ApplicationContextEvent)) {
                    super.publishEvent(event, type);
                }
            }
        };
        child.setClassLoader(parent.getBeanFactory().getBeanClassLoader());
        child.getEnvironment()
                .getPropertySources()
                .addFirst(new MapPropertySource("spring.cloud.openfeign", Map.of(Maker.SETTINGS + ".name", name)));
        child.setParent(parent);
        child.setDisplayName(generateDisplayName(name));
        return child;
    }

    /** What its beans have taken from the application, the client is built from. */
    void noteInputs(Declaration client) {
        ConfigurableListableBeanFactory child = getContext(client.contextId()).getBeanFactory();
        Stream.of(child.getBeanDefinitionNames())
                .flatMap(name -> Stream.of(child.getDependenciesForBean(name)))
                .filter(input -> !child.containsLocalBean(input) && parent.containsBeanDefinition(input))
                .forEach(input -> parent.getBeanFactory().registerDependentBean(input, client.bean()));
    }
}
