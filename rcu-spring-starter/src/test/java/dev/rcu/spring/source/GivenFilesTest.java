package dev.rcu.spring.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.FileSystemUtils;

/** Files that a protected bean takes as resources. */
class GivenFilesTest extends AppTest {

    private static final List<String> WAYS = List.of("literal", "byKey", "bound", "asked");

    private void start(Class<?> beans) {
        app.write("rules/a.txt", "a")
                .write("keys/key.pem", "one")
                .yaml("rules.files: file:${folder}/rules/*.txt\nkey: file:${folder}/keys/key.pem")
                .arguments("--folder=" + app.file(""), "--rcu.watch.quiet-period=1ms")
                .start(beans);
    }

    private void assertAllHave(String text) {
        assertThat(app.config().reload().rebuilt()).containsAll(WAYS);
        assertThat(WAYS).extracting(app.context()::getBean).containsOnly(text);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPatternIsFollowedHoweverItIsGivenAndHoweverOften(boolean ownLoader) throws IOException {
        if (ownLoader) {
            app.initializer(context ->
                    ((GenericApplicationContext) context).setResourceLoader(new PathMatchingResourcePatternResolver()));
        }
        start(Patterns.class);

        app.write("rules/b.txt", "b");
        assertAllHave("ab");
        app.write("rules/a.txt", "c");
        assertAllHave("bc");
        Files.delete(app.file("rules/b.txt"));
        assertAllHave("c");
        assertThat(app.write("rules/notes.md", "d").config().reload().outcome())
                .isEqualTo(ReloadResult.Outcome.UNCHANGED);
    }

    @Test
    void theContentStaysOutOfAResult() {
        start(Key.class);

        app.write("keys/key.pem", "bad-MIIEvQ\n# it is the hunter of ours\nIBADANBg\nkqhkiG9w");

        assertThat(app.config().reload().toString())
                .contains("Cannot parse key ***")
                .doesNotContain("MIIE", "hunter", "IBADAN", "G9w");
    }

    @Test
    void aMessageGoesAltogetherIfTheFileIsTooLargeToLookFor() {
        start(Key.class);

        app.write("keys/key.pem", "bad-" + " ".repeat(1 << 20) + "MIIEvQ");

        assertThat(app.config().reload().toString()).endsWith("IllegalArgumentException: ***");
    }

    @ParameterizedTest
    @ValueSource(strings = {"keys/key.pem", "keys"})
    void aLinkToNowhereIsARejectionUntilNoBeanAsksForIt(String link) throws IOException {
        start(Key.class);
        FileSystemUtils.deleteRecursively(app.file(link));
        Files.createSymbolicLink(app.file(link), app.file("nowhere"));

        assertThat(app.config().reload().toString()).contains("rejected", "key.pem: cannot be read");
        assertThat(app.context().getBean("parsed")).isEqualTo("one");

        app.write("other.pem", "two").apply("key: file:${folder}/other.pem");
        assertThat(app.context().getBean("parsed")).isEqualTo("two");
    }

    private static String read(Resource file) {
        try {
            return file.getContentAsString(StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String join(Resource[] files) {
        return Stream.of(files).map(GivenFilesTest::read).sorted().collect(Collectors.joining());
    }

    @RcuProtected
    @ConfigurationProperties("rules")
    @SuppressWarnings("ArrayRecordComponent") // binding an array is what is tested
    record Rules(Resource[] files) {}

    @Configuration(proxyBeanMethods = false)
    @EnableConfigurationProperties(Rules.class)
    static class Patterns {

        @Bean
        @RcuProtected
        String literal(@Value("file:${folder}/rules/*.txt") Resource[] files) {
            return join(files);
        }

        @Bean
        @RcuProtected
        String byKey(@Value("${rules.files}") Resource[] files) {
            return join(files);
        }

        @Bean
        @RcuProtected
        String bound(Rules rules) {
            return join(rules.files());
        }

        @Bean
        @RcuProtected
        String asked(ApplicationContext context, @Value("${folder}") String folder) throws IOException {
            return join(context.getResources("file:" + folder + "/**/?.txt"));
        }
    }

    @RcuProtected
    record KeyFile(@Value("${key}") Resource file) {}

    @Configuration(proxyBeanMethods = false)
    @Import(KeyFile.class)
    static class Key {

        @Bean
        @RcuProtected
        String parsed(KeyFile key) {
            String text = key.file().exists() ? read(key.file()) : "default";
            if (text.startsWith("bad")) {
                throw new IllegalArgumentException(
                        "Cannot parse key " + text.replace("\n", "").replaceAll(" +", " "));
            }
            return text;
        }
    }
}
