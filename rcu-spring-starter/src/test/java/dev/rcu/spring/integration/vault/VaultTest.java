package dev.rcu.spring.integration.vault;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.zaxxer.hikari.HikariDataSource;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.LocalServer;
import dev.rcu.spring.Postgres;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Traffic;
import dev.rcu.spring.reload.Reloader;
import dev.rcu.spring.reload.Rollout;
import dev.rcu.spring.reload.Rollouts;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Against a real Vault, which makes roles on a real PostgreSQL. */
@Tag("services")
class VaultTest extends AppTest {

    private static final Duration SLOWLY = Duration.ofSeconds(80);

    private final String prefix = "rcu_vault_" + UUID.randomUUID().toString().substring(0, 8) + "_";
    private final JdbcTemplate admin = Postgres.admin();
    private LocalServer vault;

    @BeforeEach
    void startVault() throws IOException {
        vault = LocalServer.vault();
        vault.put("sys/mounts/database", "{\"type\": \"database\"}");
        vault.put("database/config/shop", """
                {"plugin_name": "postgresql-database-plugin", "allowed_roles": "*", "username_template": "%s{{random 8 | lowercase}}",
                 "connection_url": "%s?sslmode=disable&user=postgres"}""".formatted(prefix, Postgres.URL.substring("jdbc:".length())));
    }

    @AfterEach
    void stopVault() {
        app.close();
        vault.close();
        roles().forEach(role -> admin.execute("drop role " + role));
    }

    private List<String> roles() {
        return admin.queryForList("select rolname from pg_roles where starts_with(rolname, ?)", String.class, prefix);
    }

    /** Revoking cuts the role's connections, so a lease that ends too early fails a request. */
    private void defineRole(String ttl, String maxTtl) {
        vault.put("database/roles/shop", """
                {"db_name": "shop", "default_ttl": "%s", "max_ttl": "%s",
                 "creation_statements": ["create role {{name}} login password '{{password}}'"],
                 "revocation_statements": ["alter role {{name}} nologin",
                   "select pg_terminate_backend(pid) from pg_stat_activity where usename = '{{name}}'", "drop role {{name}}"]}""".formatted(ttl, maxTtl));
    }

    private void putSecret(String poolName) {
        vault.put("secret/data/shop", "{\"data\": {\"spring.datasource.hikari.pool-name\": \"" + poolName + "\"}}");
    }

    private String config(String path) {
        String prefixed = path.replaceFirst("database/[^,]*", "$0?prefix=spring.datasource.");
        return """
                spring.config.import: vault://%s
                spring.cloud.vault: {uri: 'http://127.0.0.1:%d', token: %s}
                spring.datasource: {url: '%s', username: postgres, hikari.maximum-pool-size: 3}
                """.formatted(prefixed, vault.port, LocalServer.TOKEN, Postgres.URL);
    }

    private void start(String path, String... arguments) {
        app.web().with("vault").yaml(config(path)).arguments(arguments).start(Users.class);
    }

    private String user() {
        return app.get("/user").body();
    }

    @Test
    void fiveRotationsUnderLoadLoseNoRequestAndLeaveOneRoleAlthoughTheFileIsBroken() {
        defineRole("9s", "12s");
        start("database/creds/shop", "--rcu.protect=dataSource");
        app.yaml("broken: [");
        Traffic traffic = new Traffic(app, "/user", 4);
        List<App.Reply> replies;
        try {
            await().atMost(SLOWLY).until(() -> app.config().generation() > 5);
            traffic.awaitMore(20);
        } finally {
            replies = traffic.stop();
        }

        assertThat(replies).filteredOn(reply -> reply.status() != 200).isEmpty();
        assertThat(replies.stream().map(App.Reply::body).distinct()).hasSizeGreaterThanOrEqualTo(5);
        eventually(() -> assertThat(roles()).containsExactly(user()));
        app.close();
        assertThat(roles()).isEmpty();
    }

