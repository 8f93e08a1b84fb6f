package dev.rcu.spring.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import jakarta.annotation.PostConstruct;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.io.Resource;
import org.springframework.stereotype.Component;

/** A protected bean follows all that it is built from, and nobody else notices how. */
class FollowingTest extends AppTest {

    private Object value(String bean) {
        return app.context().getBean(bean, Supplier.class).get();
    }

    private void assertComplete(ReloadResult result, String... rebuilt) {
        assertThat(result.rebuilt()).containsExactlyInAnyOrder(rebuilt);
        assertThat(result.restartRequired()).as("%s", result).isEmpty();
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void eachBeanFollowsTheFieldsThatItsMethodUses() {
        app.yaml("{user: u1, password: '${secret}', secret: p1, theme: dark}").start(Fields.class);

        assertComplete(app.apply("{user: u2, password: '${secret}', secret: p1, theme: dark}"), "login");
        assertComplete(app.apply("{user: u2, password: p3, secret: p1, theme: dark}"), "login");
        assertThat(value("login")).isEqualTo("u2/p3");
        assertComplete(app.apply("{user: u2, password: p3, secret: p1, theme: light}"), "look");
        assertThat(value("look")).isEqualTo("light");
        assertComplete(app.apply("{user: u4, password: p3, secret: p1, theme: light}"), "login");
        assertThat(value("login")).as("the password of an earlier reload").isEqualTo("u4/p3");
    }

    @Test
    void aBeanFollowsPropertiesBuildersAndProvidedCustomizers() {
        app.yaml("{mail.host: a, signature: s1}").start(Mail.class);

        assertComplete(app.apply("{mail.host: b, signature: s1}"), "sender");
        assertComplete(app.apply("{mail.host: b, signature: s2}"), "sender");

        assertThat(value("sender")).isEqualTo("b s2");
        assertThat(app.bean(MailProperties.class).host()).isEqualTo("b");
    }

    @Test
    void aDryRunAndARejectionLeaveTheIngredientsAlone() {
        app.yaml("{mail.host: a, signature: s1}").start(Mail.class);
        MailProperties first = app.bean(MailProperties.class);

        assertComplete(app.yaml("{mail.host: b, signature: s1}").config().check(), "sender");
        ReloadResult rejected = app.reload("{mail.host: b, mail.port: many, signature: s1}");

        assertThat(rejected.errors()).extracting(ReloadResult.Problem::key).containsExactly("mail.port");
        assertThat(app.bean(MailProperties.class)).isSameAs(first);
        assertThat(value("sender")).isEqualTo("a s1");
    }

    @Test
    void anOrdinaryBeanKeepsTheSingletonThatAProtectedOneHasACopyOf() {
        app.yaml("{mail.host: a, signature: s1}").start(Mail.class, Imprint.class);

        ReloadResult result = app.apply("{mail.host: b, signature: s1}");

        assertThat(value("sender")).isEqualTo("b s1");
        assertThat(app.bean(Imprint.class).mail).isSameAs(app.bean(MailProperties.class));
        assertThat(result.restartRequired()).containsExactly("mail.host");
    }

    @Test
    void aBeanFollowsAFileThatItsPropertiesName() {
        app.write("rules.txt", "first")
                .yaml("rules.file: " + app.file("rules.txt").toUri())
                .start(RuleProperties.Alone.class, Rules.class);

        assertComplete(app.write("rules.txt", "second one").config().reload(), "rules");

        assertThat(value("rules")).isEqualTo("second one");
    }

    @Test
    void aBeanFollowsWhatItInjectsLazilyOrFetchesAndKeeps() {
        app.yaml("{mail.host: a, signature: s1}").start(Mail.class, Fetching.class);
        assertThat(List.of(value("lazy"), value("fetched"))).containsExactly("a s1", "a");

        assertComplete(app.apply("{mail.host: b, signature: s1}"), "sender", "lazy", "fetched");

        assertThat(List.of(value("lazy"), value("fetched"))).containsExactly("b s1", "b");
    }

    @Test
    void aKeyThatAConstructorReadsOnAnotherThreadCountsAtEveryChange() {
        app.yaml("far: a").start(Threaded.class);

        assertComplete(app.apply("far: b"), "threaded");
        assertComplete(app.apply("far: c"), "threaded");

        assertThat(value("threaded")).isEqualTo("c");
    }

    @Test
    void aServiceWithAStateIsNeverMadeTwice() {
        app.yaml("limit: 1").start(Counting.class);

        ReloadResult result = app.apply("{limit: 2, label: new}");

        assertThat(value("user")).isSameAs(app.bean(Counter.class));
        assertThat(result.restartRequired()).containsExactly("limit");
    }

    @Test
    void halfAChangeIsRejectedWhereTheConfigurationClassCannotBeMadeAgain() {
        app.yaml("{user: u1, password: p1}").start(Migrating.class, Journal.class);

        ReloadResult both = app.reload("{user: u2, password: p2}");
        ReloadResult one = app.apply("{user: u1, password: p2}");

        assertThat(both.errors()).extracting(ReloadResult.Problem::key).containsExactly("password");
        assertThat(one.restartRequired()).containsExactly("password");
        assertThat(one.warnings()).singleElement().asString().contains("'login'", "parameter");
        assertThat(value("login")).isEqualTo("u1/p1");
        assertThat(app.bean(Journal.class).entries()).containsExactly("migrated");
    }

    @Test
    void aBeanThatListsTheKeysGetsNewOnes() {
        app.yaml("flags.a: 1").start(Listing.class);

        assertComplete(app.apply("{flags.a: 1, flags.b: 2}"), "flags");
        assertThat(value("flags")).isEqualTo(List.of("1", "2"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"early", "started", "ready"})
    void aKeyThatABeanReadsWhileTheApplicationStartsCounts(String key) {
        app.yaml("other: 1").start(Late.class);

        assertComplete(app.apply("other: 1\n" + key + ": new"), "late");
        assertThat(app.bean(Late.class).seen()).contains("new");
    }

    @Configuration
    static class Fields {
        @Value("${password}")
        private String password;

        @Value("${theme}")
        private String theme;

        @Bean
        @RcuProtected
        Supplier<String> login(@Value("${user}") String user) {
            String login = user + "/" + password();
            return () -> login;
        }

        private String password() {
            return password;
        }

        @Bean
        @RcuProtected
        Supplier<String> look() {
            return () -> theme;
        }

        @Bean
        Journal unrelated() {
            return new Journal();
        }
    }

    @ConfigurationProperties("mail")
    record MailProperties(String host, @DefaultValue("25") int port) {}

    static final class SenderBuilder {
        private final List<String> parts = new ArrayList<>();
    }

    interface SenderCustomizer {
        void customize(SenderBuilder builder);
    }

    @Configuration
    @EnableConfigurationProperties(MailProperties.class)
    static class Mail {

        @Bean
        SenderCustomizer signature(@Value("${signature}") String signature) {
            return builder -> builder.parts.add(signature);
        }

        @Bean
        SenderBuilder builder(MailProperties mail, ObjectProvider<SenderCustomizer> customizers) {
            SenderBuilder builder = new SenderBuilder();
            builder.parts.add(mail.host());
            customizers.orderedStream().forEach(customizer -> customizer.customize(builder));
            return builder;
        }

        @Bean
        @RcuProtected
        Supplier<String> sender(SenderBuilder builder) {
            String text = String.join(" ", builder.parts);
            return () -> text;
        }
    }

    static class Imprint {
        final MailProperties mail;

        Imprint(MailProperties mail) {
            this.mail = mail;
        }
    }

    @ConfigurationProperties("rules")
    record RuleProperties(Resource file) {

        /** So that they are made before the protected bean is, and not within its build. */
        @EnableConfigurationProperties(RuleProperties.class)
        static class Alone {}
    }

    @Configuration
    static class Rules {

        @Bean
        @RcuProtected
        Supplier<String> rules(RuleProperties properties) throws IOException {
            String text = properties.file().getContentAsString(StandardCharsets.UTF_8);
            return () -> text;
        }
    }

    @Configuration
    static class Fetching {
        @Bean
        CharSequence greeting(MailProperties mail, @Value("${signature}") String signature) {
            return mail.host() + " " + signature;
        }

        @Bean
        @RcuProtected
        Supplier<String> lazy(@Lazy @Qualifier("greeting") CharSequence greeting) {
            return greeting::toString;
        }

        @Bean
        @RcuProtected
        Supplier<String> fetched(ApplicationContext context) {
            return context.getBean(MailProperties.class)::host;
        }
    }

    @Configuration
    static class Threaded {
        @Bean
        @RcuProtected
        Supplier<String> threaded(Environment environment) {
            String far = CompletableFuture.supplyAsync(
                            () -> environment.getProperty("far"), task -> new Thread(task).start())
                    .join();
            return () -> far;
        }
    }

    record Counter(int limit, AtomicInteger count) {}

    @Configuration
    static class Counting {
        @Bean
        Counter counter(Environment environment) {
            return new Counter(environment.getRequiredProperty("limit", Integer.class), new AtomicInteger());
        }

        @Bean
        @RcuProtected
        Supplier<Counter> user(Counter counter, @Value("${label:}") String label) {
            return () -> counter;
        }
    }

    @Configuration
    static class Migrating {
        @Value("${password}")
        private String password;

        @Autowired
        private Journal journal;

        @PostConstruct
        void migrate() {
            journal.add("migrated");
        }

        @Bean
        @RcuProtected
        Supplier<String> login(@Value("${user}") String user) {
            return () -> user + "/" + password;
        }
    }

    @Configuration
    static class Listing {
        @Bean
        @RcuProtected
        Supplier<List<String>> flags(ConfigurableEnvironment environment) {
            List<String> values = environment.getPropertySources().stream()
                    .filter(MapPropertySource.class::isInstance)
                    .flatMap(source -> ((MapPropertySource) source).getSource().keySet().stream())
                    .filter(key -> key.startsWith("flags."))
                    .map(environment::getProperty)
                    .toList();
            return () -> values;
        }
    }

    @RcuProtected
    @Component("late")
    static class Late implements SmartInitializingSingleton, SmartLifecycle {
        private final Environment environment;
        private final List<String> seen = new CopyOnWriteArrayList<>();
        private volatile boolean running;

        Late(Environment environment) {
            this.environment = environment;
        }

        List<String> seen() {
            return seen;
        }

        @Override
        public void afterSingletonsInstantiated() {
            seen.add(environment.getProperty("early"));
        }

        @Override
        public void start() {
            seen.add(environment.getProperty("started"));
            running = true;
        }

        @EventListener(ApplicationReadyEvent.class)
        void ready() {
            seen.add(environment.getProperty("ready"));
        }

        @Override
        public void stop() {
            running = false;
        }

        @Override
        public boolean isRunning() {
            return running;
        }
    }
}
