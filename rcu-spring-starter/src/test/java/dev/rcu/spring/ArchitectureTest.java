package dev.rcu.spring;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.Architectures;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Imports point one way. */
class ArchitectureTest {

    private static final String ROOT = "dev.rcu.spring";

    /** Each may use those before it. */
    private static final List<String> ORDER = List.of(
            "",
            ".source",
            ".proxy",
            ".graph",
            ".generation",
            ".section",
            ".publish",
            ".build",
            ".callback",
            ".reader",
            ".rollout",
            ".reload",
            ".actuate",
            ".integration..",
            ".test",
            ".autoconfigure");

    private static final JavaClasses MAIN = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages(ROOT);

    @Test
    void aPackageUsesOnlyThoseBeforeIt() {
        Architectures.LayeredArchitecture layers = Architectures.layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture();
        List<String> names = ORDER.stream().map(ROOT::concat).toList();
        for (int index = 0; index < names.size(); index++) {
            String name = names.get(index);
            layers = layers.layer(name).definedBy(name);
            layers = layers.whereLayer(name)
                    .mayOnlyAccessLayers(names.subList(0, index + 1).toArray(String[]::new));
        }

        layers.check(MAIN);
    }

    @Test
    void noIntegrationUsesAnother() {
        SlicesRuleDefinition.slices()
                .matching(ROOT + ".integration.(*)")
                .should()
                .notDependOnEachOther()
                .check(MAIN);
    }

    /** The build relocates Resilience4j for the guards, and leaves it alone for the integration. */
    @Test
    void onlyReloadsUseThePrivateCopyOfResilience4j() {
        noClasses()
                .that()
                .resideOutsideOfPackages(ROOT + ".reload", ROOT + ".integration.resilience4j")
                .and()
                .haveNameNotMatching(".*RcuResilience4jAutoConfiguration.*")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.github.resilience4j..")
                .check(MAIN);
    }

    @Test
    void springCloudStaysOptional() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        ROOT + ".integration.cloud",
                        ROOT + ".integration.vault",
                        ROOT + ".integration.feign",
                        ROOT + ".integration.bus",
                        ROOT + ".integration.gateway")
                .and()
                .haveNameNotMatching(".*Rcu(Cloud.*|Bus|Vault|Feign|Gateway)AutoConfiguration.*")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.springframework.cloud..",
                        "org.springframework.vault..",
                        ROOT + ".integration.cloud",
                        ROOT + ".integration.vault")
                .check(MAIN);
    }
}
