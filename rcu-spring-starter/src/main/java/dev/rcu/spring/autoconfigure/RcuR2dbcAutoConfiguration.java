package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.callback.DatabaseInitializers;
import dev.rcu.spring.callback.InnerPools;
import dev.rcu.spring.callback.UniqueNames;
import dev.rcu.spring.graph.Companions;
import dev.rcu.spring.integration.r2dbc.DatabaseClientName;
import dev.rcu.spring.integration.r2dbc.PoolMeters;
import dev.rcu.spring.integration.r2dbc.R2dbcClient;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.MeterRegistry;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.spi.ConnectionFactory;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import reactor.core.publisher.Mono;

/** Auto-configuration for protected R2DBC connection factories. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
@ConditionalOnClass({ConnectionFactory.class, Mono.class})
public final class RcuR2dbcAutoConfiguration {

    @Bean
    R2dbcClient rcuR2dbcClient(Generations generations, ConfigurableListableBeanFactory beanFactory) {
        return new R2dbcClient(generations, beanFactory);
    }

    @Bean
    static Companions rcuR2dbcBeans() {
        return new Companions(
                List.of("connectionFactory"),
                List.of("r2dbcDatabaseClient", "databaseClient", "r2dbcEntityTemplate"),
                List.of("db", "database", "r2dbc"));
    }

    @Bean
    static DatabaseClientName rcuDatabaseClientName() {
        return new DatabaseClientName();
    }

    @Bean
    DatabaseInitializers<ConnectionFactory> rcuR2dbcInitializers(
            Builder builder, ConfigurableListableBeanFactory beanFactory) {
        return new DatabaseInitializers<>(ConnectionFactory.class, R2dbcClient::addressesOf, builder, beanFactory);
    }

    @Bean
    InnerPools<ConnectionFactory> rcuInnerR2dbcPools(
            Generations generations, ConfigurableListableBeanFactory beanFactory) {
        return new InnerPools<>(R2dbcClient.LAYERS, R2dbcClient::closerOf, generations, beanFactory);
    }

    @Bean
    static UniqueNames rcuR2dbcDatabaseNames(Builder builder) {
        return new UniqueNames(builder, "R2dbcProperties", "spring.r2dbc");
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass({ConnectionPool.class, MeterRegistry.class})
    static class Metered {

        @Bean
        PoolMeters rcuR2dbcPoolMeters(Generations generations, ObjectProvider<MeterRegistry> registry) {
            return new PoolMeters(generations, registry);
        }
    }
}
