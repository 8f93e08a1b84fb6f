package dev.rcu.spring.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.ReadSection;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.security.crypto.encrypt.Encryptors;

/** Values that the application computes from its files: by a post-processor, a wrapper, or code that runs only once. */
class DerivedValuesTest extends AppTest {

    private String greeting() {
        return app.bean(Shop.Greeter.class).greet();
    }

    private static String encoded(String greeting) {
        return "greeting: '" + Deriver.encode(greeting) + "'\n";
    }

    @Test
    void aPostProcessorsSourceComesChangesAndGoes() {
        app.yaml("greeting: plain").arguments("--test.derive=decode").start(Shop.Greeter.class);

        for (String text : List.of("one", "two")) {
            assertThat(app.apply(encoded(text)).warnings()).isEmpty();
            assertThat(greeting()).isEqualTo(text + "!");
        }
        app.apply("greeting: plain");
        assertThat(greeting()).isEqualTo("plain!");
    }

    @Test
    void aChangeOnWhichItFailsIsRejectedWithoutItsValue() {
        app.yaml(encoded("one")).arguments("--test.derive=decode").start(Shop.Greeter.class);

        assertThat(app.reload(encoded("hunter2?")).toString())
                .contains("rejected", "greeting", "line 1", Deriver.class.getName())
                .doesNotContain("retnuh");
        assertThat(greeting()).isEqualTo("one!");
    }

    @Test
    void aValueThatDiffersInEveryRunIsKeptBesideOneThatFollows() {
        app.yaml("greeting: ${instance.id}").arguments("--test.derive=id").start(Shop.Greeter.class);
        String first = greeting();

        assertThat(app.config().reload().outcome()).isEqualTo(ReloadResult.Outcome.UNCHANGED);
        assertThat(app.apply("greeting: ${instance.id}\ncount.a: 1").changedKeys())
                .containsExactly("count.a", "instance.keys");

        assertThat(app.property("instance.id") + "!").isEqualTo(greeting()).isEqualTo(first);
        assertThat(app.property("instance.keys")).isEqualTo("1");
    }

    @Test
    void aLookUpThatTimesOutOnceChangesNothing() {
        app.yaml("greeting: ${host.name}").arguments("--test.derive=host").start(Shop.Greeter.class);

        Deriver.TIMEOUTS.set(1);

        assertThat(app.config().reload().outcome()).isEqualTo(ReloadResult.Outcome.UNCHANGED);
        assertThat(Deriver.TIMEOUTS).hasValue(0);
        assertThat(greeting()).isEqualTo("shop-1!");
    }

    @Test
    void oneThatWritesIntoTheDefaultsFollowsAndLeavesTheApplicationsOwnEntries() {
        app.yaml("region: eu").arguments("--test.derive=default").start();
        ((MapPropertySource) app.context().getEnvironment().getPropertySources().get("defaultProperties"))
                .getSource()
                .put("mine", "kept");

        assertThat(app.yaml("region: us").config().check().changedKeys()).containsExactly("link.host", "region");
        assertThat(app.property("link.host")).isEqualTo("eu.example");
        app.config().reload();

        assertThat(app.property("link.host")).isEqualTo("us.example");
        assertThat(app.property("mine")).isEqualTo("kept");
    }

    @ParameterizedTest
    @ValueSource(strings = {"once", "fail-later", "initializer"})
    void whatCannotBeDerivedAgainIsKeptAndAChangeBehindItIsReported(String how) {
        if (how.equals("initializer")) {
            app.initializer(context -> Deriver.decode(context.getEnvironment()));
        }
        app.yaml(encoded("one")).arguments("--test.derive=" + how).start(Shop.Greeter.class);

        assertThat(app.apply(encoded("one") + "other: 1").rebuilt()).isEmpty();
        ReloadResult result = app.reload(encoded("two") + "other: 1");

        assertThat(greeting()).isEqualTo("one!");
        assertThat(result.restartRequired()).containsExactly("greeting");
        assertThat(result.toString()).contains("greeting", "keeps its old value", "'decoded'");
    }

