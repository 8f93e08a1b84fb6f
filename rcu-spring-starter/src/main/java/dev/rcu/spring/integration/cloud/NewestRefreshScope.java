package dev.rcu.spring.integration.cloud;

import dev.rcu.ReadSection;
import dev.rcu.spring.build.Builder;
import dev.rcu.spring.graph.Ledger;
import dev.rcu.spring.section.ThreadViews;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.cloud.context.scope.refresh.RefreshScope;

/**
 * Builds {@code @RefreshScope} beans from the newest generation. The first caller after a refresh builds such a bean, and
 * that may be a request from before it, whose values the bean would then keep.
 */
public final class NewestRefreshScope extends RefreshScope {

    private final Supplier<Builder> builder;

    /** @param builder asked for late, because a scope is older than the generations */
    public NewestRefreshScope(Supplier<Builder> builder) {
        this.builder = builder;
    }

    /** A candidate is built before the refresh, so it gets a copy in place of a bean whose keys have changed. */
    @Override
    public Object get(String name, ObjectFactory<?> factory) {
        Object copy = builder.get().freshCopyOf(name);
        return copy != null ? copy : super.get(name, () -> create(name, factory));
    }

    private Object create(String name, ObjectFactory<?> factory) {
        ThreadViews views = builder.get().generations().views();
        try (Ledger.Making making = builder.get().ledger().beginOrdinary(name)) {
            if (views.newestNumber() == 1 && views.visibleNumber() == 1) {
                // At start-up the bean may need a protected one that is only being built.
                return factory.getObject();
            }
            try (ReadSection section = views.readNewest(() -> "creating " + name)) {
                return factory.getObject();
            }
        }
    }
}
