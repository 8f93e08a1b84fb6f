package dev.rcu.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a main class on a heap of 256 MB, with a folder as its argument. */
public final class ChildJvm {

    private ChildJvm() {}

    public static void assertSucceeds(Class<?> main, Path folder, Predicate<String> keepJar) throws Exception {
        Path output = folder.resolve("output.txt");
        Process process = start(main, output, keepJar, List.of(folder.toString()));
        try {
            assertThat(process.waitFor(100, TimeUnit.SECONDS)).isTrue();
            assertThat(process.exitValue()).as(Files.readString(output)).isZero();
        } finally {
            process.destroyForcibly();
        }
    }

    /** The caller ends it. */
    public static Process start(Class<?> main, Path output, String... arguments) throws IOException {
        return start(main, output, jar -> true, List.of(arguments));
    }

    private static Process start(Class<?> main, Path output, Predicate<String> keepJar, List<String> arguments)
            throws IOException {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> keepJar.test(Path.of(entry).getFileName().toString()))
                .collect(Collectors.joining(File.pathSeparator));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of(
                java,
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath,
                main.getName()));
        command.addAll(arguments);
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
    }
}
