package dev.rcu.spring.integration.feign;

import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.graph.Adapter;
import dev.rcu.spring.graph.Conditions;
import dev.rcu.spring.graph.Marks;
import dev.rcu.spring.graph.Reads;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;

/** Declares each Feign client that is to be protected as a plain bean, in place of a factory bean with a fixed URL. */
public final class FeignClients implements Adapter, SmartInitializingSingleton {

    private final ConfigurableApplicationContext context;

    /** The unprotected ones, if any is protected. Confined to the thread that starts the application. */
    private final List<Declaration> others = new ArrayList<>();

    public FeignClients(ConfigurableApplicationContext context) {
        this.context = context;
    }

    @Override
    public List<String> meantBy(String name, DefaultListableBeanFactory beanFactory) {
        return declaredIn(beanFactory)
                .filter(client -> !beanFactory.containsBean(name) && client.goesBy(name))
                .map(Declaration::bean)
                .toList();
    }

    private static Stream<Declaration> declaredIn(DefaultListableBeanFactory beanFactory) {
        return Stream.of(beanFactory.getBeanDefinitionNames())
                .flatMap(name -> Declaration.of(name, beanFactory).stream());
    }

    @Override
    public void prepare(Set<String> named, DefaultListableBeanFactory beanFactory) {
        List<Declaration> all = declaredIn(beanFactory).toList();
        List<Declaration> wanted = all.stream()
                .filter(client -> named.contains(client.bean()) || Marks.has(client.type(), RcuProtected.class))
                .filter(client -> !beanFactory.containsSingleton(client.bean()))
                .toList();
        if (wanted.isEmpty()) {
            return;
        }
        all.stream().filter(client -> !wanted.contains(client)).forEach(others::add);
        Set<String> keys = new HashSet<>();
        for (Declaration client : wanted) {
            redeclare(client, (AbstractBeanDefinition) beanFactory.getBeanDefinition(client.bean()));
            keys.addAll(client.keysInItsAddress(context.getEnvironment()));
        }
        others.forEach(client -> keys.removeAll(client.keysInItsAddress(context.getEnvironment())));
        beanFactory.clearMetadataCache();
        Conditions.noteResolvedAgain(beanFactory, keys);
    }

    private void redeclare(Declaration client, AbstractBeanDefinition definition) {
        definition.setBeanClass(client.type());
        definition.removeAttribute(FactoryBean.OBJECT_TYPE_ATTRIBUTE);
        definition.getPropertyValues().getPropertyValueList().clear();
        definition.setAutowireMode(AbstractBeanDefinition.AUTOWIRE_NO);
        definition.setInstanceSupplier(new Maker(client, context));
    }

    /** They fetch their settings, which leaves no record, and a protected client's use of the same keys would hide them. */
    @Override
    public void afterSingletonsInstantiated() {
        for (Declaration client : others) {
            Reads reads = new Reads();
            reads.addKey(Maker.SETTINGS + ".config.default");
            reads.addKey(Maker.SETTINGS + ".config." + client.contextId());
            context.getBean(Builder.class).ledger().add(client.bean(), reads);
        }
    }
}
