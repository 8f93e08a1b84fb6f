package dev.rcu.spring.reload;

import dev.rcu.spring.source.Memory;
import dev.rcu.spring.source.Stamp;
import org.jspecify.annotations.Nullable;

/**
 * What one reload is to make.
 *
 * @param expected for an automatic reload, the files that the watcher saw holding still
 * @param wanted a configuration to make again, in place of reading the sources
 * @param refreshing whether Spring Cloud will go on to refresh its own beans
 */
record Order(
        Trigger trigger, @Nullable Stamp expected, @Nullable Memory wanted, boolean refreshing) {

    static Order toRead(Trigger trigger, @Nullable Stamp expected) {
        return new Order(trigger, expected, null, trigger == Trigger.REFRESH);
    }
}
