package dev.rcu.bench;

import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.RcuProtected;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingClass;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.jdbc.autoconfigure.DataSourceProperties;
import org.springframework.cloud.context.config.annotation.RefreshScope;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** One small service in three builds, which differ in their class path. An annotation whose class is absent is inert. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({Service.Quotes.class, Service.WithoutCloud.class, Service.WithCloud.class})
public class Service {

    public static void main(String[] arguments) {
        SpringApplication.run(Service.class, arguments);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnMissingClass("org.springframework.cloud.context.config.annotation.RefreshScope")
    static class WithoutCloud {

        @Bean
        @RcuProtected
        @ConfigurationProperties("pricing")
        Pricing pricing() {
            return new Pricing();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.cloud.context.config.annotation.RefreshScope")
    static class WithCloud {

        @Bean
        @RefreshScope
        @ConfigurationProperties("pricing")
        Pricing pricing() {
            return new Pricing();
        }

        @Bean
        @RefreshScope
        @ConfigurationProperties("spring.datasource.hikari")
        HikariDataSource dataSource(DataSourceProperties properties) {
            return properties
                    .initializeDataSourceBuilder()
                    .type(HikariDataSource.class)
                    .build();
        }
    }

    public static class Pricing {

        private int margin;

        public int getMargin() {
            return margin;
        }

        public void setMargin(int margin) {
            this.margin = margin;
        }
    }

    @RestController
    record Quotes(Pricing pricing, JdbcTemplate jdbc) {

        @GetMapping("/quote")
        String quote() {
            return jdbc.queryForObject("select 100 + ?", String.class, pricing.getMargin());
        }
    }
}
