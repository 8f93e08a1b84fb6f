package dev.rcu.spring.integration.jwt;

import dev.rcu.spring.build.Client;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.function.BiConsumer;
import org.springframework.security.oauth2.jose.jws.SignatureAlgorithm;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.ReactiveJwtDecoder;

/**
 * A decoder asks its issuer for the keys only at the first token. So it is given tokens that nobody has signed: one that
 * has its keys calls them bad, and one that cannot get them fails otherwise.
 */
public record DecoderCheck<T>(Class<T> type, BiConsumer<T, String> decode) implements Client<T> {

    public static DecoderCheck<JwtDecoder> blocking() {
        return new DecoderCheck<>(JwtDecoder.class, JwtDecoder::decode);
    }

    @Override
    public void check(String beanName, T previous, T next) {
        // What the application's own decoder makes of such a token is not known.
        if (!next.getClass().getPackage().equals(JwtDecoder.class.getPackage())) {
            return;
        }
        // It fetches keys only for an algorithm that it accepts.
        for (SignatureAlgorithm algorithm : SignatureAlgorithm.values()) {
            String header = "{\"alg\":\"" + algorithm.getName() + "\"}";
            try {
                decode.accept(next, encode(header) + "." + encode("{}") + "." + encode("unsigned"));
            } catch (BadJwtException expected) {
                // As it should.
            }
        }
    }

    private static String encode(String text) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Apart, since it needs Reactor. */
    public static final class Reactive {

        private Reactive() {}

        public static DecoderCheck<ReactiveJwtDecoder> check() {
            return new DecoderCheck<>(
                    ReactiveJwtDecoder.class,
                    (decoder, token) -> decoder.decode(token).block());
        }
    }
}
