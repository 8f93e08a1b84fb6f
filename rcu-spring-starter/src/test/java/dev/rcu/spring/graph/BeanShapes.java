package dev.rcu.spring.graph;

import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.RcuProtected;
import jakarta.annotation.PostConstruct;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

/** The ways in which people get a value into a bean. Each shape declares one {@link Probe}, named after it. */
final class BeanShapes {

    static final List<String> KEYS = List.of("a", "b", "c", "d", "e");

    static final List<Class<?>> ALL = List.of(
            Parameter.class,
            ConfigurationField.class,
            OneOffConfiguration.class,
            Bound.class,
            Built.class,
            CalledBeanMethod.class,
            Getter.class,
            Holder.class,
            Service.class,
            Listed.class,
            Started.class,
            Ready.class,
            Switched.class);

    private BeanShapes() {}

    static String beanOf(Class<?> shape) {
        return StringUtils.uncapitalize(shape.getSimpleName());
    }

    /** What a bean has, by key. */
    interface Probe {
        Map<String, String> values();
    }

    private static Probe of(String key, String value) {
        return () -> Map.of(key, value);
    }

    @Configuration
    static class Parameter {
        @Bean
        Probe parameter(@Value("${k.a}") String a) {
            return of("k.a", a);
        }
    }

    @Configuration
    static class ConfigurationField {
        @Value("${k.b}")
        private String b;

        @Bean
        Probe configurationField(@Value("${k.a}") String a) {
            return () -> Map.of("k.a", a, "k.b", b);
        }
    }

    @Configuration
    static class OneOffConfiguration {
        @Value("${k.c}")
        private String raw;

        private String c;

        @PostConstruct
        void prepare() {
            c = raw;
        }

        @Bean
        Probe oneOffConfiguration() {
            return of("k.c", c);
        }
    }

    @ConfigurationProperties("k")
    record PlainSettings(String c, String d) {}

    @Configuration
    @EnableConfigurationProperties(PlainSettings.class)
    static class Bound {
        @Bean
        Probe bound(PlainSettings settings) {
            return () -> Map.of("k.c", settings.c(), "k.d", settings.d());
        }
    }

    static final class ProbeBuilder {
        private final Map<String, String> values = new HashMap<>();
    }

    @Configuration
    @EnableConfigurationProperties(PlainSettings.class)
    static class Built {
        @Bean
        ProbeBuilder probeBuilder(ObjectProvider<PlainSettings> settings) {
            ProbeBuilder builder = new ProbeBuilder();
            builder.values.put("k.c", settings.getObject().c());
            builder.values.put("k.d", settings.getObject().d());
            return builder;
        }

        @Bean
        Probe built(ProbeBuilder builder) {
            Map<String, String> values = Map.copyOf(builder.values);
            return () -> values;
        }
    }

    record Token(String value) {}

    @Configuration
    static class CalledBeanMethod {
        @Autowired
        private Environment environment;

        @Bean
        Token token() {
            return new Token(environment.getProperty("k.e"));
        }

        @Bean
        Probe calledBeanMethod() {
            return of("k.e", token().value());
        }
    }

    @RcuProtected
    @ConfigurationProperties("k")
    static class LiveSettings {
        private String a;
        private String b;

        public String getA() {
            return a;
        }

        public void setA(String a) {
            this.a = a;
        }

        public void setB(String b) {
            this.b = b;
        }

        public String getB() {
            return b;
        }
    }

    @Configuration
    @EnableConfigurationProperties(LiveSettings.class)
    static class Getter {
        @Bean
        Probe getter(LiveSettings settings) {
            String copied = settings.getA();
            return () -> Map.of("k.a", copied, "k.b", settings.getB());
        }
    }

    @RcuProtected
    @ConfigurationProperties("k")
    record LiveRecord(String d) {}

    @Configuration
    @EnableConfigurationProperties(LiveRecord.class)
    static class Holder {
        @Bean
        Probe holder(RcuHolder<LiveRecord> settings) {
            return of("k.d", settings.get().d());
        }
    }

    @Configuration
    static class Service {
        @Bean
        AtomicReference<String> state(@Value("${k.e}") String e) {
            return new AtomicReference<>(e);
        }

        @Bean
        Probe service(AtomicReference<String> state) {
            return () -> Map.of("k.e", state.get());
        }
    }

    @Configuration
    static class Listed {
        @Bean
        Probe listed(ConfigurableEnvironment environment) {
            Map<String, String> values = new HashMap<>();
            environment.getPropertySources().stream()
                    .filter(EnumerablePropertySource.class::isInstance)
                    .flatMap(source -> Stream.of(((EnumerablePropertySource<?>) source).getPropertyNames()))
                    .filter(key -> key.startsWith("extra."))
                    .forEach(key -> values.put(key, environment.getProperty(key)));
            return () -> values;
        }
    }

    static class Starter implements Probe, SmartLifecycle {
        @Autowired
        private Environment environment;

        private volatile String b;

        @Override
        public void start() {
            b = environment.getProperty("k.b");
        }

        @Override
        public void stop() {
            b = null;
        }

        @Override
        public boolean isRunning() {
            return b != null;
        }

        @Override
        public Map<String, String> values() {
            return Map.of("k.b", b);
        }
    }

    @Configuration
    static class Started {
        @Bean
        Starter started() {
            return new Starter();
        }
    }

    static class Listener implements Probe {
        private final Map<String, String> values = new ConcurrentHashMap<>();

        @EventListener
        void onReady(ApplicationReadyEvent event) {
            values.put("k.e", event.getApplicationContext().getEnvironment().getProperty("k.e"));
        }

        @Override
        public Map<String, String> values() {
            return Map.copyOf(values);
        }
    }

    @Configuration
    static class Ready {
        @Bean
        Listener ready() {
            return new Listener();
        }
    }

    @Configuration
    static class Switched {
        @Bean("switched")
        @ConditionalOnProperty(name = "k.a", havingValue = "v0")
        Probe on() {
            return of("k.a", "is v0");
        }

        @Bean("switched")
        @ConditionalOnExpression("'${k.a}' != 'v0'")
        Probe off() {
            return of("k.a", "is not v0");
        }
    }
}
