package dev.rcu.spring.graph;

import dev.rcu.ReadSection;
import io.micrometer.core.instrument.Tags;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.metrics.ApplicationStartup;
import org.springframework.core.metrics.StartupStep;

/**
 * Tells the ledger which bean each thread is making. Spring's start-up steps are the one hook that also marks the end of a
 * creation that fails. The application's own recorder hears all that it did before.
 */
public final class CreationSteps implements ApplicationStartup {

    private static final String INSTANTIATE = "spring.beans.instantiate";
    private static final String SMART_INITIALIZE = "spring.beans.smart-initialize";

    private final ApplicationStartup delegate;
    private final DefaultListableBeanFactory beanFactory;
    private final Ledger ledger;
    private final Predicate<String> isProtected;
    private final Supplier<@Nullable ReadSection> forSingleton;

    /** An ordinary singleton is made in the section that {@code forSingleton} opens, if that opens one. */
    public CreationSteps(
            DefaultListableBeanFactory beanFactory,
            Ledger ledger,
            Predicate<String> isProtected,
            Supplier<@Nullable ReadSection> forSingleton) {
        this.forSingleton = forSingleton;
        this.delegate = beanFactory.getApplicationStartup();
        this.beanFactory = beanFactory;
        this.ledger = ledger;
        this.isProtected = isProtected;
    }

    @Override
    public StartupStep start(String name) {
        StartupStep step = delegate.start(name);
        return name.equals(INSTANTIATE) || name.equals(SMART_INITIALIZE) ? new Step(step) : step;
    }

    /** What a prototype reads counts for the bean that gets it. A protected bean's build keeps its own record. */
    private Ledger.@Nullable Making begin(String requested) {
        String name = beanFactory.canonicalName(BeanFactoryUtils.transformedBeanName(requested));
        if (!beanFactory.containsBeanDefinition(name) || isProtected.test(name)) {
            return null;
        }
        ledger.noteTaking(name);
        return beanFactory.getBeanDefinition(name).isSingleton() ? ledger.beginOrdinary(name) : null;
    }

    private final class Step implements StartupStep {

        private final StartupStep step;
        private Ledger.@Nullable Making making;
        private @Nullable ReadSection section;

        Step(StartupStep step) {
            this.step = step;
        }

        @Override
        public StartupStep tag(String key, String value) {
            step.tag(key, value);
            if (making == null && key.equals("beanName")) {
                making = begin(value);
                section = making == null ? null : forSingleton.get();
            }
            return this;
        }

        @Override
        public StartupStep tag(String key, Supplier<String> value) {
            step.tag(key, value);
            return this;
        }

        @Override
        public void end() {
            if (section != null) {
                section.close();
                section = null;
            }
            if (making != null) {
                making.close();
                making = null;
            }
            step.end();
        }

        @Override
        public String getName() {
            return step.getName();
        }

        @Override
        public long getId() {
            return step.getId();
        }

        @Override
        public @Nullable Long getParentId() {
            return step.getParentId();
        }

        @Override
        public Tags getTags() {
            return step.getTags();
        }
    }
}