    @Test
    void aTrialOutlastsItsLeaseWhichCarriesNothingUntriedInAndARollbackKeepsTheNewOne() {
        defineRole("6s", "8s");
        String[] trial = {"--rcu.protect=dataSource", "--rcu.rollout.steps=50", "--rcu.rollout.step-duration=1h"};
        start("database/creds/shop", trial);
        Rollouts rollouts = app.bean(Reloader.class).rollouts();
        app.apply(config("database/creds/shop") + "spring.datasource.hikari.pool-name: tried");
        String first = user();
        String began = rollouts.last().began();
        Traffic traffic = new Traffic(app, "/user", 2);
        List<App.Reply> replies;
        try {
            await().atMost(SLOWLY).until(() -> !roles().contains(first));
            assertThat(app.property("spring.datasource.hikari.pool-name")).isNull();
            assertThat(rollouts.last()).returns(began, Rollout::began).returns(Rollout.State.TRIAL, Rollout::state);

            assertThat(rollouts.promote().outcome()).isEqualTo(ReloadResult.Outcome.APPLIED);
            assertThat(app.bean(HikariDataSource.class).getPoolName()).isEqualTo("tried");
            String second = user();
            await().atMost(SLOWLY).until(() -> !roles().contains(second));

            assertThat(rollouts.rollBack().changedKeys()).containsExactly("spring.datasource.hikari.pool-name");
            traffic.awaitMore(20);
        } finally {
            replies = traffic.stop();
        }

        assertThat(replies).filteredOn(reply -> reply.status() != 200).isEmpty();
        eventually(() -> assertThat(roles()).containsExactly(user()));
    }

    private void startWithAppRole(String tokenTtl) {
        startWithAppRole(tokenTtl, true);
    }

    private void startWithAppRole(String tokenTtl, boolean mayLookItselfUp) {
        vault.put("sys/auth/approle", "{\"type\": \"approle\"}");
        vault.put("sys/policies/acl/shop", """
                {"policy": "path \\"database/creds/*\\" {capabilities = [\\"read\\"]}"}""");
        vault.put("auth/approle/role/shop", """
                {"role_id": "shop", "token_policies": "shop", "token_ttl": "%1$s", "token_max_ttl": "%1$s",
                 "token_no_default_policy": %2$b}""".formatted(tokenTtl, !mayLookItselfUp));
        vault.put("auth/approle/role/shop/custom-secret-id", "{\"secret_id\": \"sesame\"}");
        start(
                "database/creds/shop",
                "--rcu.protect=dataSource",
                "--spring.cloud.vault.authentication=approle",
                "--spring.cloud.vault.app-role.role-id=shop",
                "--spring.cloud.vault.app-role.secret-id=sesame");
    }

    @Test
    void aLeaseIsReplacedAheadOfItsTokensEnd() {
        defineRole("1h", "2h");
        startWithAppRole("15s");
        // A slow start may have outlasted the first token.
        await().atMost(SLOWLY).until(() -> app.config().generation() > 1);
        Traffic traffic = new Traffic(app, "/user", 2);
        List<App.Reply> replies;
        try {
            await().atMost(SLOWLY).until(() -> app.config().generation() > 2);
            traffic.awaitMore(20);
        } finally {
            replies = traffic.stop();
        }

        assertThat(replies).filteredOn(reply -> reply.status() != 200).isEmpty();
        eventually(() -> assertThat(roles()).containsExactly(user()));
        app.close();
        eventually(() -> assertThat(roles()).isEmpty());
    }

    @Test
    void aReloadReplacesALeaseThatWasRevokedByItselfOrWithItsToken() {
        defineRole("1h", "2h");
        startWithAppRole("1h");

        for (String revoked : List.of("database/creds", "auth/approle", "database/creds")) {
            String before = user();
            vault.put("sys/leases/revoke-prefix/" + revoked, "{}");
            eventually(() -> assertThat(roles()).isEmpty());

            assertThat(app.config().reload().rebuilt()).as(revoked).contains("dataSource");

            assertThat(roles()).containsExactly(user()).doesNotContain(before);
        }
    }

    @Test
    void aTokenThatWasNeverLookedUpCountsAsRevokedOnlyOnceItIs() {
        defineRole("1h", "2h");
        startWithAppRole("1h", false);
        String before = user();
        assertThat(app.config().reload().rebuilt()).isEmpty();
        vault.put("sys/leases/revoke-prefix/auth/approle", "{}");
        eventually(() -> assertThat(roles()).isEmpty());

        assertThat(app.config().reload().rebuilt()).contains("dataSource");

        assertThat(roles()).containsExactly(user()).doesNotContain(before);
    }

