package dev.rcu.spring.graph;

import org.jspecify.annotations.Nullable;

/**
 * As a bean, says that an integration applies the keys under a prefix to objects that stay the same. Whoever read those
 * keys at start-up then holds no old value.
 *
 * @param reader the only bean whose reading of them this excuses, or null for all
 */
public record FollowedInPlace(String prefix, @Nullable String reader) {

    public FollowedInPlace(String prefix) {
        this(prefix, null);
    }
}
