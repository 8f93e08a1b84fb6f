package dev.rcu.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** A Vault or Consul server of the test's own, on loopback. */
public final class LocalServer implements AutoCloseable {

    public static final String TOKEN = "root";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public final int port;
    private final Process process;

    private LocalServer(int port, String... command) throws IOException {
        this.port = port;
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(ProcessBuilder.Redirect.DISCARD);
        // No check for updates.
        builder.environment().put("CHECKPOINT_DISABLE", "1");
        this.process = builder.start();
    }

    public static LocalServer vault() throws IOException {
        int port = freePort();
        return new LocalServer(
                        port,
                        "vault",
                        "server",
                        "-dev",
                        "-dev-no-store-token",
                        "-dev-root-token-id=" + TOKEN,
                        "-dev-listen-address=127.0.0.1:" + port)
                .once("secret/data/ready", "{\"data\": {}}");
    }

    public static LocalServer consul() throws IOException {
        int port = freePort();
        String settings =
                "disable_update_check = true, ports = { http = %d, server = %d, serf_lan = %d, serf_wan = -1, dns = -1, grpc = -1 }"
                        .formatted(port, freePort(), freePort());
        return new LocalServer(
                        port, "consul", "agent", "-dev", "-bind=127.0.0.1", "-client=127.0.0.1", "-hcl", settings)
                .once("kv/ready", "1");
    }

    private LocalServer once(String path, String body) {
        try {
            await().atMost(Duration.ofSeconds(60)).ignoreExceptions().untilAsserted(() -> put(path, body));
            return this;
        } catch (RuntimeException neverReady) {
            close();
            throw neverReady;
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    public void put(String path, String body) {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/v1/" + path))
                .header("X-Vault-Token", TOKEN)
                .PUT(HttpRequest.BodyPublishers.ofString(body))
                .build();
        HttpResponse<String> reply =
                HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
        assertThat(reply.statusCode()).as(reply.body()).isBetween(200, 204);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
