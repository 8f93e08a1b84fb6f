package dev.rcu.spring.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.rcu.RcuDomain;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.container.Diversions;
import dev.rcu.spring.container.GenerationScheduling;
import dev.rcu.spring.definition.ProtectedDefinitions;
import dev.rcu.spring.generation.Generations;
import dev.rcu.spring.generation.StartUpMistake;
import dev.rcu.spring.reader.TaskExecutors;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.util.function.SingletonSupplier;

/** Puts protected beans and the config data under {@link Generations} before any bean is created. */
final class ProtectionPostProcessor implements BeanFactoryPostProcessor, BeanFactoryInitializationAotProcessor {

    private static final String DOMAIN = "config";

    private final ConfigurableEnvironment environment;
    private final NamedExecutor gracePeriods = new NamedExecutor(RcuAutoConfiguration.GRACE_PERIOD_EXECUTOR);
    private final NamedExecutor callbacks = new NamedExecutor(RcuAutoConfiguration.CALLBACK_EXECUTOR);
    private @Nullable Generations generations;

    ProtectionPostProcessor(ConfigurableEnvironment environment) {
        this.environment = environment;
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory factory) {
        DefaultListableBeanFactory beanFactory = (DefaultListableBeanFactory) factory;
        RcuProperties properties = RcuProperties.from(environment);
        ProtectedDefinitions definitions = new ProtectedDefinitions(beanFactory, properties.protect());
        Function<String, RcuHolder<Object>> plain =
                name -> SingletonSupplier.of(() -> beanFactory.getBean(name))::obtain;
        if (!properties.enabled()) {
            definitions.addHolders(plain);
            return;
        }
        RcuDomain domain = RcuDomain.builder(DOMAIN)
                .gracePeriodExecutor(gracePeriods)
                .callbackExecutor(callbacks)
                .build();
        Map<String, Class<?>> types = definitions.protect();
        // Ahead of the post-processor of the generations, which hides proxies from those after it.
        beanFactory.addBeanPostProcessor(new Diversions(beanFactory, types));
        Generations created = new Generations(
                types, definitions.uninvited(), domain, callbacks, beanFactory, environment, properties.sourceLimits());
        beanFactory.addBeanPostProcessor(new TaskExecutors(created.views()));
        GenerationScheduling.install(beanFactory, created);
        definitions.addHolders(name -> types.containsKey(name) ? created.holder(name) : plain.apply(name));
        generations = created;
    }

    /** Generated code would bypass the bean creation that reloads depend on, and a native image cannot define proxies. */
    @Override
    public BeanFactoryInitializationAotContribution processAheadOfTime(ConfigurableListableBeanFactory factory) {
        throw new StartUpMistake(
                "rcu-spring-starter does not support Spring AOT or native images, because it rebuilds beans at run time",
                "Build without process-aot, or without the starter");
    }

    Generations generations() {
        return requireNonNull(generations);
    }

    /** The domain is older than any bean, so it gets its executors afterwards. */
    void connectExecutors(BeanFactory beanFactory) {
        gracePeriods.connect(beanFactory);
        callbacks.connect(beanFactory);
    }

    private static final class NamedExecutor implements Executor {

        private final String beanName;
        private volatile Executor bean = Runnable::run;

        NamedExecutor(String beanName) {
            this.beanName = beanName;
        }

        void connect(BeanFactory beanFactory) {
            bean = beanFactory.getBean(beanName, Executor.class);
        }

        @Override
        public void execute(Runnable task) {
            bean.execute(task);
        }
    }
}
