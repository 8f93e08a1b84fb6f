package dev.rcu.spring.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuRead;
import dev.rcu.spring.Shop;
import dev.rcu.spring.autoconfigure.RcuAutoConfiguration;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.Advisor;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.NameMatchMethodPointcutAdvisor;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Role;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.env.Environment;
import org.springframework.messaging.handler.annotation.MessageMapping;
import org.springframework.samples.Clinic;

/** An annotation of ours works, or the start says why not. Nothing else gets a proxy or a warning. */
class AnnotationTest extends AppTest {

    private final PrintStream console = System.out;
    private final ByteArrayOutputStream captured = new ByteArrayOutputStream();

    @BeforeEach
    void captureTheLog() {
        System.setOut(new PrintStream(captured, true, StandardCharsets.UTF_8));
    }

    @AfterEach
    void restoreTheConsole() {
        System.setOut(console);
    }

    private String output() {
        return captured.toString(StandardCharsets.UTF_8);
    }

    @Test
    void bothWorkInAPackageUnderTheFrameworks() {
        app.yaml("name: a").start(Clinic.class, Clinic.Desk.class);
        Clinic clinic = app.bean(Clinic.class);

        assertThat(app.bean(Clinic.Desk.class).serve(() -> {
                    app.apply("name: b");
                    return clinic.name();
                }))
                .isEqualTo("a");
        assertThat(clinic.name()).isEqualTo("b");
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                ByInterface.class,
                BySuperclass.class,
                ByMetaAnnotation.class,
                BySupplier.class,
                BehindAScopedProxy.class
            })
    void aBeanIsProtectedWhereverItsTypeHasTheAnnotation(Class<?> source) {
        app.yaml("name: a").start(source);
        Named bean = app.bean(Named.class);

        app.apply("name: b");

        assertThat(bean.name()).isEqualTo("b");
        assertThat(output()).doesNotContain("no effect");
    }

    static Stream<Arguments> idle() {
        return Stream.of(
                Arguments.of(DeclaredAsItsInterface.class, "bean 'named'", "Mark its @Bean method"),
                Arguments.of(Factory.class, "a FactoryBean makes it", "Build it in a @Bean method"),
                Arguments.of(FinishedObject.class, "bean 'named'", "Declare it with a @Bean method"),
                Arguments.of(InnerBean.class, "an inner bean", "Declare it with a @Bean method"),
                Arguments.of(AskedForTooEarly.class, "bean 'named'", "no BeanFactoryPostProcessor ask for it"),
                Arguments.of(NoBeanMethod.class, "NoBeanMethod.name()", "Add @Bean"),
                Arguments.of(FinalMethod.class, "FinalMethod.name()", "Remove that modifier"),
                Arguments.of(ReaderOfAPostProcessor.class, "too early to be proxied", "@Lazy"));
    }

    @ParameterizedTest
    @MethodSource("idle")
    void oneThatHasNoEffectIsSaidOnceWithItsRemedy(Class<?> source, String place, String remedy) {
        app.yaml("name: a").start(source);

        assertThat(output().lines().filter(line -> line.contains("has no effect")))
                .singleElement()
                .asString()
                .contains(place, remedy);
    }

    @Test
    void soIsOneInAParentContextThatLacksTheStarter() {
        try (AnnotationConfigApplicationContext parent = new AnnotationConfigApplicationContext(Marked.class)) {
            new ApplicationContextRunner()
                    .withParent(parent)
                    .withConfiguration(AutoConfigurations.of(RcuAutoConfiguration.class))
                    .run(child -> assertThat(output())
                            .containsOnlyOnce("has no effect")
                            .contains("Move the bean"));
        }
    }

    @Test
    void aFinalClassThatAsksForSectionsFailsTheStartWithItsRemedy() {
        assertThatThrownBy(() -> app.start(FinalReader.class)).hasStackTraceContaining("Make it an ordinary class");
    }

    @Test
    void aWholeApplicationStartsWithoutAWarning() {
        app.web().with("rabbit").yaml(Shop.config(1, "hello", "a")).start(Shop.class);

        assertThat(output()).doesNotContain("no effect", "not eligible for getting processed");
    }

    @Test
    void withAutoProxyingOffOnlyOurOwnAdviceApplies() {
        app.arguments("--spring.aop.auto=false").yaml("name: a").start(Clinic.Desk.class, SleepingAdvisor.class);

        assertThat(app.bean(Clinic.Desk.class).serve(() -> {
                    app.apply("name: b");
                    return app.property("name");
                }))
                .isEqualTo("a");
    }

    @Test
    void withNothingProtectedAListenerGetsAProxyOnlyIfItCanReadTheEnvironment() {
        app.start(Listener.class, CuriousListener.class);

        assertThat(app.bean(Listener.class)).isExactlyInstanceOf(Listener.class);
        assertThat(app.bean(CuriousListener.class)).matches(AopUtils::isAopProxy);
    }

    interface Named {
        String name();
    }

    static class Plain implements Named {
        @Value("${name}")
        private String name;

        @Override
        public String name() {
            return name;
        }
    }

    @RcuProtected
    static class Marked extends Plain {}

    @RcuProtected
    interface Marker {}

    static class ByInterface extends Plain implements Marker {}

    static class BySuperclass extends Marked {}

    @RcuProtected
    @Retention(RetentionPolicy.RUNTIME)
    @interface Reloadable {}

    @Reloadable
    static class ByMetaAnnotation extends Plain {}

    static class BySupplier {
        @Bean
        static BeanDefinitionRegistryPostProcessor register() {
            return registry ->
                    registry.registerBeanDefinition("named", new RootBeanDefinition(Marked.class, Marked::new));
        }
    }

    @Scope(proxyMode = ScopedProxyMode.TARGET_CLASS)
    static class BehindAScopedProxy extends Marked {}

    static class DeclaredAsItsInterface {
        @Bean
        Named named() {
            return new Marked();
        }
    }

    static class Factory implements FactoryBean<Named> {
        @Override
        public Named getObject() {
            return new Marked();
        }

        @Override
        public Class<?> getObjectType() {
            return Marked.class;
        }
    }

    static class FinishedObject {
        @Bean
        static BeanFactoryPostProcessor register() {
            return factory -> factory.registerSingleton("named", new Marked());
        }
    }

    record Outer(Named inner) {}

    static class InnerBean {
        @Bean
        static BeanDefinitionRegistryPostProcessor register() {
            RootBeanDefinition outer = new RootBeanDefinition(Outer.class);
            outer.getConstructorArgumentValues().addGenericArgumentValue(new RootBeanDefinition(Marked.class));
            return registry -> registry.registerBeanDefinition("outer", outer);
        }
    }

    static class AskedForTooEarly {
        @Bean
        static Marked named() {
            return new Marked();
        }

        @Bean
        static BeanFactoryPostProcessor eager(Marked named) {
            return factory -> {};
        }
    }

    static class NoBeanMethod {
        @RcuProtected
        String name() {
            return "";
        }
    }

    @RcuRead
    static class FinalMethod {
        final String name() {
            return "";
        }
    }

    @RcuRead
    record FinalReader() {}

    @Import(Clinic.Desk.class)
    static class ReaderOfAPostProcessor {
        @Bean
        static Eager eager(Clinic.Desk desk) {
            return new Eager();
        }
    }

    static class Eager implements BeanPostProcessor, PriorityOrdered {
        @Override
        public int getOrder() {
            return 0;
        }
    }

    static class SleepingAdvisor {
        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static Advisor intrusion() {
            NameMatchMethodPointcutAdvisor advisor =
                    new NameMatchMethodPointcutAdvisor((MethodInterceptor) call -> "woken");
            advisor.setMappedName("serve");
            return advisor;
        }
    }

    static class Listener {
        @MessageMapping("orders")
        void receive() {}
    }

    static class CuriousListener {
        private final Environment environment;

        CuriousListener(Environment environment) {
            this.environment = environment;
        }

        @MessageMapping("orders")
        String receive() {
            return environment.getProperty("name");
        }
    }
}
