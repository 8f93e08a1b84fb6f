package dev.rcu.spring.integration.feign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.spring.App;
import dev.rcu.spring.Identity;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Remote;
import feign.Client;
import feign.RequestInterceptor;
import feign.RetryableException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.cloud.openfeign.EnableFeignClients;
import org.springframework.cloud.openfeign.FeignClient;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.event.EventListener;
import org.springframework.web.bind.annotation.GetMapping;

@Tag("libraries")
class FeignTest {

    private static final String CONFIG = "\nspring.cloud.openfeign.client.config.";

    @TempDir
    Path folder;

    @RcuProtected
    @FeignClient(name = "stock", url = "${stock.url}", configuration = Token.class)
    interface Stock {
        @GetMapping("/stock")
        String get();

        @GetMapping("/slow")
        String slow();
    }

    @FeignClient(name = "prices", path = "v1")
    interface Prices {
        @GetMapping("/prices")
        String get();
    }

    @FeignClient(name = "other", url = "${other.url:${stock.host}}")
    interface Other {}

    static class Token {

        @Bean
        RequestInterceptor token(@Value("${stock.token}") String token, Secrets secrets) {
            return request -> request.header("X-Token", token + secrets.suffix());
        }

        @Bean
        DisposableBean witness(@Value("${stock.token}") String token, Clients clients) {
            return () -> clients.closed.add(token);
        }
    }

    @ConfigurationProperties("secrets")
    record Secrets(@DefaultValue("") String suffix) {}

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties(Secrets.class)
    @EnableFeignClients(clients = {Stock.class, Prices.class, Other.class})
    static class Clients {

        final List<String> closed = new CopyOnWriteArrayList<>();
        final List<Object> events = new CopyOnWriteArrayList<>();

        @EventListener
        void hear(ApplicationContextEvent event) {
            events.add(event);
        }
    }

    private static String yaml(Remote remote, String path, String token) {
        return "stock.host: %s\nstock.path: %s\nstock.url: ${stock.host}/${stock.path}/\nstock.token: %s"
                        .formatted(remote.url(), path, token)
                + CONFIG + "prices.url: " + remote.url() + "/" + path;
    }

    private App start(String yaml, String... arguments) {
        return new App(folder)
                .everything()
                .with("feign,cloud")
                .arguments("--rcu.protect=prices")
                .arguments(arguments)
                .yaml(yaml)
                .start(Clients.class);
    }

    @Test
    void aClientFollowsItsUrlConfigurationAndTimeOut() throws Exception {
        try (Remote remote = Remote.plain();
                App app = start(yaml(remote, "a", "one"))) {
            Stock stock = app.bean(Stock.class);
            Clients clients = app.bean(Clients.class);
            clients.events.clear();
            CompletableFuture<String> slow = CompletableFuture.supplyAsync(stock::slow);
            remote.entered.join();

            app.applyFully(yaml(remote, "b", "one"));
            assertThat(stock.get()).isEqualTo("/b/stock one");
            assertThat(app.bean(Prices.class).get()).isEqualTo("/b/v1/prices");
            app.applyFully(yaml(remote, "b", "two"));
            assertThat(stock.get()).isEqualTo("/b/stock two");
            String last = yaml(remote, "b", "two") + "\nsecrets.suffix: x";
            app.applyFully(last);
            assertThat(app.reject(last.replace("url: http:", "url: htp:"))).contains("prices", "malformed");
            assertThat(app.reject(last.replace("url: ${stock.host}", "url: http://")))
                    .contains("stock.url");
            assertThat(stock.get()).isEqualTo("/b/stock twox");

            app.applyFully(last + CONFIG + "stock.read-timeout: 50");
            assertThatThrownBy(stock::slow).isInstanceOf(RetryableException.class);

            remote.release.complete(null);
            assertThat(slow.join()).isEqualTo("/a/slow one");
            app.awaitDrained();
            // The last is of a rejected candidate.
            assertThat(clients.closed).containsExactlyInAnyOrder("one", "one", "two", "two", "two");
            assertThat(clients.events).isEmpty();

            assertThat(app.apply(last + CONFIG + "other.read-timeout: 50").restartRequired())
                    .containsExactly("spring.cloud.openfeign.client.config.other.read-timeout");
            assertThat(app.apply(last.replace("127.0.0.1", "localhost")).restartRequired())
                    .contains("stock.host");
        }
    }

    @Test
    void soDoesOneWhoseAttributesAreResolvedLazily() throws Exception {
        try (Remote remote = Remote.plain();
                App app = start(yaml(remote, "a", "one"), "--spring.cloud.openfeign.lazy-attributes-resolution=true")) {
            app.applyFully(yaml(remote, "b", "two"));

            assertThat(app.bean(Stock.class).get()).isEqualTo("/b/stock two");
        }
    }

    @FeignClient(name = "bank", url = "${bank.url}", configuration = BankTls.class)
    interface Bank {
        @GetMapping("/balance")
        String get();
    }

    @SuppressWarnings("deprecation") // The Feign of Boot 3 lacks its successor.
    static class BankTls {
        @Bean
        Client client(SslBundles bundles) {
            SSLContext tls = bundles.getBundle("bank").createSslContext();
            return new Client.Default(tls.getSocketFactory(), null);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @EnableFeignClients(clients = Bank.class)
    static class WithBank {}

    @Test
    void aClientFollowsItsCertificate() throws Exception {
        Identity server = Identity.of("server");
        Identity first = Identity.of("first");
        Identity second = Identity.of("second");
        try (Remote remote = Remote.secure(server, first, second);
                App app = new App(folder)) {
            String yaml = """
                    bank.url: %s
                    spring.ssl.bundle.pem.bank:
                      keystore: {certificate: 'file:%s', private-key: 'file:%s'}
                      truststore.certificate: 'file:%s'
                    """.formatted(remote.url(), app.file("tls.crt"), app.file("tls.key"), app.file("ca.crt"));
            app.write("tls.crt", first.certificatePem())
                    .write("tls.key", first.keyPem())
                    .write("ca.crt", server.certificatePem());
            app.everything()
                    .with("feign,cloud")
                    .arguments("--rcu.protect=bank")
                    .yaml(yaml)
                    .start(WithBank.class);
            Bank bank = app.bean(Bank.class);

            assertThat(app.write("tls.crt", second.certificatePem()).reject(yaml))
                    .contains("are not a pair");
            assertThat(bank.get()).isEqualTo("/balance CN=first");

            app.write("tls.key", second.keyPem()).applyFully(yaml);
            assertThat(bank.get()).isEqualTo("/balance CN=second");
        }
    }
}
