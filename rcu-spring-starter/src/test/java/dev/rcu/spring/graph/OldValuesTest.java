package dev.rcu.spring.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.stereotype.Component;
import org.springframework.util.Assert;
import org.springframework.web.filter.OncePerRequestFilter;

/** A result names whoever still has the old value of a key, and nobody else. */
class OldValuesTest extends AppTest {

    private static String site(String policy, String name) {
        return "site: {policy: %s, name: %s}".formatted(policy, name);
    }

    @Test
    void anOrdinaryBeanThatReadAKeyIsNamedThoughAProtectedOneFollowsIt() {
        app.yaml(site("lax", "a")).start(Settings.class, ReadsTheKey.class);

        ReloadResult result = app.apply(site("strict", "a"));

        assertThat(result.restartRequired()).containsExactly("site.policy");
        assertThat(result.warnings()).singleElement().satisfies(warning -> {
            assertThat(warning.key()).isEqualTo("site.policy");
            assertThat(warning.bean()).isEqualTo("header");
            assertThat(warning.cause()).contains("add header to rcu.protect").doesNotContain("strict", "lax");
        });
    }

    @Test
    void theRemedyWorks() {
        app.yaml(site("lax", "a")).arguments("--rcu.protect=header").start(Settings.class, ReadsTheKey.class);

        ReloadResult result = app.apply(site("strict", "a"));

        assertThat(result.restartRequired()).isEmpty();
        assertThat(app.bean(Header.class).value()).isEqualTo("strict");
    }

    @Test
    void aValueTakenOutOfAProtectedBeanCountsOnlyIfThatValueChanged() {
        app.yaml(site("lax", "a")).start(Settings.class, CallsAGetter.class);

        assertThat(app.apply(site("lax", "b")).restartRequired()).isEmpty();
        assertThat(app.apply(site("strict", "c")).restartRequired()).containsExactly("site.policy");
    }

    @Test
    void aLazyBeanThatCopiesIsSeenToo() {
        app.yaml(site("lax", "a"))
                .arguments("--spring.main.lazy-initialization=true")
                .start(Settings.class, CallsAGetter.class);
        assertThat(app.apply(site("none", "a")).restartRequired()).isEmpty();

        assertThat(app.bean(Header.class).value()).isEqualTo("none");

        assertThat(app.apply(site("strict", "a")).restartRequired()).containsExactly("site.policy");
    }

