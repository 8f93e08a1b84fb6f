package dev.rcu.spring;

import jakarta.annotation.PostConstruct;
import jakarta.validation.constraints.Positive;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;
import org.springframework.validation.annotation.Validated;

/** Protected beans of each kind: a record, a JavaBean, a component, and a resource from a factory method. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties({Shop.Pricing.class, Shop.Routing.class})
@Import({Journal.class, Shop.Greeter.class, Shop.Checkout.class})
public class Shop {

    public static String config(Object margin, String greeting, String host) {
        return """
                pricing:
                  margin: %s
                greeting: %s
                link.host: %s
                """.formatted(margin, greeting, host);
    }

    @Bean
    @RcuProtected
    Link link(@Value("${link.host}") String host, Journal journal) {
        return new Link(host, journal);
    }

    @RcuProtected
    @Validated
    @ConfigurationProperties("pricing")
    public record Pricing(@Positive BigDecimal margin) {}

    @RcuProtected
    @ConfigurationProperties("routing")
    public static class Routing {
        private final Map<String, String> table = new LinkedHashMap<>();
        private List<String> zones = List.of();

        public Map<String, String> getTable() {
            return table;
        }

        public List<String> getZones() {
            return zones;
        }

        public void setZones(List<String> zones) {
            this.zones = zones;
        }
    }

    @RcuProtected
    public static class Greeter {
        @Value("${greeting}")
        private String greeting;

        private String prepared;

        @PostConstruct
        void prepare() {
            if (greeting.startsWith("rude")) {
                throw new IllegalArgumentException("will not say " + greeting.toUpperCase(Locale.ROOT));
            }
            prepared = greeting + "!";
        }

        public String greet() {
            return prepared;
        }
    }

    public static class Link implements AutoCloseable {
        private final String host;
        private final Journal journal;
        private volatile boolean closed;

        public Link(String host, Journal journal) {
            this.host = host;
            this.journal = journal;
            journal.add("open " + host);
        }

        public String host() {
            return during(() -> {});
        }

        public String during(Runnable work) {
            work.run();
            return closed ? "closed " + host : host;
        }

        @Override
        public void close() {
            closed = true;
            journal.add("close " + host);
        }
    }

    /** An ordinary singleton. */
    public static class Checkout {
        private final RcuHolder<Pricing> pricing;
        private final Greeter greeter;
        private final Link link;
        private final Environment environment;

        Checkout(RcuHolder<Pricing> pricing, Greeter greeter, Link link, Environment environment) {
            this.pricing = pricing;
            this.greeter = greeter;
            this.link = link;
            this.environment = environment;
        }

        public String describe() {
            return pricing.get().margin() + " " + greeter.greet() + " " + link.host() + " "
                    + environment.getProperty("greeting");
        }

        @RcuRead
        public List<String> describeAround(Runnable work) {
            String before = describe();
            work.run();
            return List.of(before, describe());
        }
    }
}
