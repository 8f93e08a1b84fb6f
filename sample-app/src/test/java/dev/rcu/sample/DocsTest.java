package dev.rcu.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the manual true to the code. */
class DocsTest {

    private static final Path ROOT = Path.of("..");

    static Stream<Path> pages() throws IOException {
        try (Stream<Path> manual = Files.list(ROOT.resolve("docs"))) {
            List<Path> pages =
                    manual.filter(page -> page.toString().endsWith(".md")).toList();
            return Stream.concat(Stream.of(ROOT.resolve("README.md")), pages.stream());
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyJavaExampleIsAnExcerptOfTestedCode(Path page) throws IOException {
        List<String> sources = javaSources().stream()
                .map(DocsTest::read)
                .map(DocsTest::squeeze)
                .toList();

        assertThat(matches(page, "(?s)```(?:java|kotlin)\\R(.*?)```"))
                .filteredOn(example -> sources.stream().noneMatch(source -> source.contains(squeeze(example))))
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyLinkLeadsToAFile(Path page) {
        assertThat(matches(page, "]\\(([^)#:]+)[)#]"))
                .allSatisfy(link -> assertThat(page.resolveSibling(link)).exists());
    }

    private static List<Path> javaSources() throws IOException {
        try (Stream<Path> files = Files.walk(ROOT)) {
            return files.filter(file -> file.toString().matches(".*src.(main|test).*\\.(java|kt)"))
                    .toList();
        }
    }

    private static List<String> matches(Path page, String regex) {
        return Pattern.compile(regex)
                .matcher(read(page))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    /** Without Javadoc, whose examples nothing compiles, and without white space. */
    private static String squeeze(String java) {
        return java.replaceAll("(?s)/\\*\\*.*?\\*/", "").replaceAll("\\s+", "");
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
