package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.callback.BusySchedulers;
import dev.rcu.spring.callback.KeptOpen;
import dev.rcu.spring.integration.kotlin.Coroutines;
import dev.rcu.spring.integration.micrometer.PinAccessor;
import dev.rcu.spring.integration.rabbit.RabbitSections;
import dev.rcu.spring.integration.reactor.ReactiveRequests;
import dev.rcu.spring.integration.reactor.ReactorSections;
import dev.rcu.spring.integration.servlet.CallableSections;
import dev.rcu.spring.integration.servlet.RequestSections;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reader.RcuReadAdvisor;
import dev.rcu.spring.reader.ReactiveCalls;
import dev.rcu.spring.reader.TaskExecutors;
import dev.rcu.spring.reader.TaskSchedulers;
import dev.rcu.spring.rollout.TrafficSplit;
import io.micrometer.context.ContextRegistry;
import jakarta.servlet.DispatcherType;
import java.util.EnumSet;
import java.util.Optional;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletListenerRegistrationBean;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import reactor.core.publisher.Hooks;

/** Makes read sections of requests, tasks and messages, as far as the application has them. */
@Configuration(proxyBeanMethods = false)
class SectionConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static RcuReadAdvisor rcuReadAdvisor(Generations generations, BeanFactory beanFactory) {
        return new RcuReadAdvisor(
                generations,
                () -> Optional.ofNullable(
                        beanFactory.getBeanProvider(ReactiveCalls.class).getIfAvailable()));
    }

    /** Unordered and auto-configured, so it comes after the application's own. */
    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static BeanPostProcessor rcuTaskExecutors(Generations generations) {
        return TaskExecutors.again(generations.views());
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static TaskSchedulers rcuTaskSchedulers(Builder builder) {
        return new TaskSchedulers(builder);
    }

    @Bean
    KeptOpen rcuKeptOpen(Builder builder) {
        return new KeptOpen(builder);
    }

    @Bean
    BusySchedulers rcuBusySchedulers(Generations generations, ConfigurableApplicationContext context) {
        return new BusySchedulers(generations, context);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static class Servlets {

        @Bean
        FilterRegistrationBean<RequestSections> rcuRequestFilter(Generations generations, TrafficSplit traffic) {
            FilterRegistrationBean<RequestSections> registration =
                    new First(new RequestSections(generations.views(), traffic));
            registration.setDispatcherTypes(EnumSet.allOf(DispatcherType.class));
            registration.setOrder(Ordered.HIGHEST_PRECEDENCE);
            return registration;
        }

        @Bean
        ServletListenerRegistrationBean<RequestSections> rcuRequestListener(
                Generations generations, TrafficSplit traffic) {
            return new ServletListenerRegistrationBean<>(new RequestSections(generations.views(), traffic));
        }

        /** Ahead even of other filters that ask for the highest precedence. */
        private static final class First extends FilterRegistrationBean<RequestSections> implements PriorityOrdered {

            First(RequestSections filter) {
                super(filter);
            }
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    @ConditionalOnClass(WebMvcConfigurer.class)
    static class Mvc {

        @Bean
        CallableSections rcuCallableSections() {
            return new CallableSections();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(Hooks.class)
    static class Reactor {

        @Bean
        @Lazy(false)
        ReactorSections rcuReactorSections(Generations generations) {
            return new ReactorSections(generations.views());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "kotlinx.coroutines.ThreadContextElement")
    static class Kotlin {

        @Bean
        @Lazy(false)
        Coroutines rcuCoroutines(Generations generations) {
            Coroutines coroutines = new Coroutines(generations.views());
            generations.views().setSuspensions(coroutines);
            return coroutines;
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ContextRegistry.class)
    static class ContextPropagation {

        @Bean
        @Lazy(false)
        PinAccessor rcuContextAccessor(Generations generations) {
            return PinAccessor.register(generations.views());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    static class WebFlux {

        @Bean
        ReactiveRequests rcuReactiveRequests(ReactorSections sections, TrafficSplit traffic) {
            return new ReactiveRequests(sections, traffic);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(AbstractMessageListenerContainer.class)
    static class Rabbit {

        @Bean
        static RabbitSections rcuRabbitSections(Generations generations) {
            return new RabbitSections(generations.views());
        }
    }
}
