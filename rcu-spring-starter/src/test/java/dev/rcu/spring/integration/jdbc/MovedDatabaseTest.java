package dev.rcu.spring.integration.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.ReloadResult;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("libraries")
class MovedDatabaseTest extends AppTest {

    private static String database(String name, int size) {
        return "spring.datasource: {url: 'jdbc:h2:mem:moved-%s', hikari.maximum-pool-size: %d}".formatted(name, size);
    }

    private void startWithAScript(String yaml, String... arguments) {
        app.write("schema.sql", "create table if not exists pets(name text)")
                .everything()
                .yaml(yaml)
                .arguments("--spring.sql.init.schema-locations="
                        + app.file("schema.sql").toUri())
                .arguments(arguments)
                .start();
    }

    @Test
    void onlyANewAddressNamesTheInitializers() {
        startWithAScript(database("a", 2), "--rcu.protect=dataSource");
        app.applyFully(database("a", 3));

        ReloadResult result = app.apply(database("b", 3));

        assertThat(result.restartRequired()).containsExactly("spring.datasource.url");
        assertThat(result.warnings())
                .singleElement()
                .asString()
                .contains("ScriptDatabaseInitializer'", "has not been run on the new database")
                .doesNotContain("moved-");
        app.applyFully(database("b", 4));
        app.applyFully(database("a", 4));
    }

    @Test
    void anInitializerWithoutScriptsIsNotNamed() {
        app.everything()
                .yaml(database("c", 2))
                .arguments("--rcu.protect=dataSource")
                .start();

        app.applyFully(database("d", 2));
    }

    @Test
    void norIsOneThatPassedOverADatabaseThatIsNotEmbedded() {
        String url = "spring.datasource.url: 'jdbc:h2:file:%s'";
        startWithAScript(url.formatted(app.file("one")), "--rcu.protect=dataSource");

        app.applyFully(url.formatted(app.file("two")));
    }

    @Test
    void r2dbcIsTheSame() {
        String yaml = "spring.r2dbc: {url: 'r2dbc:h2:mem:///moved-%s', pool.max-size: %d}";
        startWithAScript(yaml.formatted("e", 11), "--rcu.protect=databaseClient", "--test.libraries=r2dbc");
        assertThat(app.applyFully(yaml.formatted("e", 12)).rebuilt()).contains("connectionFactory");

        assertThat(app.apply(yaml.formatted("f", 12)).toString()).contains("has not been run on the new database");
    }

    @ParameterizedTest
    @CsvSource({
        "jdbc:postgresql://h/d?password=a, jdbc:postgresql://h/d?password=b&ssl=true, true",
        "jdbc:mysql://u:a@h/d, jdbc:mysql://u:b@h/d, true",
        "jdbc:oracle:thin:u/a@h:1521/d, jdbc:oracle:thin:u/b@h:1521/d, true",
        "jdbc:postgresql://h/d?currentSchema=a, jdbc:postgresql://h/d?currentSchema=b, false",
        "jdbc:sqlserver://h;databaseName=a, jdbc:sqlserver://h;databaseName=b, false",
        "jdbc:postgresql://h:1/d, jdbc:postgresql://h:2/d, false"
    })
    void credentialsAndTuningAreNoPartOfAnAddress(String one, String other, boolean same) {
        assertThat(Addresses.placeOf(one).equals(Addresses.placeOf(other))).isEqualTo(same);
    }
}
