package dev.rcu.spring.autoconfigure;

import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/**
 * Brings the starter into Boot's slice tests, whose beans may need a holder or {@code RcuConfig} whatever the slice is
 * about. Each slice has a list of its own to be on, but all of them, also other projects', turn auto-configuration off in
 * the same way.
 */
final class SliceInitializer implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    /** The bean that only a slice has. */
    static final String SLICE = "rcuSlice";

    private static final String OVERRIDE = "org.springframework.boot.test.autoconfigure.OverrideAutoConfiguration";

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        if (ClassUtils.isPresent(OVERRIDE, context.getClassLoader())) {
            // Later, because the test sets the property in an initializer of its own.
            context.addBeanFactoryPostProcessor((BeanDefinitionRegistryPostProcessor) registry -> {
                if (!context.getEnvironment()
                        .getProperty(EnableAutoConfiguration.ENABLED_OVERRIDE_PROPERTY, Boolean.class, true)) {
                    registry.registerBeanDefinition(SLICE, new RootBeanDefinition(Slice.class));
                }
            });
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ImportAutoConfiguration({RcuAutoConfiguration.class, RcuJdbcAutoConfiguration.class})
    static class Slice {}
}
