package dev.rcu.spring.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.publish.Generations;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.ListFactoryBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.scheduling.annotation.EnableScheduling;

/** The name that comes to mind first is enough, or leads to the right one. */
@Tag("libraries")
class GuessedNameTest extends AppTest {

    @ParameterizedTest
    @ValueSource(strings = {"jdbcTemplate", "jdbcClient", "dataSource,, dataSource,"})
    void thePoolFollows(String names) {
        app.everything().arguments("--rcu.protect=" + names).start();

        app.applyFully("spring.datasource.hikari.maximum-pool-size: 3");

        assertThat(app.bean(HikariDataSource.class).getMaximumPoolSize()).isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({
        "redis, redisTemplate, redisConnectionFactory",
        "redis, stringRedisTemplate, redisConnectionFactory",
        "rabbit, rabbitTemplate, rabbitConnectionFactory"
    })
    void aTemplateProtectsItsFactory(String library, String template, String factory) {
        app.everything().with(library).arguments("--rcu.protect=" + template).start();

        assertThat(app.bean(Generations.class).isProtected(factory)).isTrue();
    }

    @Test
    void theApplicationsOwnPoolIsPointedTo() {
        ListAppender<ILoggingEvent> log = new ListAppender<>();
        Logger logger = (Logger) LoggerFactory.getLogger(ProtectedDefinitions.class);
        log.start();

        app.everything()
                .initializer(context -> logger.addAppender(log))
                .arguments("--rcu.protect=jdbcTemplate")
                .start(OwnPool.class);

        logger.detachAppender(log);
        assertThat(log.list).singleElement().asString().contains("settings, add dataSource.");
    }

    @ParameterizedTest
    @CsvSource({
        "taskExecutor, the nearest are applicationTaskExecutor",
        "rabbitmq, the nearest are rabbitConnectionFactory",
        "db, the nearest are dataSource",
        "spring.datasource, the nearest are dataSource",
        "entityManagerFactory, name dataSource in rcu.protect"
    })
    void aGuessLeadsToTheRightName(String typed, String advice) {
        assertThatThrownBy(() -> app.everything()
                        .with("rabbit")
                        .arguments("--rcu.protect=" + typed)
                        .start(Lookalikes.class))
                .hasMessageContaining(advice);
    }

    @Test
    void whatCannotBeProtectedIsNotSuggested() {
        assertThatThrownBy(() -> app.arguments("--rcu.protect=note").start(Lookalikes.class))
                .hasMessageContaining("no such bean")
                .hasMessageNotContaining("noteBuilder");
    }

    static class OwnPool {
        @Bean
        DataSource dataSource() {
            return new DriverManagerDataSource("jdbc:h2:mem:guessed");
        }
    }

    @EnableScheduling
    static class Lookalikes {
        @Bean
        ListFactoryBean entityManagerFactory() {
            return new ListFactoryBean();
        }

        @Bean
        @Scope("prototype")
        StringBuilder noteBuilder() {
            return new StringBuilder();
        }
    }
}
