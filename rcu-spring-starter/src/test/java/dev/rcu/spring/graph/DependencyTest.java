package dev.rcu.spring.graph;

import static dev.rcu.spring.Shop.config;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import jakarta.annotation.PreDestroy;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

class DependencyTest extends AppTest {

    @Test
    void aDependentIsRebuiltOnTheCandidateAndClosedFirstOnItsOwnGeneration() {
        app.yaml(config(1, "hello", "a")).start(Client.class, Shop.class);

        ReloadResult result = app.apply(config(1, "hello", "b"));
        app.awaitDrained();

        assertThat(result.rebuilt()).containsExactly("link", "dependencyTest.Client");
        assertThat(app.bean(Client.class).link()).isSameAs(app.bean(Shop.Link.class));
        assertThat(app.bean(Journal.class).entries())
                .containsExactly("open a", "client on a", "open b", "client on b", "client leaves a", "close a");
    }

    @Test
    void aHolderThatIsNotReadDuringTheBuildOrdersClosingButCausesNoRebuild() {
        app.yaml(config(1, "hello", "a")).start(Auditor.class, Shop.class);

        assertThat(app.apply(config(1, "hello", "b")).rebuilt()).containsExactly("link");
        app.apply(config(1, "hi", "c"));
        app.awaitDrained();

        assertThat(app.bean(Journal.class).entries()).endsWith("auditor leaves b", "close b");
    }

    @Test
    void aProtectedBeanMayTakeARecordDirectly() {
        app.yaml(config(1, "hello", "a")).start(Shop.class, Calculator.class);
        app.apply(config(7, "hello", "a"));

        assertThat(app.bean(Calculator.class).margin()).isEqualTo("7");
    }

    @Test
    void whatAServiceReadsIsNotChargedToTheBeanThatNeededIt() {
        app.yaml("plain: 1").start(NeedsPlain.class, Plain.class);

        ReloadResult result = app.apply("plain: 2");

        assertThat(result.rebuilt()).isEmpty();
        assertThat(result.restartRequired()).containsExactly("plain");
    }

    @Test
    void aLazySingletonIsNeverBuiltFromARejectedCandidate() {
        app.yaml("plain: 1").start(FailsAfterPlain.class, Plain.class);

        assertThat(app.reload("plain: 2\nfail: true").errors()).isNotEmpty();

        assertThat(app.bean(Plain.class).value).isEqualTo("1");
    }

    @Test
    void aBeanMethodThatCallsAnotherDependsOnIt() {
        app.yaml("name: a").start(FullConfiguration.class);
        app.apply("name: b");

        assertThat(app.bean(Callable.class)).hasToString("built on b");
    }

    @RcuProtected
    static class Client {
        private final Shop.Link link;
        private final Journal journal;

        Client(Shop.Link link, Journal journal) {
            this.link = link;
            this.journal = journal;
            journal.add("client on " + link.host());
        }

        Shop.Link link() {
            return link;
        }

        @PreDestroy
        void leave() {
            journal.add("client leaves " + link.host());
        }
    }

    @RcuProtected
    static class Auditor {
        @Value("${greeting}")
        String greeting;

        @Autowired
        RcuHolder<Shop.Link> link;

        @Autowired
        Journal journal;

        @PreDestroy
        void leave() {
            journal.add("auditor leaves " + link.get().host());
        }
    }

    @RcuProtected
    static class Calculator {
        @Autowired
        Shop.Pricing pricing;

        String margin() {
            return pricing.margin().toString();
        }
    }

    @Lazy
    static class Plain {
        final AtomicInteger state = new AtomicInteger();

        @Value("${plain}")
        String value;
    }

    @RcuProtected
    static class NeedsPlain {
        @Autowired
        Plain plain;
    }

    @RcuProtected
    static class FailsAfterPlain {
        FailsAfterPlain(@Value("${fail:false}") boolean fail, ObjectProvider<Plain> plain) {
            if (fail) {
                throw new IllegalStateException(plain.getObject().value);
            }
        }
    }

    @Configuration
    static class FullConfiguration {
        @Autowired
        Environment environment;

        @Bean
        @RcuProtected
        Supplier<String> name() {
            String name = environment.getProperty("name");
            return () -> name;
        }

        @Bean
        @RcuProtected
        Callable<String> user() {
            String name = name().get();
            return new Callable<>() {
                @Override
                public String call() {
                    return name;
                }

                @Override
                public String toString() {
                    return "built on " + name;
                }
            };
        }
    }
}
