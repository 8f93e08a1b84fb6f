package dev.rcu.spring.test;

import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.publish.Generations;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.util.Assert;

/**
 * Reloads an application from a test.
 *
 * <pre>{@code
 * RcuTests.reload(context, "pricing.margin=0.5");
 * }</pre>
 *
 * The values take precedence over all others, and the {@code Environment} shows them at once. They
 * stay until {@link #reset}, so call that if tests share the context.
 */
public final class RcuTests {

    private static final String SOURCE = "rcuTests";
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final long POLL_MILLIS = 5;

    private RcuTests() {}

    /**
     * Sets the properties, reloads, and waits until every old generation has closed. After a rejection the properties
     * are as they were.
     *
     * @param properties each as {@code key=value}; with none, it only reloads and waits
     * @throws IllegalStateException if an old generation is still open after 30 seconds
     */
    public static ReloadResult reload(ApplicationContext context, String... properties) {
        Map<String, Object> values = new LinkedHashMap<>(overrides(context));
        for (String property : properties) {
            int equals = property.indexOf('=');
            Assert.isTrue(equals > 0, "Each property must be given as key=value");
            values.put(property.substring(0, equals).strip(), property.substring(equals + 1));
        }
        return reloadWith(context, values);
    }

    /** Takes back all that {@link #reload} has set, and then reloads and waits as it does. */
    public static ReloadResult reset(ApplicationContext context) {
        return reloadWith(context, Map.of());
    }

    private static ReloadResult reloadWith(ApplicationContext context, Map<String, Object> values) {
        Generations generations = context.getBeanProvider(Generations.class).getIfAvailable();
        Assert.state(generations != null, "The context has no RCU auto-configuration, or rcu.enabled is false");
        Assert.state(!generations.views().isInSection(), "Inside a read section, this would wait for that section");
        Map<String, Object> before = overrides(context);
        sources(context).addFirst(new MapPropertySource(SOURCE, values));
        ReloadResult result = context.getBean(RcuConfig.class).reload();
        if (result.outcome() == ReloadResult.Outcome.REJECTED) {
            sources(context).replace(SOURCE, new MapPropertySource(SOURCE, before));
        }
        awaitClosed(generations);
        return result;
    }

    private static MutablePropertySources sources(ApplicationContext context) {
        return ((ConfigurableEnvironment) context.getEnvironment()).getPropertySources();
    }

    private static Map<String, Object> overrides(ApplicationContext context) {
        return sources(context).get(SOURCE) instanceof MapPropertySource source ? source.getSource() : Map.of();
    }

    private static void awaitClosed(Generations generations) {
        long start = System.nanoTime();
        try {
            while (generations.draining() > 0) {
                Assert.state(
                        System.nanoTime() - start < PATIENCE.toNanos(),
                        "An old generation is still open; look for a request, a task or a connection that has not ended");
                Thread.sleep(POLL_MILLIS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("Interrupted while an old generation was still open", e);
        }
    }
}
