package dev.rcu.spring.integration.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.spring.App;
import dev.rcu.spring.Identity;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Remote;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.restclient.RestTemplateBuilder;
import org.springframework.boot.restclient.autoconfigure.RestClientSsl;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;
import org.springframework.web.service.annotation.GetExchange;
import org.springframework.web.service.registry.HttpServiceGroup;
import org.springframework.web.service.registry.ImportHttpServices;

@Tag("boot4")
@Tag("libraries")
class ServiceGroupsBoot4Test {

    @TempDir
    Path folder;

    public interface Stock {
        @GetExchange("/stock")
        String get();

        @GetExchange("/slow")
        String slow();
    }

    public interface Prices {
        @GetExchange("/prices")
        String get();
    }

    @Configuration(proxyBeanMethods = false)
    @ImportHttpServices(group = "stock", types = Stock.class)
    @ImportHttpServices(group = "prices", types = Prices.class, clientType = HttpServiceGroup.ClientType.WEB_CLIENT)
    static class Groups {}

    private static String groups(String url) {
        return "spring.http.serviceclient:\n  prices.base-url: %s\n  stock.base-url: %1$s\n".formatted(url);
    }

    @Test
    void groupsFollowTheirProperties() throws Exception {
        try (Remote remote = Remote.plain();
                App app = new App(folder)
                        .everything()
                        .arguments("--rcu.protect=stock")
                        .yaml(groups(remote.url() + "/a"))
                        .start(Groups.class)) {
            Stock stock = app.bean(Stock.class);
            assertThat(stock.get()).isEqualTo("/a/stock");

            assertThat(app.applyFully(groups(remote.url() + "/b")).rebuilt()).hasSize(3);
            assertThat(app.reject(groups("htp://nowhere"))).contains("base-url", "malformed");
            assertThat(stock.get()).isEqualTo("/b/stock");
            assertThat(app.bean(Prices.class).get()).isEqualTo("/b/prices");

            app.applyFully(groups(remote.url() + "/b") + "  stock.read-timeout: 50ms");
            assertThatThrownBy(stock::slow).isInstanceOf(ResourceAccessException.class);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @SuppressWarnings("removal")
    static class WithBundles {

        @Bean
        @RcuProtected
        RestClient restClient(RestClient.Builder builder, RestClientSsl ssl, @Value("${url}") String url) {
            return builder.baseUrl(url).apply(ssl.fromBundle("own")).build();
        }

        @Bean
        @RcuProtected
        RestTemplate restTemplate(RestTemplateBuilder builder, SslBundles bundles, @Value("${url}") String url) {
            return builder.rootUri(url).sslBundle(bundles.getBundle("own")).build();
        }

        @Bean
        AtomicReference<String> keeper(SslBundles bundles) {
            return new AtomicReference<>(bundles.getBundle("other").getProtocol());
        }
    }

    @Test
    @SuppressWarnings("removal")
    void clientsFollowAKeyStoreAndOnlyThoseWhoAskedForABundleKeepIt() throws Exception {
        Identity server = Identity.of("server");
        Identity first = Identity.of("first");
        Identity second = Identity.of("second");
        try (Remote remote = Remote.secure(server, first, second);
                App app = new App(folder)) {
            String yaml = """
                    url: %s
                    spring.ssl.bundle.jks:
                      other.protocol: TLSv1.2
                      own.keystore: {location: 'file:%s', password: %s}
                      own.truststore: {location: 'file:%2$s', password: %3$s}
                    """.formatted(remote.url(), app.file("own.jks"), Identity.PASSWORD);
            save(first, server, app.file("own.jks"));
            app.everything().yaml(yaml).start(WithBundles.class);
            RestTemplate template = app.bean(RestTemplate.class);
            assertThat(template.getForObject("/x", String.class)).isEqualTo("/x CN=first");

            save(second, server, app.file("own.jks"));
            app.applyFully(yaml);
            assertThat(app.reject(yaml.replace(Identity.PASSWORD, "hunter2"))).doesNotContain("hunter2");
            assertThat(app.reject(yaml.replace("own.", "renamed."))).contains("no longer defined");
            app.reject(yaml.replace("https:", "htps:"));
            app.applyFully(yaml + "spring.http.clients.read-timeout: 1m");
            assertThat(template.getForObject("/x", String.class)).isEqualTo("/x CN=second");
            assertThat(app.bean(RestClient.class).get().uri("/x").retrieve().body(String.class))
                    .isEqualTo("/x CN=second");

            assertThat(app.apply(yaml.replace("TLSv1.2", "TLSv1.3")).warnings())
                    .singleElement()
                    .asString()
                    .contains("'keeper'");
        }
    }

    private static void save(Identity own, Identity trusted, Path file) throws Exception {
        KeyStore store = own.store();
        store.setCertificateEntry("server", trusted.certificate());
        try (OutputStream out = Files.newOutputStream(file)) {
            store.store(out, Identity.PASSWORD.toCharArray());
        }
    }
}
