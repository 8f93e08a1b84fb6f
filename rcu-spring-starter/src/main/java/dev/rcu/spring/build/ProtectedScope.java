package dev.rcu.spring.build;

import dev.rcu.spring.graph.StartUpMistake;
import dev.rcu.spring.publish.ProtectedBean;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.config.Scope;

/**
 * The scope in which instances are created, which is how their destruction callbacks reach us. It also answers
 * {@code getBean} for a type that has no proxy, with the caller's instance.
 */
final class ProtectedScope implements Scope {

    static final String NAME = "rcu";

    private final Builder builder;

    ProtectedScope(Builder builder) {
        this.builder = builder;
    }

    @Override
    public Object get(String name, ObjectFactory<?> factory) {
        ProtectedBean bean = builder.generations().bean(name);
        if (bean == null) {
            throw StartUpMistake.unprotectable(name, "it names the scope directly", "Mark it @RcuProtected instead");
        }
        return bean.handOut();
    }

    @Override
    public void registerDestructionCallback(String name, Runnable callback) {
        Build build = builder.build();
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
