package dev.rcu.spring.integration.cloud;

import dev.rcu.ReadSection;
import dev.rcu.spring.section.ThreadViews;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.cloud.context.scope.refresh.RefreshScope;

/**
 * Builds {@code @RefreshScope} beans from the newest generation. The first caller after a refresh builds such a bean, and
 * that may be a request from before it, whose values the bean would then keep.
 */
public final class NewestRefreshScope extends RefreshScope {

    private final Supplier<ThreadViews> views;

    /** @param views asked for late, because a scope is older than the generations */
    public NewestRefreshScope(Supplier<ThreadViews> views) {
        this.views = views;
    }

    @Override
    public Object get(String name, ObjectFactory<?> factory) {
        return super.get(name, () -> {
            if (views.get().newestNumber() == 1 && views.get().visibleNumber() == 1) {
                // At start-up the bean may need a protected one that is only being built.
                return factory.getObject();
            }
            try (ReadSection section = views.get().readNewest(() -> "creating " + name)) {
                return factory.getObject();
            }
        });
    }
}
