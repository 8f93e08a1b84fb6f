package dev.rcu.spring.source;

import java.util.List;
import java.util.function.Predicate;
import org.springframework.boot.env.ConfigTreePropertySource;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/** Tells a remote source that is down from one that has changed. An optional import would pass over it in silence. */
final class Outages {

    private Outages() {}

    /** @param warned whether a loader has logged a warning */
    static void refuse(Production before, PostProcessors.Loaded after, boolean warned) {
        boolean stillImported = after.remote().containsAll(before.remote());
        if (before.remote().isEmpty() || (!stillImported && !warned)) {
            return;
        }
        if (ConfigServer.hasAnswered(before.loaded()) && !ConfigServer.hasAnswered(after.sources())) {
            throw ConfigServer.unavailable("");
        }
        for (PropertySource<?> source : before.loaded()) {
            PropertySource<?> now = Contents.named(after.sources(), source.getName());
            if (isRemote(source) && hasContent(source) && (now == null || !hasContent(now))) {
                if (warned
                        || (!ConfigServer.isItsSource(source) && isSilent(source, before.loaded(), after.sources()))) {
                    throw Rejection.retryable(
                            Fault.of(
                                    Fault.nameOf(source)
                                            + " has answered before, and now gives nothing; if that is meant, leave one key in it, or restart"));
                }
            }
        }
    }

    /** By class, since a loader may put a version into its sources' names. */
    private static boolean isSilent(
            PropertySource<?> lost, List<PropertySource<?>> before, List<PropertySource<?>> after) {
        Predicate<PropertySource<?>> alike = source -> source.getClass() == lost.getClass() && isRemote(source);
        return after.stream().filter(alike).count()
                        < before.stream().filter(alike).count()
                || after.stream().filter(alike).noneMatch(Outages::hasContent);
    }

    static boolean isRemote(PropertySource<?> source) {
        return !(source instanceof ConfigTreePropertySource)
                && Contents.fileOf(source).isEmpty()
                // An empty file has no values to say where it is from.
                && (hasContent(source) || !source.getName().startsWith("Config resource '"));
    }

    private static boolean hasContent(PropertySource<?> source) {
        return !(source instanceof EnumerablePropertySource)
                || !Contents.keysOf(source).isEmpty();
    }
}
