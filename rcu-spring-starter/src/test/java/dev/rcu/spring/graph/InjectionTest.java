package dev.rcu.spring.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuRead;
import dev.rcu.spring.RcuReloadEvent;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.ListFactoryBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.context.event.EventListener;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.Order;
import org.springframework.web.filter.CharacterEncodingFilter;

class InjectionTest extends AppTest {

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void beansAndHoldersAreChosenByTheUsualRules(boolean enabled) {
        app.yaml("size: 1").arguments("--rcu.enabled=" + enabled).start(Suppliers.class, Consumer.class);
        Consumer consumer = app.bean(Consumer.class);
        app.reload("size: 2");
        int n = enabled ? 2 : 1;

        assertThat(consumer.primary.get()).isEqualTo("first " + n);
        assertThat(consumer.number.get()).isEqualTo(n);
        assertThat(consumer.all).extracting(Supplier::get).containsExactly("second " + n, "first " + n);
        assertThat(consumer.primaryHolder.get().get()).isEqualTo("first " + n);
        assertThat(consumer.qualified.get().get()).isEqualTo("second " + n);
        assertThat(consumer.bySupertype.get().intValue()).isEqualTo(n);
        assertThat(consumer.slow.get()).isEqualTo(Duration.ofDays(n));
        assertThat(consumer.holders).hasSize(2);
        assertThat(consumer.absent).isEmpty();
        assertThat(app.context().getBeansOfType(Supplier.class)).containsOnlyKeys("first", "second", "number");
    }

    @Test
    void aHolderCanBeLookedUpByType() {
        app.yaml("size: 1").start(Suppliers.class);
        ObjectProvider<RcuHolder<BigDecimal>> holder =
                app.context().getBeanProvider(ResolvableType.forClassWithGenerics(RcuHolder.class, BigDecimal.class));

        assertThat(holder.getObject().get()).isOne();
    }

    @Test
    void theInstancesClassMayChangeWithTheConfiguration() {
        app.yaml("sorted: false").start(Switching.class);
        Collection<?> names = app.context().getBean("names", Collection.class);
        app.apply("sorted: true");

        assertThat(names).hasToString("[a, b]");
        assertThat(app.context().getBeansOfType(SortedSet.class)).isEmpty();
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                Arguments.of(
                        InjectsRecord.class, "Limit is a record, so it cannot be proxied", "Inject RcuHolder<Limit>"),
                Arguments.of(InjectsFinalMethod.class, "has the final method size()", "Inject RcuHolder<FinalMethod>"),
                Arguments.of(InjectsPublicField.class, "has the public field size", "Inject RcuHolder<PublicField>"),
                Arguments.of(
                        FinalFilter.class,
                        "the web server would keep its first version",
                        "inject a protected bean into it"),
                Arguments.of(
                        PrivateListenerUser.class, "has the private @EventListener method on()", "Inject RcuHolder"),
                Arguments.of(Prototype.class, "it has the scope 'prototype'", "Remove the scope"),
                Arguments.of(Factory.class, "it is a FactoryBean", "Protect a @Bean method"),
                Arguments.of(PrivateRead.class, "which is private, final or static", "Remove that modifier"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("mistakes")
    void whatCannotBeProtectedFailsTheStartWithItsRemedy(Class<?> mistake, String problem, String remedy) {
        Throwable failure = catchThrowable(() -> app.start(mistake));

        assertThat(NestedExceptionUtils.getMostSpecificCause(failure)).hasMessageContainingAll(problem, remedy);
    }

    @Configuration(proxyBeanMethods = false)
    static class Suppliers {
        @Bean
        @Primary
        @Order(2)
        @RcuProtected
        Supplier<String> first(@Value("${size}") int n) {
            return () -> "first " + n;
        }

        @Bean
        @Qualifier("backup")
        @Order(1)
        @RcuProtected
        Supplier<String> second(@Value("${size}") int n) {
            return () -> "second " + n;
        }

        @Bean
        @RcuProtected
        Supplier<Integer> number(@Value("${size}") int n) {
            return () -> n;
        }

        @Bean
        @RcuProtected
        BigDecimal amount(@Value("${size}") int n) {
            return BigDecimal.valueOf(n);
        }

        @Bean
        @RcuProtected
        Duration fast() {
            return Duration.ZERO;
        }

        @Bean
        @RcuProtected
        Duration slow(@Value("${size}") int n) {
            return Duration.ofDays(n);
        }
    }

    record Consumer(
            Supplier<String> primary,
            Supplier<Integer> number,
            List<Supplier<String>> all,
            RcuHolder<Supplier<String>> primaryHolder,
            @Qualifier("backup") RcuHolder<Supplier<String>> qualified,
            RcuHolder<Number> bySupertype,
            RcuHolder<Duration> slow,
            List<RcuHolder<Duration>> holders,
            Optional<RcuHolder<Thread>> absent) {}

    @Configuration(proxyBeanMethods = false)
    static class Switching {
        @Bean
        @RcuProtected
        Collection<String> names(@Value("${sorted}") boolean sorted) {
            return sorted ? new TreeSet<>(List.of("b", "a")) : List.of("b", "a");
        }
    }

    @RcuProtected
    record Limit() {}

    @Import(Limit.class)
    record InjectsRecord(Limit limit) {}

    @RcuProtected
    static class FinalMethod {
        final int size() {
            return 1;
        }
    }

    @Import(FinalMethod.class)
    record InjectsFinalMethod(FinalMethod bean) {}

    @RcuProtected
    static class PublicField {
        public int size = 1;
    }

    @Import(PublicField.class)
    record InjectsPublicField(List<PublicField> beans) {}

    @RcuProtected
    @org.springframework.context.annotation.Scope("prototype")
    static class Prototype {}

    @RcuProtected
    static class Factory extends ListFactoryBean {}

    @RcuProtected
    static class FinalFilter extends CharacterEncodingFilter {}

    @RcuProtected
    static class PrivateListener {
        @EventListener(RcuReloadEvent.class)
        @SuppressWarnings("UnusedMethod")
        private void on() {}
    }

    @Import(PrivateListener.class)
    record PrivateListenerUser(PrivateListener bean) {}

    static class PrivateRead {
        @RcuRead
        static void read() {}
    }
}
