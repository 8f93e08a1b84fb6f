package dev.rcu.spring.integration.mail;

import dev.rcu.spring.build.Client;
import jakarta.mail.MessagingException;
import org.springframework.mail.javamail.JavaMailSenderImpl;

/** A sender connects for each message, so it has nothing to move or close, but a wrong password would go unnoticed. */
public final class MailCheck implements Client<JavaMailSenderImpl> {

    @Override
    public Class<JavaMailSenderImpl> type() {
        return JavaMailSenderImpl.class;
    }

    @Override
    public void check(String beanName, JavaMailSenderImpl previous, JavaMailSenderImpl next) throws MessagingException {
        next.testConnection();
    }
}