    @Test
    void jasyptDecryptsANewValueAndANewFile() {
        app.yaml("greeting: " + Jasypt.seal("one")).start(Jasypt.class, Shop.Greeter.class);

        assertThat(app.config().reload().outcome()).isEqualTo(ReloadResult.Outcome.UNCHANGED);
        try (ReadSection section = app.config().read()) {
            app.apply("greeting: " + Jasypt.seal("two"));
            assertThat(app.property("greeting")).isEqualTo("one");
        }
        assertThat(greeting()).isEqualTo("two!");

        app.write("application.properties", "greeting=" + Jasypt.seal("three"))
                .config()
                .reload();
        assertThat(greeting()).isEqualTo("three!");
    }

    @Test
    void aPlaceholderFollowsAnEncryptedValueButOneInsideTheCipherTextIsRefused() {
        app.yaml("greeting: ${secret}\nwrapped: ENC(${hex})")
                .write("application.properties", "hex=61\nsecret=" + Jasypt.seal("one"))
                .start(Jasypt.class, Shop.Greeter.class);

        app.write("application.properties", "hex=61\nsecret=" + Jasypt.seal("two"))
                .config()
                .reload();
        assertThat(greeting() + app.property("wrapped")).isEqualTo("two!a");

        assertThat(app.write("application.properties", "hex=62\nsecret=x")
                        .config()
                        .reload()
                        .toString())
                .contains("rejected", "wrapped", "placeholder");
    }

    @Test
    void textThatDoesNotDecryptIsRejectedAndPlainTextStaysOutOfMessages() {
        app.yaml("greeting: " + Jasypt.seal("one")).start(Jasypt.class, Shop.Greeter.class);

        assertThat(app.reload("greeting: ENC(zz)").toString()).contains("rejected", "greeting", "cannot be decrypted");
        assertThat(app.reload("greeting: " + Jasypt.seal("rude-hunter2")).toString())
                .contains("will not say")
                .doesNotContainIgnoringCase("hunter2");
    }

    @Test
    void aSourceThatWasReplacedByADecodedCopyRefusesAChangeToWhatWasDecoded() {
        app.yaml("greeting: secret\nsize: 1")
                .initializer(context -> {
                    MutablePropertySources sources = context.getEnvironment().getPropertySources();
                    String name = sources.stream()
                            .filter(source -> source.containsProperty("size") && source instanceof MapPropertySource)
                            .findFirst()
                            .orElseThrow()
                            .getName();
                    sources.replace(name, new MapPropertySource(name, Map.of("greeting", "decoded", "size", 1)));
                })
                .start(Shop.Greeter.class);

        assertThat(app.apply("greeting: secret\nsize: 2").warnings())
                .singleElement()
                .asString()
                .contains("size", "as written");
        assertThat(app.property("greeting") + app.property("size")).isEqualTo("decoded2");
        assertThat(app.reload("greeting: other\nsize: 2").toString())
                .contains("rejected", "greeting", "cannot run again");
    }

    @Test
    @SuppressWarnings("deprecation") // it is what Spring Cloud uses
    void springCloudsCipherIsDecryptedByTheClient() {
        UnaryOperator<String> cipher = text ->
                "greeting: '{cipher}" + Encryptors.text("master", "deadbeef").encrypt(text) + "'";
        app.yaml(cipher.apply("one")).arguments("--encrypt.key=master").start(Shop.Greeter.class);

        app.apply(cipher.apply("two"));
        assertThat(greeting()).isEqualTo("two!");

        assertThat(app.reload("greeting: '{cipher}abcd'").toString()).contains("rejected", "greeting");
        assertThat(app.reload(cipher.apply("three").replace("greeting", "a") + "\nkey: 1\nb: '{cipher}zz'")
                        .errors())
                .extracting(ReloadResult.Problem::key)
                .containsExactly("b");
        assertThat(greeting()).isEqualTo("two!");
    }
}
