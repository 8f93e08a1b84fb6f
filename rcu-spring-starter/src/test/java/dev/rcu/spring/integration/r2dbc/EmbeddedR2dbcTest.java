package dev.rcu.spring.integration.r2dbc;

import static dev.rcu.spring.App.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.r2dbc.core.DatabaseClient;

/** The in-memory database that Boot provides when there is no URL. */
class EmbeddedR2dbcTest extends AppTest {

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itKeepsItsDataUnderAGeneratedName(boolean pooled) {
        app.everything()
                .with("r2dbc")
                .arguments("--rcu.protect=connectionFactory", "--spring.r2dbc.generate-unique-name=true")
                .arguments("--spring.r2dbc.pool.enabled=" + pooled)
                .start();
        DatabaseClient database = app.bean(DatabaseClient.class);
        database.sql("create table pets as select 'cat' name").then().block(PATIENCE);

        assertThat(app.applyFully("spring.r2dbc.pool.max-size: 12").rebuilt()).contains("connectionFactory");
        app.awaitDrained();

        assertThat(database.sql("select name from pets")
                        .mapValue(String.class)
                        .one()
                        .block(PATIENCE))
                .isEqualTo("cat");
    }
}
