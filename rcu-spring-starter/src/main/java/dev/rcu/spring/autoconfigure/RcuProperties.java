package dev.rcu.spring.autoconfigure;

import java.time.Duration;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;
import org.springframework.util.Assert;

/**
 * The {@code rcu.*} properties. They are bound before any bean exists, so this is no bean itself.
 *
 * @param enabled whether protected beans can be reloaded
 */
record RcuProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue Stall stall,
        @DefaultValue Shutdown shutdown) {

    static RcuProperties from(Environment environment) {
        return Binder.get(environment).bindOrCreate("rcu", RcuProperties.class);
    }

    private static void requirePositive(Duration duration, String key) {
        Assert.isTrue(!duration.isNegative() && !duration.isZero(), () -> key + " must be positive");
    }

    /** @param timeout how long a grace period may wait before it is reported */
    record Stall(@DefaultValue("21s") Duration timeout) {
        Stall {
            requirePositive(timeout, "rcu.stall.timeout");
        }
    }

    /** @param timeout how long shutdown waits for readers and callbacks */
    record Shutdown(@DefaultValue("10s") Duration timeout) {
        Shutdown {
            requirePositive(timeout, "rcu.shutdown.timeout");
        }
    }
}
