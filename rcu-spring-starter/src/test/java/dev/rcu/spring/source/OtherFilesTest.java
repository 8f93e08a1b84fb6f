package dev.rcu.spring.source;

import static dev.rcu.spring.App.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.ulisesbocchio.jasyptspringboot.annotation.EncryptablePropertySource;
import dev.rcu.spring.App;
import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.Shop;
import dev.rcu.spring.publish.Generations;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.io.Resource;

/** Files that are not config data: those of {@code @PropertySource}, and those that a bean is given. */
class OtherFilesTest extends AppTest {

    private static final String[] WATCH = {
        "--rcu.watch.enabled=true", "--rcu.watch.quiet-period=20ms", "--rcu.watch.min-interval=1ms"
    };

    private String greeting() {
        return app.bean(Shop.Greeter.class).greet();
    }

    private App annotated() {
        return app.write("low.properties", "greeting=low\nsize=1")
                .write("high.properties", "other=1")
                .arguments("--folder=" + app.file(""));
    }

    @Test
    void aPropertySourceFileIsWatchedAndKeepsItsPrecedence() {
        annotated().arguments(WATCH).start(Annotated.class, Shop.Greeter.class);

        app.write("high.properties", "greeting=high");
        eventually(() -> assertThat(greeting()).isEqualTo("high!"));
        app.write("optional.properties", "greeting=optional");
        eventually(() -> assertThat(greeting()).isEqualTo("optional!"));
        app.yaml("greeting: file");
        eventually(() -> assertThat(greeting()).isEqualTo("file!"));
    }

    @Test
    void onlyItsChangedKeysCountAndItsLossIsARejection() throws IOException {
        annotated().arguments("--rcu.watch.quiet-period=1ms").start(Annotated.class, Shop.Greeter.class);

        ReloadResult result =
                app.write("low.properties", "greeting=low\nsize=2").config().reload();
        assertThat(result.changedKeys()).containsExactly("size");
        assertThat(result.rebuilt()).isEmpty();

        Files.delete(app.file("low.properties"));
        assertThat(app.config().reload().toString()).contains("rejected", "low.properties");
    }

    @Test
    void jasyptDecryptsItToo() {
        annotated().yaml("a: 1").start(Annotated.class, Jasypt.class, Shop.Greeter.class);

        app.write("low.properties", "greeting=" + Jasypt.seal("sealed"))
                .config()
                .reload();

        assertThat(greeting()).isEqualTo("sealed!");
        assertThat(app.property("size")).isNull();
    }

    @Test
    void theOneAtFaultIsNamedByItsPath() {
        annotated().start(Annotated.class);

        assertThat(app.write("high.properties", "a=\\uZZ").config().reload().errors())
                .extracting(ReloadResult.Problem::file)
                .containsExactly(app.file("high.properties").toString());
    }

    @Test
    void oneOnTheClassPathIsListedAsReadAgainFromTheStart() {
        app.start(OnTheClassPath.class);

        assertThat(kindOf("packaged.properties")).isEqualTo(SourceKind.READ_AGAIN);
    }

    @Test
    void aChangeToAFileThatOtherCodeHasLoadedIsWarnedOf() {
        app.write("sealed.properties", "greeting=" + Jasypt.seal("one"))
                .arguments("--folder=" + app.file(""))
                .arguments(WATCH)
                .start(Jasypt.class, Sealed.class, Shop.Greeter.class);
        assertThat(app.config().reload().warnings()).isEmpty();
        assertThat(kindOf("sealed")).isEqualTo(SourceKind.FIXED);

        app.write("sealed.properties", "greeting=" + Jasypt.seal("two"));

        eventually(() -> assertThat(app.log()).contains("sealed.properties: has changed, but keeps its old values"));
        assertThat(greeting()).isEqualTo("one!");
    }

    private SourceKind kindOf(String name) {
        Generations generations = app.bean(Generations.class);
        return generations.sources().describe(generations.newestSnapshot()).stream()
                .filter(source -> source.name().contains(name))
                .findFirst()
                .orElseThrow()
                .kind();
    }

    private App given() {
        return app.write("key.pem", "one")
                .write("rules/a.txt", "a")
                .yaml("signer.key: " + app.file("key.pem").toUri() + "\nrules: file:" + app.file("rules") + "/*.txt");
    }

    @Test
    void aBeanIsRebuiltWhenAFileThatItWasGivenChanges() {
        given().start(Given.class);

        ReloadResult result = app.write("key.pem", "two").config().reload();

        assertThat(result.changedKeys()).containsExactly("signer.key");
        assertThat(result.restartRequired()).isEmpty();
        assertThat(result.rebuilt()).hasSize(2).contains("signature");
        assertThat(app.context().getBean("signature")).isEqualTo("two");
        assertThat(app.write("key.pem", "two").config().reload().outcome()).isEqualTo(ReloadResult.Outcome.UNCHANGED);
    }

    @Test
    void suchFilesAreWatchedAlsoBehindAPattern() {
        given().arguments(WATCH).start(Given.class);

        app.write("key.pem", "two");
        eventually(() -> assertThat(app.context().getBean("signature")).isEqualTo("two"));
        app.write("rules/b.txt", "b");
        eventually(() -> assertThat(app.context().getBean("ruleCount")).isEqualTo(2));
    }

    @Configuration(proxyBeanMethods = false)
    @org.springframework.context.annotation.PropertySource({
        "file:${folder}/low.properties",
        "file:${folder}/high.properties"
    })
    @org.springframework.context.annotation.PropertySource(
            value = "file:${folder}/optional.properties",
            ignoreResourceNotFound = true)
    static class Annotated {}

    @Configuration(proxyBeanMethods = false)
    @org.springframework.context.annotation.PropertySource("classpath:packaged.properties")
    static class OnTheClassPath {}

    @Configuration(proxyBeanMethods = false)
    @EncryptablePropertySource(name = "sealed", value = "file:${folder}/sealed.properties")
    static class Sealed {}

    @RcuProtected
    @ConfigurationProperties("signer")
    record Signer(Resource key) {}

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties(Signer.class)
    static class Given {

        @Bean
        @RcuProtected
        String signature(Signer signer) throws IOException {
            return signer.key().getContentAsString(StandardCharsets.UTF_8);
        }

        @Bean
        @RcuProtected
        Integer ruleCount(@Value("${rules}") Resource[] rules) {
            return rules.length;
        }
    }
}