    @Test
    void aBeanThatOnlyKeepsTheProxyOrTheHolderHasNoOldValue() {
        app.yaml(Shop.config(1, "hello", "a")).start(Shop.class);

        ReloadResult result = app.apply(Shop.config(2, "hi", "b"));

        assertThat(result.restartRequired()).isEmpty();
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void whatAnOrdinaryBeanPutIntoTheFirstInstanceIsMissed() {
        app.yaml("most: 1").start(BlockList.class, Loader.class);

        ReloadResult result = app.apply("most: 2");

        assertThat(result.restartRequired()).containsExactly("most");
        assertThat(result.warnings()).singleElement().asString().contains("'loader'", "protect that bean too");
    }

    @Test
    void aProtectedLoaderFillsEachNewInstance() {
        app.yaml("most: 1").arguments("--rcu.protect=loader").start(BlockList.class, Loader.class);

        assertThat(app.apply("most: 2").warnings()).isEmpty();
        assertThat(app.bean(BlockList.class).blocks("evil")).isTrue();
    }

    @Test
    void aListenerCountsOnlyIfItKeepsWhatItAsksFor() {
        app.yaml(site("lax", "a")).start(Settings.class, AsksWhenReady.class);

        assertThat(app.apply(site("strict", "b")).restartRequired()).containsExactly("site.policy");
    }

    @Test
    @Tag("slow")
    void noRemedyWouldStopTheStart() {
        app.web().yaml(site("lax", "a")).start(Settings.class, KeyFilter.class);

        assertThat(app.apply(site("strict", "a")).warnings())
                .singleElement()
                .asString()
                .contains("at each use")
                .doesNotContain("rcu.protect");
    }

    @Test
    void aConditionCountsOnlyIfItWouldDecideOtherwise() {
        app.yaml(site("lax", "a")).start(Settings.class, Decided.class);

        assertThat(app.apply(site("none", "a")).restartRequired()).isEmpty();
        ReloadResult flipped = app.apply(site("strict", "a"));

        assertThat(flipped.restartRequired()).containsExactly("site.policy");
        assertThat(flipped.warnings()).singleElement().asString().contains("Decided#strictHeader");
    }

    @Test
    void aPlainConditionAlwaysCounts() {
        app.yaml(site("lax", "a")).start(Settings.class, Decided.class);

        assertThat(app.apply(site("lax", "b")).warnings())
                .singleElement()
                .asString()
                .contains("site.name", "Named");
    }

    @Test
    void theWebServerKeepsItsSettings() {
        app.web().yaml("server.max-http-request-header-size: 8KB").start(ReadsTheServersKey.class);

        ReloadResult result = app.apply("server.max-http-request-header-size: 16KB");

        assertThat(result.rebuilt()).containsExactly("limit");
        assertThat(result.restartRequired()).containsExactly("server.max-http-request-header-size");
        assertThat(result.warnings()).singleElement().asString().contains("the web server");
    }

    @Test
    void anOperatorCanAskAboutAKeyFirst() {
        app.web().yaml(site("lax", "a")).start(Settings.class, CallsAGetter.class);

        App.Reply kept = app.get("/actuator/rcu/site.policy");
        App.Reply live = app.get("/actuator/rcu/site.name");

        assertThat(kept.at("/restartRequired")).isEqualTo("true");
        assertThat(kept.at("/keptBy/0/bean")).isEqualTo("header");
        assertThat(kept.at("/keptBy/0/cause")).contains("rcu.protect");
        assertThat(live.at("/restartRequired")).isEqualTo("false");
        assertThat(live.at("/rebuilt/0")).isEqualTo("site");
        assertThat(app.get("/actuator/rcu/nobody.reads.this").at("/restartRequired"))
                .isEqualTo("true");
    }

    static class Site {
        private String policy;
        private String name;

        public String getPolicy() {
            return policy;
        }

        public void setPolicy(String policy) {
            this.policy = policy;
        }

        public String getName() {
            return name;
        }

        public void setName(String name) {
            this.name = name;
        }
    }

    @RcuProtected
    static class BlockList {
        private final Set<String> names = new ConcurrentSkipListSet<>();

        @Value("${most}")
        private int most;

        void block(String name) {
            if (names.size() < most) {
                names.add(name);
            }
        }

        boolean blocks(String name) {
            return names.contains(name);
        }
    }

    @Component("loader")
    static class Loader {
        @Autowired
        private BlockList list;

        @EventListener(ApplicationReadyEvent.class)
        void load() {
            list.block("evil");
        }
    }

    static class AsksWhenReady {
        @Autowired
        private Site site;

        String policy;

        @EventListener(ApplicationReadyEvent.class)
        void keep() {
            policy = site.getPolicy();
        }

        @EventListener(ApplicationReadyEvent.class)
        void look() {
            Assert.hasText(site.getName(), "no name");
        }
    }

    static class KeyFilter extends OncePerRequestFilter {
        @Value("${site.policy}")
        private String policy;

        @Override
        protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
                throws ServletException, IOException {
            response.setHeader("Policy", policy);
            chain.doFilter(request, response);
        }
    }

    record Header(String value) {}

    @Configuration
    static class Settings {
        @Bean
        @RcuProtected
        @ConfigurationProperties("site")
        Site site() {
            return new Site();
        }
    }

    @Configuration
    static class ReadsTheKey {
        @Bean
        Header header(@Value("${site.policy}") String policy) {
            return new Header(policy);
        }
    }

    @Configuration
    static class CallsAGetter {
        @Bean
        Header header(Site site) {
            return new Header(site.getPolicy());
        }
    }

    @Configuration
    static class ReadsTheServersKey {
        @Bean
        @RcuProtected
        Supplier<String> limit(@Value("${server.max-http-request-header-size}") String limit) {
            return () -> limit;
        }
    }

    @Configuration
    static class Decided {
        @Bean
        @ConditionalOnProperty(name = "site.policy", havingValue = "strict")
        Header strictHeader() {
            return new Header("strict");
        }

        @Bean
        @Conditional(Named.class)
        Header nameHeader() {
            return new Header("named");
        }
    }

    static class Named implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return context.getEnvironment().containsProperty("site.name");
        }
    }
}
