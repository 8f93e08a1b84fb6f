package dev.rcu.spring.integration.ssl;

import dev.rcu.spring.source.Keys;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.ssl.JksSslBundleProperties;
import org.springframework.boot.autoconfigure.ssl.PemSslBundleProperties;
import org.springframework.boot.autoconfigure.ssl.PropertiesSslBundle;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.io.ApplicationResourceLoader;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.StringUtils;

/** Reads one bundle from the calling thread's configuration, so that the bean in the making depends on its keys and files. */
final class BundleSource implements ResourceLoader {

    static final String PEM = "spring.ssl.bundle.pem";
    static final String JKS = "spring.ssl.bundle.jks";

    /** Longer than a drive's letter. */
    private static final Pattern PROTOCOL = Pattern.compile("[a-zA-Z][\\w+.-]+:");

    private final ApplicationContext context;
    private final ResourceLoader boots;

    BundleSource(ApplicationContext context) {
        this.context = context;
        this.boots = ApplicationResourceLoader.get(context, true);
    }

    /** Empty unless properties define it. */
    Optional<Supplier<SslBundle>> read(String name) {
        PemSslBundleProperties pem = bind(PEM, name, PemSslBundleProperties.class);
        JksSslBundleProperties jks = bind(JKS, name, JksSslBundleProperties.class);
        if (pem != null) {
            for (PemSslBundleProperties.Store store : List.of(pem.getKeystore(), pem.getTruststore())) {
                dependOn(store.getCertificate());
                dependOn(store.getPrivateKey());
            }
            return Optional.of(() -> PropertiesSslBundle.get(pem, this));
        }
        if (jks != null) {
            dependOn(jks.getKeystore().getLocation());
            dependOn(jks.getTruststore().getLocation());
            return Optional.of(() -> PropertiesSslBundle.get(jks, this));
        }
        return Optional.empty();
    }

    private <T> @Nullable T bind(String prefix, String name, Class<T> type) {
        return Binder.get(context.getEnvironment())
                .bind(Keys.nameOf(prefix + "." + name), Bindable.of(type))
                .orElse(null);
    }

    /** Boot opens the files only on first use, which may be another bean's. */
    private void dependOn(@Nullable String location) {
        if (StringUtils.hasText(location) && !location.contains("-----BEGIN")) {
            getResource(location);
        }
    }

    /** Boot takes a bare path for a file. The context, whose look-ups are noted, would not. */
    @Override
    public Resource getResource(String location) {
        return boots.getResource(
                PROTOCOL.matcher(location).lookingAt()
                        ? location
                        : Path.of(location).toUri().toString());
    }

    @Override
    public @Nullable ClassLoader getClassLoader() {
        return boots.getClassLoader();
    }
}
