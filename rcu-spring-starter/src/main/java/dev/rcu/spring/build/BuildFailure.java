package dev.rcu.spring.build;

import java.util.Collection;
import java.util.List;

/** A protected bean could not be built. Its cause may quote values, so it is never logged as it is. */
public final class BuildFailure extends RuntimeException {

    private final String bean;
    private final transient List<String> usedKeys;

    BuildFailure(String bean, Collection<String> usedKeys, Throwable cause) {
        super("Could not build '" + bean + "'", cause);
        this.bean = bean;
        this.usedKeys = List.copyOf(usedKeys);
    }

    public String bean() {
        return bean;
    }

    /** The keys that the bean and its protected dependencies asked for, most recent last. */
    public List<String> usedKeys() {
        return usedKeys;
    }
}
