package dev.rcu.spring.generation;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.config.Scope;

/**
 * The scope in which instances are created, which is how their destruction callbacks reach us. It also answers
 * {@code getBean} for a type that has no proxy, with the caller's instance.
 */
final class ProtectedScope implements Scope {

    private final Map<String, ProtectedBean> beans;
    private final ThreadViews views;

    ProtectedScope(Map<String, ProtectedBean> beans, ThreadViews views) {
        this.beans = beans;
        this.views = views;
    }

    @Override
    public Object get(String name, ObjectFactory<?> factory) {
        ProtectedBean bean = beans.get(name);
        if (bean == null) {
            throw StartUpMistake.unprotectable(name, "it names the scope directly", "Mark it @RcuProtected instead");
        }
        return bean.instance();
    }

    @Override
    public void registerDestructionCallback(String name, Runnable callback) {
        Build build = views.build();
        Creation creation = build == null ? null : build.recording();
        if (creation != null) {
            creation.onDestruction(callback);
        }
    }

    /** Only a reload replaces an instance. */
    @Override
    public @Nullable Object remove(String name) {
        return null;
    }

    @Override
    public @Nullable Object resolveContextualObject(String key) {
        return null;
    }

    @Override
    public @Nullable String getConversationId() {
        return null;
    }
}
