package dev.rcu.spring.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.rcu.RcuDomain;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.callback.Diversions;
import dev.rcu.spring.callback.EventGate;
import dev.rcu.spring.callback.GenerationScheduling;
import dev.rcu.spring.graph.Adapter;
import dev.rcu.spring.graph.IdleMarks;
import dev.rcu.spring.graph.ProtectedDefinitions;
import dev.rcu.spring.graph.StartUpMistake;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reader.RcuReadAdvisor;
import dev.rcu.spring.reader.RcuReadProxyCreator;
import dev.rcu.spring.reader.TaskExecutors;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.config.AopConfigUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;

/** Puts protected beans and the config data under {@link Generations} before any bean is created. */
final class ProtectionPostProcessor
        implements BeanFactoryPostProcessor, SmartInitializingSingleton, BeanFactoryInitializationAotProcessor {

    private static final String DOMAIN = "config";

    private final ConfigurableApplicationContext context;
    private final ConfigurableEnvironment environment;
    private final DomainExecutor gracePeriods = new DomainExecutor("rcuGracePeriodExecutor", "rcu-grace-period-");
    private final DomainExecutor callbacks = new DomainExecutor("rcuCallbackExecutor", "rcu-callback-");
    private @Nullable IdleMarks idleMarks;
    private @Nullable Builder builder;

    ProtectionPostProcessor(ConfigurableApplicationContext context) {
        this.context = context;
        this.environment = context.getEnvironment();
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory factory) {
        DefaultListableBeanFactory beanFactory = (DefaultListableBeanFactory) factory;
        RcuProperties properties = RcuProperties.from(environment);
        List<String> named = Adapter.applyAll(beanFactory, properties.protect(), properties.enabled());
        ProtectedDefinitions definitions = new ProtectedDefinitions(
                beanFactory, named, beanFactory.containsBeanDefinition(SliceInitializer.SLICE));
        if (!properties.enabled()) {
            definitions.addHolders(name -> null, name -> {});
            return;
        }
        RcuDomain domain = RcuDomain.builder(DOMAIN)
                .gracePeriodExecutor(gracePeriods)
                .callbackExecutor(callbacks)
                .build();
        Map<String, Class<?>> types = definitions.protect();
        // Ahead of the post-processor of the generations, which hides proxies from those after it.
        beanFactory.addBeanPostProcessor(new Diversions(beanFactory, types));
        Builder made =
                new Builder(types, definitions.uninvited(), domain, callbacks, context, properties.sourceLimits());
        Generations created = made.generations();
        beanFactory.addBeanPostProcessor(new TaskExecutors(created.views()));
        GenerationScheduling.install(beanFactory, made);
        EventGate.install(made, context);
        definitions.addHolders(
                name -> types.containsKey(name) ? created.holder(name) : null, made.ledger()::noteTaking);
        idleMarks = new IdleMarks(beanFactory, types.keySet(), RcuReadAdvisor.class::isInstance);
        beanFactory.addBeanPostProcessor(idleMarks);
        if (!beanFactory.containsBeanDefinition(AopConfigUtils.AUTO_PROXY_CREATOR_BEAN_NAME)) {
            registerProxyCreator(beanFactory);
        }
        builder = made;
    }

    /** It makes the kind of proxy that Boot would. */
    private void registerProxyCreator(DefaultListableBeanFactory beanFactory) {
        boolean proxyTargetClass = environment.getProperty("spring.aop.auto", Boolean.class, true)
                && environment.getProperty("spring.aop.proxy-target-class", Boolean.class, true);
        RootBeanDefinition definition = new RootBeanDefinition(
                RcuReadProxyCreator.class,
                () -> new RcuReadProxyCreator(beanFactory.getBean(RcuReadAdvisor.class), proxyTargetClass));
        definition.setRole(BeanDefinition.ROLE_INFRASTRUCTURE);
        beanFactory.registerBeanDefinition("rcuReadProxyCreator", definition);
    }

    @Override
    public void afterSingletonsInstantiated() {
        if (idleMarks != null) {
            idleMarks.inspectSingletons();
        }
    }

    /** Generated code would bypass the bean creation that reloads depend on, and a native image cannot define proxies. */
    @Override
    public BeanFactoryInitializationAotContribution processAheadOfTime(ConfigurableListableBeanFactory factory) {
        throw new StartUpMistake(
                "rcu-spring-starter does not support Spring AOT or native images, because it rebuilds beans at run time",
                "Build without process-aot, or without the starter");
    }

    Generations generations() {
        return builder().generations();
    }

    Builder builder() {
        return requireNonNull(builder);
    }

    void connectExecutors(ConfigurableApplicationContext context) {
        gracePeriods.connect(context);
        callbacks.connect(context);
    }
}
