package dev.rcu.spring.callback;

import static dev.rcu.spring.App.eventually;
import static dev.rcu.spring.App.forAWhile;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.RcuRead;
import dev.rcu.spring.Shop;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.Advisor;
import org.springframework.aop.support.NameMatchMethodPointcutAdvisor;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.context.properties.BoundConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.config.ScheduledTaskHolder;
import org.springframework.util.Assert;
import tools.jackson.databind.json.JsonMapper;

/** A protected bean behaves like any other. */
class ContainerTest extends AppTest {

    private Journal start(String yaml, Class<?>... beans) {
        return app.yaml(yaml)
                .start(Stream.concat(Stream.of(Journal.class), Stream.of(beans)).toArray(Class<?>[]::new))
                .bean(Journal.class);
    }

    @Test
    void aScheduleRunsOnlyOnTheCurrentInstanceAndFollowsItsProperties() {
        Journal journal = start("name: a\ndelay: 1h", Ticker.class, Scheduling.class);
        eventually(() -> assertThat(journal.entries()).containsExactly("tick a"));
        app.yaml("name: trial\ndelay: 1ms").config().check();
        assertThat(app.reload("name: bad\ndelay: soon").toString()).contains("rejected", "delay");

        try (ReadSection keepsOldInstancesOpen = app.config().read()) {
            assertThat(app.apply("name: a\ndelay: 1ms").restartRequired()).isEmpty();
            eventually(() -> assertThat(journal.entries()).hasSizeGreaterThan(3));
            app.apply("name: b\ndelay: 1h");
            eventually(() -> assertThat(journal.entries()).endsWith("tick b"));
            forAWhile(() -> assertThat(journal.entries()).endsWith("tick b").containsOnlyOnce("tick b"));
            assertThat(app.bean(ScheduledTaskHolder.class).getScheduledTasks()).hasSize(1);
        }
        assertThat(journal.entries()).containsOnly("tick a", "tick b");
    }

    @Test
    void eachKindOfListenerHearsAnEventOnceOnItsCurrentInstance() {
        Journal journal = start("name: a", Annotated.class, Implementing.class, Lambda.class);
        app.apply("name: b");
        app.awaitDrained();
        app.context().publishEvent(new Ping());

        assertThat(journal.entries()).containsExactlyInAnyOrder("annotated b", "implementing b", "lambda b");
    }

    @Test
    void aListenerMethodThatTheDeclaredTypeHidesFailsTheStart() {
        assertThatThrownBy(() -> start("name: a", Hidden.class))
                .rootCause()
                .hasMessageContaining("Declare the bean as Annotated");
    }

    @ParameterizedTest
    @ValueSource(classes = {Engine.class, HiddenEngine.class})
    void eachInstanceIsStartedBeforeItGoesLiveAndStoppedAfterItsReaders(Class<?> engine) {
        Journal journal = start("name: a", engine);
        app.yaml("name: trial").config().check();
        assertThat(app.reload("name: broken").errors()).isNotEmpty();
        try (ReadSection section = app.config().read()) {
            app.apply("name: b");
            forAWhile(() -> assertThat(journal.entries()).containsExactly("start a", "start b"));
        }
        app.awaitDrained();
        app.close();

        assertThat(journal.entries()).containsExactly("start a", "start b", "stop a", "stop b");
    }

    @Test
    void adviceAppliesOnceToEachInstance() {
        start("name: a", Named.class, Advice.class);
        app.apply("name: b");

        assertThat(app.bean(Named.class).name()).isEqualTo("<b>");
    }

    @Test
    void jsonAndConfigpropsShowWhatTheyWouldOfAPlainBean() {
        List<String> views = new ArrayList<>();
        for (boolean enabled : List.of(true, false)) {
            try (App either = new App(app.file("")).web().yaml("visible.size: " + (enabled ? 1 : 2))) {
                either.arguments("--rcu.enabled=" + enabled, "--management.endpoint.configprops.show-values=always")
                        .start(Visible.class);
                either.reload("visible.size: 2");
                views.add(JsonMapper.shared().writeValueAsString(either.bean(Visible.class))
                        + either.get("/actuator/configprops/visible").json().findValues("properties"));
            }
        }
        assertThat(views.get(0)).isEqualTo(views.get(1)).contains("\"size\":2", "\"doubled\":4");
    }

    @Test
    void theInputsInConfigpropsAreTheLiveGenerations() {
        app.yaml(Shop.config(1, "hi", "a") + "routing.table.old: x").start(Shop.class);
        app.apply(Shop.config(2, "hi", "a"));
        app.reload(Shop.config(-3, "hi", "a"));

        assertThat(app.bean(BoundConfigurationProperties.class).getAll().values())
                .extracting(property -> property.getName() + "=" + property.getValue())
                .containsExactly("pricing.margin=2");
    }

    @EnableScheduling
    @Configuration(proxyBeanMethods = false)
    static class Scheduling {}

    static class Base {
        @Value("${name}")
        String name;

        @Autowired
        Journal journal;
    }

    @RcuProtected
    static class Ticker extends Base {
        @RcuRead
        @Scheduled(fixedDelayString = "${delay}")
        void tick() {
            journal.add("tick " + name);
        }
    }

    static class Ping extends ApplicationEvent {
        Ping() {
            super("test");
        }
    }

    @RcuProtected
    static class Annotated extends Base implements Cloneable {
        @EventListener(Ping.class)
        void on() {
            journal.add("annotated " + name);
        }
    }

    @RcuProtected
    static class Implementing extends Base implements ApplicationListener<Ping> {
        @Override
        public void onApplicationEvent(Ping event) {
            journal.add("implementing " + name);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Lambda {
        @Bean
        @RcuProtected
        ApplicationListener<Ping> listener(@Value("${name}") String name, Journal journal) {
            return event -> journal.add("lambda " + name);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Hidden {
        @Bean
        @RcuProtected
        Cloneable hidden() {
            return new Annotated();
        }
    }

    @RcuProtected
    static class Engine extends Base implements SmartLifecycle, Cloneable {
        private volatile boolean running;

        @Override
        public void start() {
            Assert.state(!name.equals("broken"), "will not start");
            running = true;
            journal.add("start " + name);
        }

        @Override
        public void stop() {
            running = false;
            journal.add("stop " + name);
        }

        @Override
        public boolean isRunning() {
            return running;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class HiddenEngine {
        @Bean
        @RcuProtected
        Cloneable engine() {
            return new Engine();
        }
    }

    @RcuProtected
    static class Named extends Base {
        public String name() {
            return name;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Advice {
        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static Advisor brackets() {
            NameMatchMethodPointcutAdvisor advisor =
                    new NameMatchMethodPointcutAdvisor((MethodInterceptor) call -> "<" + call.proceed() + ">");
            advisor.setMappedName("name");
            advisor.setClassFilter(Named.class::isAssignableFrom);
            return advisor;
        }
    }

    @RcuProtected
    @ConfigurationProperties("visible")
    static class Visible {
        private int size;

        @JsonProperty
        int doubled;

        public int getSize() {
            return size;
        }

        public void setSize(int size) {
            this.size = size;
            this.doubled = 2 * size;
        }
    }
}
