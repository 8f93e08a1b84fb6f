package dev.rcu.spring.integration.ssl;

import dev.rcu.spring.build.Builder;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundle;

/**
 * Boot's registry, except that a bean which is being rebuilt gets a bundle as the candidate's configuration and files
 * have it. That becomes the registry's bundle on publication, so the health indicator and the meters follow.
 */
final class FollowedBundles extends DefaultSslBundleRegistry {

    /** Behind the health indicator and the meters, which ask again after each update. */
    private static final String REPORT = "org.springframework.boot.info.SslInfo";

    private final DefaultSslBundleRegistry live;
    private final BundleSource source;
    private final Builder builder;
    private final Set<String> fromProperties = ConcurrentHashMap.newKeySet();
    private final Set<String> updated = ConcurrentHashMap.newKeySet();

    FollowedBundles(DefaultSslBundleRegistry live, BundleSource source, Builder builder) {
        this.live = live;
        this.source = source;
        this.builder = builder;
    }

    @Override
    public SslBundle getBundle(String name) {
        if (!builder.isOnRecord() || isAskedForAReport()) {
            return live.getBundle(name);
        }
        Optional<Supplier<SslBundle>> defined = source.read(name);
        if (!builder.isBuildingOnThisThread() || builder.generations().views().visibleNumber() == 1) {
            defined.ifPresent(bundle -> fromProperties.add(name));
            return live.getBundle(name);
        }
        if (defined.isEmpty()) {
            if (fromProperties.contains(name)) {
                throw new NoSuchSslBundleException(name, "its SSL bundle is no longer defined");
            }
            return live.getBundle(name);
        }
        SslBundle fresh = defined.get().get();
        BundleCheck.check(fresh, live.getBundleNames().contains(name) ? live.getBundle(name) : null);
        if (builder.beanInCreation() != null) {
            builder.whenLive(() -> publish(name, fresh));
        }
        return fresh;
    }

    private static boolean isAskedForAReport() {
        return StackWalker.getInstance()
                .walk(frames ->
                        frames.limit(5).anyMatch(frame -> frame.getClassName().equals(REPORT)));
    }

    private void publish(String name, SslBundle fresh) {
        fromProperties.add(name);
        if (!live.getBundleNames().contains(name)) {
            live.registerBundle(name, fresh);
            return;
        }
        if (updated.add(name)) {
            // Without a handler, Boot warns that nobody follows the bundle.
            live.addBundleUpdateHandler(name, bundle -> {});
        }
        live.updateBundle(name, fresh);
    }

    @Override
    public void registerBundle(String name, SslBundle bundle) {
        live.registerBundle(name, bundle);
    }

    @Override
    public void updateBundle(String name, SslBundle bundle) {
        live.updateBundle(name, bundle);
    }

    @Override
    public void addBundleUpdateHandler(String name, Consumer<SslBundle> handler) {
        live.addBundleUpdateHandler(name, handler);
    }

    @Override
    public void addBundleRegisterHandler(BiConsumer<String, SslBundle> handler) {
        live.addBundleRegisterHandler(handler);
    }

    @Override
    public List<String> getBundleNames() {
        return live.getBundleNames();
    }
}
