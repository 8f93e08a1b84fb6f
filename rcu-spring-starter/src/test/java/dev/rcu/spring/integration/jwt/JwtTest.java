package dev.rcu.spring.integration.jwt;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.rcu.spring.App;
import dev.rcu.spring.Identity;
import dev.rcu.spring.Remote;
import dev.rcu.spring.Server;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@Tag("libraries")
class JwtTest {

    private static final String JWT = "\nspring.security.oauth2.resourceserver.jwt.";
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    private static RSAKey first;
    private static RSAKey second;

    @TempDir
    Path folder;

    @RestController
    static class Hello {
        @GetMapping("/hello")
        String hello() {
            return "hello";
        }
    }

    @BeforeAll
    static void makeKeys() throws JOSEException {
        first = new RSAKeyGenerator(2048).generate();
        second = new RSAKeyGenerator(2048).generate();
    }

    private static void start(App app, Server server, String yaml) {
        app.web(server)
                .with("security,oauth2")
                .arguments("--rcu.protect=jwtDecoder")
                .yaml(yaml)
                .start(Hello.class);
    }

    private static int status(App app, RSAKey key, String issuer, String audience) throws Exception {
        SignedJWT token = new SignedJWT(
                new JWSHeader(JWSAlgorithm.RS256),
                new JWTClaimsSet.Builder()
                        .subject("ann")
                        .issuer(issuer)
                        .audience(audience)
                        .build());
        token.sign(new RSASSASigner(key));
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + app.port() + "/hello"))
                .header("Authorization", "Bearer " + token.serialize())
                .build();
        return HTTP.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
    }

    private static String pem(RSAKey key) throws JOSEException {
        return Identity.pem("PUBLIC KEY", key.toPublicKey().getEncoded());
    }

    @ParameterizedTest
    @EnumSource(names = {"TOMCAT", "NETTY"})
    void theFilterChainFollowsAKeyFileAndTheAudience(Server server) throws Exception {
        try (App app = new App(folder).write("key.pub", pem(first))) {
            String yaml = JWT + "public-key-location: file:" + app.file("key.pub") + JWT + "audiences: ";
            start(app, server, yaml + "shop");
            assertThat(status(app, first, null, "shop")).isEqualTo(200);

            app.write("key.pub", pem(second)).applyFully(yaml + "shop");
            assertThat(status(app, first, null, "shop")).isEqualTo(401);
            assertThat(status(app, second, null, "shop")).isEqualTo(200);

            app.applyFully(yaml + "till");
            app.write("key.pub", "half a file").reject(yaml + "till");
            assertThat(status(app, second, null, "shop")).isEqualTo(401);
            assertThat(status(app, second, null, "till")).isEqualTo(200);
        }
    }

    @ParameterizedTest
    @CsvSource({"TOMCAT,issuer-uri,''", "NETTY,issuer-uri,''", "TOMCAT,jwk-set-uri,/keys"})
    void itFollowsAnIssuerThatHasKeys(Server server, String key, String path) throws Exception {
        try (Remote remote = Remote.plain();
                App app = new App(folder)) {
            String one = issuer(remote, "/one", first);
            String two = issuer(remote, "/two", second);
            start(app, server, JWT + key + ": " + one + path);
            assertThat(status(app, first, one, "shop")).isEqualTo(200);

            app.applyFully(JWT + key + ": " + two + path);
            assertThat(app.reject(JWT + key + ": " + remote.url() + "/nobody")).contains(key);

            assertThat(status(app, first, one, "shop")).isEqualTo(401);
            assertThat(status(app, second, two, "shop")).isEqualTo(200);
        }
    }

    private static String issuer(Remote remote, String path, RSAKey key) {
        String url = remote.url() + path;
        remote.json.put(path + "/keys", new JWKSet(key).toString());
        remote.json.put(
                path + "/.well-known/openid-configuration",
                "{\"issuer\":\"%s\",\"jwks_uri\":\"%1$s/keys\"}".formatted(url));
        return url;
    }
}
