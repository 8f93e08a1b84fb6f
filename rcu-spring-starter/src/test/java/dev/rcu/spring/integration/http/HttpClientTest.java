package dev.rcu.spring.integration.http;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.spring.App;
import dev.rcu.spring.Identity;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.Remote;
import dev.rcu.spring.autoconfigure.RcuHttpAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManager;
import org.apache.hc.core5.util.TimeValue;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.info.SslInfo;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.HttpComponentsClientHttpRequestFactory;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.http.client.JettyClientHttpRequestFactory;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.support.RestClientAdapter;
import org.springframework.web.reactive.function.client.WebClient;
import org.springframework.web.reactive.function.client.WebClientRequestException;
import org.springframework.web.service.annotation.GetExchange;
import org.springframework.web.service.invoker.HttpServiceProxyFactory;

@Tag("libraries")
class HttpClientTest {

    @TempDir
    Path folder;

    public interface Stock {
        @GetExchange("/stock")
        String get();
    }

    @Configuration(proxyBeanMethods = false)
    static class Clients {

        @Bean
        RestClient restClient(RestClient.Builder builder, @Value("${stock.url}") String url) {
            return builder.baseUrl(url).build();
        }

        @Bean
        WebClient webClient(WebClient.Builder builder, @Value("${stock.url}") String url) {
            return builder.baseUrl(url).build();
        }

        @Bean
        Stock stock(RestClient.Builder builder, @Value("${stock.url}") String url) {
            RestClientAdapter adapter =
                    RestClientAdapter.create(builder.baseUrl(url).build());
            return HttpServiceProxyFactory.builderFor(adapter).build().createClient(Stock.class);
        }
    }

    private App withClients(App app) {
        return app.everything()
                .arguments("--rcu.protect=restClient,webClient,stock")
                .start(Clients.class);
    }

    private static String get(RestClient client, String path) {
        return client.get().uri(path).retrieve().body(String.class);
    }

    private static String get(WebClient client, String path) {
        return client.get().uri(path).retrieve().bodyToMono(String.class).block(App.PATIENCE);
    }

    private static List<String> answers(App app) {
        return List.of(
                get(app.bean(RestClient.class), "/stock"),
                get(app.bean(WebClient.class), "/stock"),
                app.bean(Stock.class).get());
    }

    /** Boot's settings for all clients, under the names of both versions. */
    private static String common(String key, String value) {
        List<String> groups = SpringBootVersion.getVersion().startsWith("3.")
                ? List.of("client", "reactiveclient")
                : List.of("clients");
        return groups.stream()
                .map(group -> "\nspring.http.%s.%s: %s".formatted(group, key, value))
                .collect(Collectors.joining());
    }

    @Test
    void clientsFollowTheirBaseUrlAndTimeOut() throws Exception {
        try (Remote remote = Remote.plain();
                App app = withClients(new App(folder).yaml("stock.url: " + remote.url() + "/a"))) {
            assertThat(answers(app)).containsOnly("/a/stock");

            String moved = "stock.url: " + remote.url() + "/b";
            CompletableFuture<String> begun = app.bean(WebClient.class)
                    .get()
                    .uri("/slow")
                    .retrieve()
                    .bodyToMono(String.class)
                    .toFuture();
            remote.entered.join();
            app.applyFully(moved);
            assertThat(answers(app)).containsOnly("/b/stock");
            eventually(() -> assertThat(app.bean(MeterRegistry.class).get("http.client.requests").timers().stream()
                            .mapToLong(Timer::count)
                            .sum())
                    .isEqualTo(6));

            for (String bad :
                    List.of("htp://u:hunter2@host", "localhost:80", "http://", "http://h:99999", "a b", "''")) {
                assertThat(app.reject("stock.url: " + bad))
                        .contains("stock.url")
                        .doesNotContain("hunter2");
            }
            assertThat(answers(app)).containsOnly("/b/stock");

            app.applyFully(moved + common("read-timeout", "50ms"));
            assertThatThrownBy(() -> get(app.bean(RestClient.class), "/slow"))
                    .isInstanceOf(ResourceAccessException.class);
            assertThatThrownBy(() -> get(app.bean(WebClient.class), "/slow"))
                    .isInstanceOf(WebClientRequestException.class);

            remote.release.complete(null);
            assertThat(begun.join()).isEqualTo("/a/slow");
        }
    }

