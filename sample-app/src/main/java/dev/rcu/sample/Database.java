package dev.rcu.sample;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.RcuProtected;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Positive;
import javax.sql.DataSource;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.validation.annotation.Validated;

@Configuration(proxyBeanMethods = false)
class Database {

    @RcuProtected
    @Validated
    @ConfigurationProperties("database")
    record Settings(
            @NotBlank String url,
            @NotBlank String username,
            @DefaultValue("") String password,
            @Positive int poolSize) {}

    /** Connects at once, so that a wrong URL or password is a rejected reload. */
    @Bean
    @RcuProtected
    HikariDataSource dataSource(Settings settings) {
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(settings.url());
        config.setUsername(settings.username());
        config.setPassword(settings.password());
        config.setMaximumPoolSize(settings.poolSize());
        return new HikariDataSource(config);
    }

    /** Depends on the pool, so it runs against each new one before that goes live. */
    @Bean
    @RcuProtected
    InitializingBean tariffTable(DataSource dataSource) {
        return () -> new ResourceDatabasePopulator(new ClassPathResource("tariffs.sql")).execute(dataSource);
    }
}
