package dev.rcu.spring.source;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.springframework.boot.*;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.env.*;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.util.Assert;

/** A post-processor with a file of its own, {@code dotenv.file}, which goes to where {@code dotenv.into} says. */
final class Dotenv implements EnvironmentPostProcessor {

    /** Runs each time that the file has been read and passed on. */
    static volatile Runnable afterwards = () -> {};

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        String file = environment.getProperty("dotenv.file");
        if (file == null || !Files.exists(Path.of(file))) {
            return;
        }
        Map<String, Object> entries = read(Path.of(file));
        switch (environment.getRequiredProperty("dotenv.into")) {
            case "system" -> entries.forEach((key, value) -> System.setProperty(key, value.toString()));
            case "system-if-absent" -> entries.forEach(System.getProperties()::putIfAbsent);
            default -> environment.getPropertySources().addFirst(new MapPropertySource("dotenv", entries));
        }
        afterwards.run();
    }

    private static Map<String, Object> read(Path file) {
        try {
            Map<String, Object> entries = new HashMap<>();
            for (String line : Files.readAllLines(file)) {
                String[] parts = line.split("=", 2);
                Assert.state(parts.length == 2, () -> "Malformed entry " + line);
                entries.put(parts[0], parts[1].replace("UUID", UUID.randomUUID().toString()));
            }
            return entries;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
