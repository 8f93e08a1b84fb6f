package dev.rcu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.net.URISyntaxException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ModuleTest {

    private static Path classesOf(Class<?> type) throws URISyntaxException {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }

    @Test
    void itExportsItsApiAndNeedsOnlyTheJdk() throws URISyntaxException {
        ModuleDescriptor module = ModuleFinder.of(classesOf(RcuDomain.class))
                .find("dev.rcu")
                .orElseThrow()
                .descriptor();

        assertThat(module.exports())
                .extracting(ModuleDescriptor.Exports::source)
                .containsExactly("dev.rcu");
        assertThat(module.opens()).isEmpty();
        assertThat(module.requires())
                .filteredOn(required -> !required.modifiers().contains(ModuleDescriptor.Requires.Modifier.STATIC))
                .extracting(ModuleDescriptor.Requires::name)
                .containsExactlyInAnyOrder("java.base", "jdk.jfr");
    }

    @Test
    void onTheClassPathItDoesWithoutTheFlightRecorder() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String classPath = classesOf(RcuDomain.class) + File.pathSeparator + classesOf(OneCallback.class);

        Process process = new ProcessBuilder(
                        java, "--limit-modules=java.base", "-cp", classPath, OneCallback.class.getName())
                .redirectErrorStream(true)
                .start();

        try {
            assertThat(process.onExit()).succeedsWithin(Domains.PATIENCE);
            assertThat(process.getInputStream()).hasContent("called");
        } finally {
            process.destroyForcibly();
        }
    }

    static final class OneCallback {

        public static void main(String[] arguments) {
            try (RcuDomain rcu = RcuDomain.create("bare")) {
                rcu.call(() -> System.out.print("called"));
            }
        }
    }
}
