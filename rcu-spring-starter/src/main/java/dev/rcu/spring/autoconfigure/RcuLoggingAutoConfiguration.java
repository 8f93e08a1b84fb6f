package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.logging.LogLevels;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.logging.LoggerGroups;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

/** Auto-configuration for log levels that follow a reload. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(
        name = RcuAutoConfiguration.GENERATIONS,
        value = {LoggingSystem.class, LoggerGroups.class})
public final class RcuLoggingAutoConfiguration {

    @Bean
    @Lazy(false)
    LogLevels rcuLogLevels(LoggingSystem system, LoggerGroups groups, Environment environment) {
        return new LogLevels(system, groups, environment);
    }
}
