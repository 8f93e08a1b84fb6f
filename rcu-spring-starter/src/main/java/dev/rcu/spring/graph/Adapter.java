package dev.rcu.spring.graph;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.util.StringUtils;

/**
 * Fits the way in which a library declares its beans to {@code rcu.protect}. It is asked before any ordinary bean exists,
 * so declare it with a static {@code @Bean} method that takes no other bean.
 */
public interface Adapter {

    /** A definition with this attribute is of an ingredient, whatever it looks like. Its copies are never closed. */
    String INGREDIENT = Adapter.class.getName() + ".ingredient";

    /** The beans that a user means by a name, or none if it is to be taken as it stands. */
    default List<String> meantBy(String name, DefaultListableBeanFactory beanFactory) {
        return List.of();
    }

    /** Changes definitions so that their beans can be built again. It may add to the names. Clear the factory's metadata cache after changing a type. */
    default void prepare(Set<String> named, DefaultListableBeanFactory beanFactory) {}

    /**
     * Returns the names of the beans to protect.
     *
     * @param enabled if false, the names must still be understood, but no definition is touched
     */
    static List<String> applyAll(DefaultListableBeanFactory beanFactory, List<String> typed, boolean enabled) {
        Collection<Adapter> adapters =
                beanFactory.getBeansOfType(Adapter.class, false, false).values();
        Set<String> named = new LinkedHashSet<>();
        for (String name :
                typed.stream().filter(StringUtils::hasText).map(String::strip).toList()) {
            List<String> meant = adapters.stream()
                    .flatMap(adapter -> adapter.meantBy(name, beanFactory).stream())
                    .toList();
            named.addAll(meant.isEmpty() ? List.of(beanFactory.canonicalName(name)) : meant);
        }
        if (enabled) {
            adapters.forEach(adapter -> adapter.prepare(named, beanFactory));
        }
        return List.copyOf(named);
    }
}