    @Test
    void theOldLeaseIsRevokedWhenItsPoolHasClosedAndNotBefore() throws SQLException {
        defineRole("24s", "24s");
        start("database/creds/shop", "--rcu.protect=dataSource");
        String first = user();

        try (Connection borrowed = app.bean(DataSource.class).getConnection()) {
            await().atMost(SLOWLY).until(() -> app.config().generation() == 2);
            App.forAWhile(() -> assertThat(roles()).hasSize(2).contains(first));
            assertThat(borrowed.isValid(5)).isTrue();
        }

        // Vault itself would take eight seconds more.
        await().atMost(Duration.ofSeconds(4))
                .untilAsserted(() -> assertThat(roles()).containsExactly(user()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--rcu.protect=dataSource",
                "--rcu.protect=",
                "--spring.cloud.vault.config.lifecycle.enabled=false"
            })
    void noReloadDryRunOrRejectionTakesAnotherLease(String argument) {
        defineRole("1h", "2h");
        start("database/creds/shop", argument);
        String first = user();

        assertThat(app.config().reload().outcome()).isEqualTo(ReloadResult.Outcome.UNCHANGED);
        assertThat(app.apply(config("database/creds/shop") + "other: 1").changedKeys())
                .containsExactly("other");
        assertThat(app.yaml(config("database/creds/shop") + "other: 2")
                        .config()
                        .check()
                        .errors())
                .isEmpty();
        assertThat(app.reload(config("database/creds/shop") + "rcu.stall.timeout: soon")
                        .errors())
                .isNotEmpty();

        assertThat(roles()).containsExactly(first);
        assertThat(app.property("spring.datasource.username")).isEqualTo(first);
    }

    @Test
    void aLeaseForANewImportGoesBackIfItsCandidateDoesNotGoLive() {
        defineRole("1h", "2h");
        putSecret("one");
        start("secret/shop", "--rcu.protect=dataSource");

        assertThat(app.yaml(config("database/creds/shop")).config().check().rebuilt())
                .contains("dataSource");
        eventually(() -> assertThat(roles()).isEmpty());

        app.config().reload();
        assertThat(roles()).containsExactly(user());
    }

    @Test
    void whileVaultIsDownThePoolServesAndHealthAndAMeterShowWhatIsLeft() {
        defineRole("1h", "2h");
        putSecret("one");
        start("database/creds/shop,vault://secret/shop", "--rcu.protect=dataSource");
        String first = user();
        vault.close();

        assertThat(app.config().reload().toString()).contains("rejected", "Vault gave nothing for secret/shop");
        assertThat(user()).isEqualTo(first);
        assertThat(app.get("/actuator/health").json().at("/components/rcu/details/leaseSeconds"))
                .singleElement()
                .satisfies(left -> assertThat(left.asInt()).isBetween(3000, 3600));
        assertThat(app.bean(MeterRegistry.class)
                        .get("rcu.lease.remaining")
                        .tag("source", "database/creds/shop")
                        .gauge()
                        .value())
                .isBetween(3000.0, 3600.0);
    }

    @Test
    void aChangedKeyValueSecretIsPickedUpBesideAPathThatHasNeverAnswered() {
        putSecret("one");
        start("secret/shop,vault://database/creds/unknown", "--rcu.protect=dataSource", "--rcu.poll.interval=100ms");

        putSecret("two");

        eventually(
                () -> assertThat(app.bean(HikariDataSource.class).getPoolName()).isEqualTo("two"));
    }

    @Test
    void aStaticRolesNewPasswordIsPickedUpAndItsCountdownIsNoChange() {
        admin.execute("create role " + prefix + "static login");
        vault.put(
                "database/static-roles/shop",
                "{\"db_name\": \"shop\", \"username\": \"" + prefix + "static\", \"rotation_period\": \"15s\"}");
        start("database/static-creds/shop", "--rcu.protect=dataSource");
        String first = app.bean(HikariDataSource.class).getPassword();

        await().atMost(SLOWLY)
                .until(() -> !app.bean(HikariDataSource.class).getPassword().equals(first));
        long generation = app.config().generation();
        await().during(Duration.ofSeconds(2)).until(() -> app.config().reload().generation() == generation);

        assertThat(user()).isEqualTo(prefix + "static");
    }

    @RestController
    record Users(JdbcTemplate jdbc) {
        @GetMapping("/user")
        String user() {
            return jdbc.queryForObject("select session_user", String.class);
        }
    }
}
