package dev.rcu.spring;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;

/** An application with the starter and nothing else, and every setting at its default. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableConfigurationProperties(Bare.Greeting.class)
public class Bare {

    public static void main(String[] arguments) throws IOException {
        Assert.state(!ClassUtils.isPresent("io.micrometer.core.instrument.Meter", null), "Micrometer must be absent");
        Path file = Files.writeString(Path.of(arguments[0], "application.yml"), "greeting.text: hello");
        try (ConfigurableApplicationContext context =
                SpringApplication.run(Bare.class, "--spring.config.location=" + file)) {
            Files.writeString(file, "greeting.text: hi");
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> context.getBean(Greeting.class).text().equals("hi"));
        }
    }

    @RcuProtected
    @ConfigurationProperties("greeting")
    record Greeting(String text) {}
}
