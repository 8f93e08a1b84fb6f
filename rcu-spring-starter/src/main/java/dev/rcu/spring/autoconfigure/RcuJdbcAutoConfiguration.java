package dev.rcu.spring.autoconfigure;

import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.callback.DatabaseInitializers;
import dev.rcu.spring.callback.InnerPools;
import dev.rcu.spring.callback.UniqueNames;
import dev.rcu.spring.graph.Companions;
import dev.rcu.spring.integration.jdbc.Addresses;
import dev.rcu.spring.integration.jdbc.ConnectionCheck;
import dev.rcu.spring.integration.jdbc.CurrentPoolMetadata;
import dev.rcu.spring.integration.jdbc.EmbeddedDatabases;
import dev.rcu.spring.integration.jdbc.HikariMBeans;
import dev.rcu.spring.integration.jdbc.HikariMeters;
import dev.rcu.spring.integration.jdbc.HikariWarmUp;
import dev.rcu.spring.integration.jdbc.Pools;
import dev.rcu.spring.integration.jdbc.RoutedHealth;
import dev.rcu.spring.publish.Generations;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadataProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Auto-configuration for protected connection pools. It comes first, because the first metadata provider wins. */
@AutoConfiguration(
        after = RcuAutoConfiguration.class,
        beforeName = {
            "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration",
            "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration"
        })
@ConditionalOnClass(DataSource.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuJdbcAutoConfiguration {

    @Bean
    @ConditionalOnBooleanProperty(name = "rcu.reload.check-data-sources", matchIfMissing = true)
    ConnectionCheck rcuConnectionCheck() {
        return new ConnectionCheck();
    }

    @Bean
    static Companions rcuJdbcBeans() {
        return new Companions(
                List.of("dataSource"),
                List.of("jdbcTemplate", "namedParameterJdbcTemplate", "jdbcClient"),
                List.of("db", "database", "jdbc", "jpa", "entityManagerFactory"));
    }

    @Bean
    DatabaseInitializers<DataSource> rcuJdbcInitializers(Builder builder, ConfigurableListableBeanFactory beanFactory) {
        return new DatabaseInitializers<>(DataSource.class, Addresses::of, builder, beanFactory);
    }

    @Bean
    InnerPools<DataSource> rcuInnerDataSources(Generations generations, ConfigurableListableBeanFactory beanFactory) {
        return new InnerPools<>(Pools.LAYERS, Pools::closerOf, generations, beanFactory);
    }

    @Bean
    static EmbeddedDatabases rcuEmbeddedDatabases(Builder builder, ConfigurableListableBeanFactory beanFactory) {
        return new EmbeddedDatabases(builder, beanFactory);
    }

    @Bean
    static UniqueNames rcuJdbcDatabaseNames(Builder builder) {
        return new UniqueNames(builder, "DataSourceProperties", "spring.datasource");
    }

    @Bean
    static RoutedHealth rcuRoutedHealth(Generations generations, ConfigurableListableBeanFactory beanFactory) {
        return new RoutedHealth(generations, (DefaultListableBeanFactory) beanFactory);
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(DataSourcePoolMetadataProvider.class)
    static class PoolMetadata {

        @Bean
        CurrentPoolMetadata rcuPoolMetadata(
                Generations generations, ObjectProvider<DataSourcePoolMetadataProvider> providers) {
            return new CurrentPoolMetadata(generations, providers);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(HikariDataSource.class)
    static class Hikari {

        @Bean
        HikariWarmUp rcuHikariWarmUp() {
            return new HikariWarmUp();
        }

        @Bean
        HikariMBeans rcuHikariMBeans(Builder builder) {
            return new HikariMBeans(builder);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass({HikariDataSource.class, MeterRegistry.class})
    static class MeteredHikari {

        @Bean
        HikariMeters rcuHikariMeters(Builder builder, ObjectProvider<MeterRegistry> registry) {
            return new HikariMeters(builder, registry);
        }
    }
}
