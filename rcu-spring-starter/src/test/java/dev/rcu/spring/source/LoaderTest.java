package dev.rcu.spring.source;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.Shop;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Config data from a loader that the starter does not know. */
class LoaderTest extends AppTest {

    private final Store store = new Store();

    @AfterEach
    void closeStore() {
        store.close();
    }

    private void start(String... arguments) {
        store.values.put("greeting", "stored");
        app.yaml("spring.config.import: optional:" + store.location() + "\ngreeting: file")
                .arguments(arguments)
                .start(Shop.Greeter.class);
    }

    private String greeting() {
        return app.bean(Shop.Greeter.class).greet();
    }

    @Test
    void itIsReadAgainWithItsPrecedence() {
        start();

        store.values.put("greeting", "changed");
        assertThat(app.config().reload().changedKeys()).containsExactly("greeting");
        assertThat(greeting()).isEqualTo("changed!");

        store.values.put("other", "1");
        store.values.remove("greeting");
        app.config().reload();
        assertThat(greeting()).isEqualTo("file!");
    }

    @ParameterizedTest
    @EnumSource(value = Store.Outage.class, names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    void anOutageIsARejectionAndARetry(Store.Outage outage) {
        start(
                "--rcu.watch.retry-delay=10ms",
                "--rcu.watch.quiet-period=20ms",
                "--rcu.watch.min-interval=1ms",
                "--rcu.watch.breaker-pause=50ms");

        store.outage = outage;
        assertThat(app.config().reload().toString()).contains("rejected", "store");
        assertThat(greeting()).isEqualTo("stored!");

        store.values.put("greeting", "back");
        store.outage = Store.Outage.NONE;
        eventually(() -> assertThat(greeting()).isEqualTo("back!"));
    }

    @Test
    void theImportThatFailsIsNamedWithoutItsSecrets() {
        try (Store other = new Store()) {
            String guarded = store.location().replace(":", "://me:hunter2@") + "?token=hunter3";
            app.yaml("spring.config.import: " + guarded + "," + other.location())
                    .start();
            store.outage = Store.Outage.THROWS;

            assertThat(app.config().reload().toString())
                    .contains(store.location().replace(":", "://") + " cannot be read: ConnectException")
                    .doesNotContain("hunter", other.location());

            String id = store.location().substring("store:".length());
            assertThat(app.reload("token: " + id + "\nspring.config.import: store:${token}")
                            .toString())
                    .contains("line 2", "store:*** cannot be read")
                    .doesNotContain(id);
        }
    }

    @Test
    void oneThatHasNeverAnsweredStaysOptionalAndAnImportMayBeRemoved() {
        store.outage = Store.Outage.NOT_FOUND;
        start();
        app.apply("spring.config.import: optional:" + store.location() + "\ngreeting: edited");

        store.outage = Store.Outage.NONE;
        app.config().reload();
        assertThat(greeting()).isEqualTo("stored!");

        app.apply("greeting: alone");
        assertThat(greeting()).isEqualTo("alone!");
    }

    @Test
    void aClientStaysOpenOnlyAsLongAsAGenerationHasItsSource() {
        start();
        int ofTheStartUp = store.openClients.get();

        app.config().reload();
        store.values.put("greeting", "rude");
        app.config().reload();
        store.values.put("greeting", "tried");
        app.config().check();
        assertThat(store.openClients).hasValue(ofTheStartUp);

        app.config().reload();
        try (ReadSection section = app.config().read()) {
            store.values.put("greeting", "last");
            app.config().reload();
            App.forAWhile(() -> assertThat(store.openClients).hasValue(ofTheStartUp + 2));
        }
        eventually(() -> assertThat(store.openClients).hasValue(ofTheStartUp + 1));
        app.close();
        assertThat(store.openClients).hasValue(ofTheStartUp);
    }

    @Test
    void nothingAsksItAgainByDefault() {
        start("--rcu.watch.enabled=true", "--rcu.watch.quiet-period=8ms");

        // Boot asks once before it knows the profiles, and once after.
        App.forAWhile(() -> assertThat(store.loads).hasValue(2));
    }

    @Test
    void itCanBePolled() {
        start("--rcu.poll.interval=20ms", "--rcu.watch.quiet-period=8ms", "--rcu.watch.min-interval=1ms");

        store.values.put("greeting", "rude");
        eventually(() -> assertThat(app.log()).contains("Reload rejected"));
        int loads = store.loads.get();
        eventually(() -> assertThat(store.loads).hasValueGreaterThan(loads + 3));
        assertThat(app.log()).containsOnlyOnce("Reload rejected");

        store.values.put("greeting", "polled");
        eventually(() -> assertThat(greeting()).isEqualTo("polled!"));
    }

    @Test
    void theLimitsApplyToIt() {
        start("--rcu.limits.keys=10");
        IntStream.range(0, 10).forEach(i -> store.values.put("key" + i, i));

        assertThat(app.config().reload().toString()).contains("rcu.limits.keys");
    }

    @Test
    void theEndpointListsEachSourceWithItsKind() {
        app.web().arguments("--test.derive=id");
        start();

        assertThat(app.get("/actuator/rcu").json().get("sources"))
                .extracting(source -> source.get("name").asString().split(" ", -1)[0] + " "
                        + source.get("kind").asString() + " " + source.get("followed"))
                .containsSubsequence(
                        "commandLineArgs FIXED false",
                        "systemProperties LIVE true",
                        "store READ_AGAIN true",
                        "Config READ_AGAIN true",
                        "generated DERIVED true");
    }
}
