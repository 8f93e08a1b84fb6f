package dev.rcu.spring.source;

import com.ulisesbocchio.jasyptspringboot.annotation.EnableEncryptableProperties;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.jasypt.encryption.StringEncryptor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Jasypt, which wraps every source, with a cipher that is quick and always gives the same text. */
@Configuration(proxyBeanMethods = false)
@EnableEncryptableProperties
class Jasypt {

    static String seal(String text) {
        return "ENC(" + new Hex().encrypt(text) + ")";
    }

    @Bean
    static StringEncryptor jasyptStringEncryptor() {
        return new Hex();
    }

    private static final class Hex implements StringEncryptor {

        @Override
        public String encrypt(String text) {
            return HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8));
        }

        @Override
        public String decrypt(String text) {
            return new String(HexFormat.of().parseHex(text), StandardCharsets.UTF_8);
        }
    }
}
