package dev.rcu.spring.source;

import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.function.SingletonSupplier;

/** What every reading of one application's sources shares. */
final class Origins {

    final StartUp startUp;
    final Limits limits;
    final ResourceLoader resources;
    final VersionedSources list;
    final Holdings holdings = new Holdings();
    final UnfollowedFiles unfollowed = new UnfollowedFiles();

    /** Every key that was asked for while the application started or a generation was built, as it was spelt. */
    final Set<String> asked;

    private final ConfigurableListableBeanFactory beans;
    private final Supplier<Boolean> inspectsFiles;
    private volatile @Nullable Lessor lessor;

    Origins(
            StartUp startUp,
            Limits limits,
            VersionedSources list,
            Set<String> asked,
            ConfigurableListableBeanFactory beans) {
        this.startUp = startUp;
        this.limits = limits;
        this.list = list;
        this.asked = asked;
        this.beans = beans;
        ResourceLoader own =
                startUp.launch == null ? null : startUp.launch.application().getResourceLoader();
        this.resources = own != null ? own : new DefaultResourceLoader(beans.getBeanClassLoader());
        this.inspectsFiles = SingletonSupplier.of(() -> Reading.hasOnlyBootsLoaders(resources.getClassLoader()));
    }

    boolean inspectsFiles() {
        return Boolean.TRUE.equals(inspectsFiles.get());
    }

    Bootstrap newBootstrap() {
        StartUp.Launch launch = startUp.launch;
        return launch == null ? Bootstrap.empty() : launch.bootstrap().again(launch.registrations(), beans);
    }

    Optional<Lessor> lessor() {
        return Optional.ofNullable(lessor);
    }

    void setLessor(Lessor lessor) {
        this.lessor = lessor;
    }

    boolean isIssued(PropertySource<?> source) {
        return lessor().filter(known -> known.isIssued(source)).isPresent();
    }

    /** The source itself, unless its lease is running out. */
    PropertySource<?> renewed(PropertySource<?> source) {
        Lessor known = lessor;
        return known == null ? source : known.renew(source);
    }

    /** Ends a source's lease. One from the start-up is the application's, and so is not closed. */
    void close(PropertySource<?> source) {
        lessor().ifPresent(known -> known.release(source));
        if (!Contents.isSameObject(source, Contents.named(startUp.production.loaded(), source.getName()))) {
            Holdings.dispose(source);
        }
    }
}
