package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.mail.MailCheck;
import jakarta.mail.MessagingException;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.mail.javamail.JavaMailSenderImpl;

/** Auto-configuration for a protected mail sender. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass({JavaMailSenderImpl.class, MessagingException.class})
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuMailAutoConfiguration {

    @Bean
    MailCheck rcuMailCheck() {
        return new MailCheck();
    }
}
