package dev.rcu.spring;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsExchange;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundleKey;
import org.springframework.boot.ssl.SslStoreBundle;

/**
 * A server on loopback for the application to call. It answers with the path, the header {@code X-Token} and the
 * client's certificate, as far as there are any. A path that ends in {@code /slow} waits for {@link #release}.
 */
public final class Remote implements AutoCloseable {

    public final CompletableFuture<Void> entered = new CompletableFuture<>();
    public final CompletableFuture<Void> release = new CompletableFuture<>();

    /** What to answer instead, by path. */
    public final Map<String, String> json = new ConcurrentHashMap<>();

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;

    private Remote(HttpServer server) throws IOException {
        this.server = server;
        server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(threads);
        server.createContext("/", this::answer);
        server.start();
    }

    public static Remote plain() throws IOException {
        return new Remote(HttpServer.create());
    }

    public static Remote secure(Identity own, Identity... clients) throws IOException, GeneralSecurityException {
        KeyStore trusted = own.store();
        for (Identity client : clients) {
            trusted.setCertificateEntry("client" + trusted.size(), client.certificate());
        }
        SSLContext tls = SslBundle.of(SslStoreBundle.of(own.store(), Identity.PASSWORD, trusted), SslBundleKey.NONE)
                .createSslContext();
        HttpsServer server = HttpsServer.create();
        server.setHttpsConfigurator(new HttpsConfigurator(tls) {
            @Override
            public void configure(HttpsParameters parameters) {
                SSLParameters wanted = tls.getDefaultSSLParameters();
                wanted.setNeedClientAuth(true);
                parameters.setSSLParameters(wanted);
            }
        });
        return new Remote(server);
    }

    private void answer(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath();
        if (path.endsWith("/slow")) {
            entered.complete(null);
            release.join();
        }
        String token = exchange.getRequestHeaders().getFirst("X-Token");
        String echo = path
                + (token == null ? "" : " " + token)
                + (exchange instanceof HttpsExchange tls
                        ? " " + tls.getSSLSession().getPeerPrincipal().getName()
                        : "");
        byte[] body = json.getOrDefault(path, echo).getBytes(StandardCharsets.UTF_8);
        exchange.getResponseHeaders().add("Content-Type", json.containsKey(path) ? "application/json" : "text/plain");
        exchange.sendResponseHeaders(200, body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    public String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort();
    }

    @Override
    public void close() {
        release.complete(null);
        server.stop(0);
        threads.shutdown();
    }
}
