package dev.rcu.spring.graph;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/**
 * Finds the beans that a test has replaced or wrapped: mocks, spies, test beans and embedded databases. The test holds on
 * to that one object, so it stays an ordinary singleton. No test library has an API that names them.
 */
public final class StandIns {

    /** The beans that record overrides, each with its field that maps them to bean names. */
    private static final Map<String, String> REGISTRIES = Map.of(
            "org.springframework.test.context.bean.override.internalBeanOverrideRegistry", "handlerToBeanNameMap",
            "org.springframework.boot.test.mock.mockito.MockitoPostProcessor", "beanNameRegistry");

    private static final String EMBEDDED_DATABASE = ".TestDatabaseAutoConfiguration$EmbeddedDataSourceFactoryBean";

    private StandIns() {}

    public static Set<String> in(ConfigurableListableBeanFactory beanFactory) {
        Set<String> names = new HashSet<>();
        REGISTRIES.forEach((bean, field) -> {
            Object registry = beanFactory.getSingleton(bean);
            if (registry != null) {
                addOverrides(new DirectFieldAccessor(registry), field, names);
            }
        });
        for (String name : beanFactory.getBeanDefinitionNames()) {
            if (isEmbeddedDatabase(name, beanFactory)) {
                names.add(name);
            }
        }
        return names;
    }

    /** Boot replaces the whole definition, so nothing shows whether the original was protected. */
    public static boolean isEmbeddedDatabase(String name, ConfigurableListableBeanFactory beanFactory) {
        String type = beanFactory.getBeanDefinition(name).getBeanClassName();
        return type != null && type.endsWith(EMBEDDED_DATABASE);
    }

    private static void addOverrides(DirectFieldAccessor registry, String field, Set<String> names) {
        if (registry.isReadableProperty(field) && registry.getPropertyValue(field) instanceof Map<?, ?> overrides) {
            overrides.values().forEach(name -> names.add(String.valueOf(name)));
        } else {
            LogFactory.getLog(StandIns.class)
                    .warn("In this version of Spring a spy on a protected bean cannot be recognised."
                            + " Set rcu.enabled=false in a test that has one.");
        }
    }
}
