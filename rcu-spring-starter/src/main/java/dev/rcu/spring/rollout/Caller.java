package dev.rcu.spring.rollout;

import org.jspecify.annotations.Nullable;

/** What a request says of its sender. */
public interface Caller {

    @Nullable
    String header(String name);

    @Nullable
    String cookie(String name);
}
