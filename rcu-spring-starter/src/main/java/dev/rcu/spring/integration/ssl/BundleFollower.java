package dev.rcu.spring.integration.ssl;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.graph.FollowedInPlace;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.ssl.SslProperties;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.context.ConfigurableApplicationContext;

/** Puts {@link FollowedBundles} in front of Boot's registry, if anything is protected. */
public final class BundleFollower implements BeanPostProcessor {

    private final Builder builder;
    private final ConfigurableApplicationContext context;

    public BundleFollower(Builder builder, ConfigurableApplicationContext context) {
        this.builder = builder;
        this.context = context;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean.getClass() != DefaultSslBundleRegistry.class
                || !name.equals("sslBundleRegistry")
                || !builder.generations().protectsAnythingOnRequest()
                || builder.generations().isProtected(name)) {
            return bean;
        }
        // Nearly every client is given the registry. Only those that ask it for a bundle hold that bundle's values.
        String properties = "spring.ssl-" + SslProperties.class.getName();
        for (String prefix : new String[] {BundleSource.PEM, BundleSource.JKS}) {
            context.getBeanFactory()
                    .registerSingleton("rcuFollowed." + prefix, new FollowedInPlace(prefix, properties));
        }
        return new FollowedBundles((DefaultSslBundleRegistry) bean, new BundleSource(context), builder);
    }
}