    @Test
    void clientsFollowTheFilesOfTheirCertificate() throws Exception {
        Identity server = Identity.of("server");
        Identity first = Identity.of("first");
        Identity second = Identity.of("second");
        try (Remote remote = Remote.secure(server, first, second);
                App app = new App(folder)) {
            String yaml = """
                    stock.url: %s
                    spring.ssl.bundle.pem.stockClient:
                      keystore: {certificate: '%s', private-key: 'file:%s'}
                      truststore.certificate: 'file:%s'
                    """.formatted(remote.url(), app.file("tls.crt"), app.file("tls.key"), app.file("ca.crt"))
                    + common("ssl.bundle", "stockClient");
            withClients(
                    save(app, first).write("ca.crt", server.certificatePem()).yaml(yaml));
            assertThat(answers(app)).containsOnly("/stock CN=first");

            app.write("tls.crt", second.certificatePem());
            assertThat(app.reject(yaml)).contains("are not a pair");
            save(app, Identity.expired("late"));
            assertThat(app.reject(yaml)).contains("CertificateExpiredException");
            save(app, second).write("ca.crt", "half a file");
            app.reject(yaml);
            assertThat(answers(app)).containsOnly("/stock CN=first");

            app.write("ca.crt", server.certificatePem()).applyFully(yaml);
            assertThat(answers(app)).containsOnly("/stock CN=second");
            assertThat(app.bean(SslBundles.class)
                            .getBundle("stockClient")
                            .getStores()
                            .getKeyStore()
                            .getCertificateAlias(second.certificate()))
                    .isNotNull();

            assertThat(app.bean(MeterRegistry.class).get("ssl.chain.expiry").gauges())
                    .extracting(gauge -> gauge.getId().getTag("certificate"))
                    .contains(serialOf(second))
                    .doesNotContain(serialOf(first));
            assertThat(subjectsInReport(app)).contains("CN=second").doesNotContain("CN=first");

            save(app, first).applyFully(yaml.replace(remote.url(), remote.url() + "/b"));
            assertThat(answers(app)).containsOnly("/b/stock CN=first");
        }
    }

    private static String serialOf(Identity identity) {
        return ((X509Certificate) identity.certificate()).getSerialNumber().toString(16);
    }

    /** What the health indicator shows. */
    private static List<String> subjectsInReport(App app) {
        return app.bean(SslInfo.class).getBundles().stream()
                .flatMap(bundle -> bundle.getCertificateChains().stream())
                .map(chain -> chain.getCertificates().get(0).getSubject())
                .toList();
    }

    private static App save(App app, Identity identity) throws GeneralSecurityException {
        return app.write("tls.crt", identity.certificatePem()).write("tls.key", identity.keyPem());
    }

    @Configuration(proxyBeanMethods = false)
    @ImportAutoConfiguration(RcuHttpAutoConfiguration.class)
    static class Transports {

        final List<PoolingHttpClientConnectionManager> pools = new CopyOnWriteArrayList<>();

        ClientHttpRequestFactory factory(String kind) {
            if (!kind.equals("apache")) {
                return kind.equals("jetty") ? new JettyClientHttpRequestFactory() : new JdkClientHttpRequestFactory();
            }
            PoolingHttpClientConnectionManager pool = new PoolingHttpClientConnectionManager();
            pools.add(pool);
            return new HttpComponentsClientHttpRequestFactory(
                    org.apache.hc.client5.http.impl.classic.HttpClients.custom()
                            .setConnectionManager(pool)
                            .evictIdleConnections(TimeValue.ofHours(1))
                            .build());
        }

        @Bean
        @RcuProtected
        RestClient client(@Value("${kind}") String kind, @Value("${stock.url}") String url) {
            return RestClient.builder()
                    .requestFactory(factory(kind))
                    .baseUrl(url)
                    .build();
        }
    }

    private App withTransport(String yaml) {
        return new App(folder).yaml(yaml).start(Transports.class);
    }

    @Test
    void aReplacedPoolIsEmptiedButStillServesWhatWasBegun() throws Exception {
        try (Remote remote = Remote.plain();
                App app = withTransport("kind: apache\nstock.url: " + remote.url() + "/a")) {
            RestClient client = app.bean(RestClient.class);
            PoolingHttpClientConnectionManager old =
                    app.bean(Transports.class).pools.get(0);
            RestClient.RequestHeadersSpec<?> begun = client.get().uri("/late");
            CompletableFuture<String> slow = CompletableFuture.supplyAsync(() -> get(client, "/slow"));
            remote.entered.join();
            get(client, "/stock");
            assertThat(old.getTotalStats().getAvailable()).isOne();

            app.apply("kind: apache\nstock.url: " + remote.url() + "/b");
            eventually(() -> assertThat(old.getTotalStats().getAvailable()).isZero());
            remote.release.complete(null);

            assertThat(slow.join()).isEqualTo("/a/slow");
            eventually(() -> assertThat(old.getTotalStats().getAvailable()).isZero());
            assertThat(begun.retrieve().body(String.class)).isEqualTo("/a/late");
        }
    }

    @Test
    void replacedClientsLeaveNoThread() throws Exception {
        Set<Thread> others = Thread.getAllStackTraces().keySet();
        try (Remote remote = Remote.plain();
                App app = withTransport("kind: jetty\nstock.url: " + remote.url())) {
            for (String kind : List.of("apache", "jdk")) {
                get(app.bean(RestClient.class), "/stock");
                app.apply("kind: " + kind + "\nstock.url: " + remote.url());
            }
            List<Thread> started = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> !others.contains(thread))
                    .filter(thread ->
                            thread.getName().matches("HttpClient@.*|.*SelectorManager|idle-connection-evictor.*"))
                    .toList();
            assertThat(started).hasSizeGreaterThan(2);

            app.apply("kind: jetty\nstock.url: " + remote.url());
            app.awaitDrained();

            eventually(() -> {
                System.gc();
                assertThat(started).noneMatch(Thread::isAlive);
            });
        }
    }
}
