package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.jwt.DecoderCheck;
import dev.rcu.spring.integration.jwt.DecoderNames;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.ReactiveJwtDecoder;
import reactor.core.publisher.Mono;

/** Auto-configuration for protected JWT decoders. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(JwtDecoder.class)
public final class RcuJwtAutoConfiguration {

    @Bean
    static DecoderNames rcuJwtDecoderNames() {
        return new DecoderNames();
    }

    @Bean
    DecoderCheck<JwtDecoder> rcuJwtDecoderCheck() {
        return DecoderCheck.blocking();
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(Mono.class)
    static class Reactive {

        @Bean
        DecoderCheck<ReactiveJwtDecoder> rcuReactiveJwtDecoderCheck() {
            return DecoderCheck.Reactive.check();
        }
    }
}
