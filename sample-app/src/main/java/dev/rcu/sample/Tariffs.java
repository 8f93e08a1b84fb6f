package dev.rcu.sample;

import dev.rcu.spring.RcuProtected;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import java.math.BigDecimal;
import java.util.Optional;
import javax.sql.DataSource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;
import org.springframework.stereotype.Component;

/**
 * The carriers' prices. Its pool is Boot's own, protected by {@code rcu.protect=dataSource}; it is rebuilt with that
 * pool, so each new database has the table before it goes live.
 */
@Component
@RcuProtected
class Tariffs {

    private final JdbcClient jdbc;
    private final CircuitBreakerRegistry breakers;

    Tariffs(DataSource dataSource, CircuitBreakerRegistry breakers) {
        new ResourceDatabasePopulator(new ClassPathResource("tariffs.sql")).execute(dataSource);
        this.jdbc = JdbcClient.create(dataSource);
        this.breakers = breakers;
    }

    Optional<BigDecimal> perKilogram(String carrier) {
        // Looked up each time, because retuning a breaker replaces it.
        return breakers.circuitBreaker("tariffs")
                .executeSupplier(() -> jdbc.sql("select per_kilogram from rcu_sample_tariff where carrier = ?")
                        .param(carrier)
                        .query(BigDecimal.class)
                        .optional());
    }
}
