package dev.rcu.spring.graph;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rcu.spring.AppTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongNameTest extends AppTest {

    @ParameterizedTest
    @CsvSource({
        "datasource, dataSource",
        "hikariDataSource, dataSource",
        "taskExecutor, applicationTaskExecutor",
        "redis, redisConnectionFactory",
        "lettuceConnectionFactory, redisConnectionFactory"
    })
    void aWrongNameGetsTheNearestRightOneFirst(String typed, String meant) {
        assertThatThrownBy(() -> app.everything()
                        .with("redis")
                        .arguments("--rcu.protect=" + typed)
                        .start())
                .hasMessageContaining("the nearest are " + meant);
    }

    @Test
    void aNameThatIsNearNoneGetsNone() {
        assertThatThrownBy(() -> app.arguments("--rcu.protect=xylophone").start())
                .hasMessageContaining("no such bean")
                .hasMessageNotContaining("nearest");
    }
}
