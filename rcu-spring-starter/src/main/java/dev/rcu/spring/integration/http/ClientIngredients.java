package dev.rcu.spring.integration.http;

import dev.rcu.spring.graph.Adapter;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;

/** Boot's beans that only carry time-outs and certificates to a client, though they do not look like it. */
public final class ClientIngredients implements Adapter {

    @Override
    public void prepare(Set<String> named, DefaultListableBeanFactory beanFactory) {
        Stream.of("restClientSsl", "webClientSsl", "clientHttpConnector")
                .filter(beanFactory::containsBeanDefinition)
                .map(beanFactory::getBeanDefinition)
                .filter(ClientIngredients::isBoots)
                .forEach(definition -> definition.setAttribute(INGREDIENT, true));
    }

    private static boolean isBoots(BeanDefinition definition) {
        return String.valueOf(definition.getFactoryBeanName()).startsWith("org.springframework.boot.");
    }
}
