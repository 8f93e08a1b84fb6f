package dev.rcu.spring.graph;

import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;

/**
 * As a bean, says which of Boot's beans share one set of credentials, so that naming any of them protects them all.
 * An application's own bean of the same name is protected only if it is named itself.
 *
 * @param clients the beans that connect
 * @param users the beans that work through those, and that a user may name instead
 * @param guesses other names by which people mean the clients, and which get them as a suggestion
 */
public record Companions(List<String> clients, List<String> users, List<String> guesses)
        implements BeanDefinitionRegistryPostProcessor {

    public Companions(List<String> clients, List<String> users) {
        this(clients, users, List.of());
    }

    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        clients.stream()
                .filter(registry::containsBeanDefinition)
                .map(registry::getBeanDefinition)
                .filter(definition ->
                        String.valueOf(definition.getFactoryBeanName()).startsWith("org.springframework."))
                .forEach(definition -> definition.setAttribute(Companions.class.getName(), this));
    }

    /** Whether it is one of the clients, which their integration can protect whatever their class. */
    static boolean isClient(String name, ConfigurableListableBeanFactory beanFactory) {
        return beanFactory.getBeanDefinition(name).hasAttribute(Companions.class.getName());
    }

    /** The clients, whoever declares them, that somebody probably means by a guess or by the name of a user. */
    static List<String> meantBy(String name, ConfigurableListableBeanFactory beanFactory) {
        return beanFactory.getBeansOfType(Companions.class, false, false).values().stream()
                .filter(all ->
                        Stream.concat(all.users.stream(), all.guesses.stream()).anyMatch(name::equalsIgnoreCase))
                .flatMap(all -> all.clients.stream())
                .filter(beanFactory::containsBeanDefinition)
                .toList();
    }

    /** The clients that are protected along with this bean. */
    public static List<String> of(String name, ConfigurableListableBeanFactory beanFactory) {
        return Stream.of(beanFactory.getBeanDefinitionNames())
                .filter(other -> !other.equals(name)
                        && beanFactory.getBeanDefinition(other).getAttribute(Companions.class.getName())
                                instanceof Companions all
                        && (all.clients.contains(name) || all.users.contains(name)))
                .toList();
    }
}
