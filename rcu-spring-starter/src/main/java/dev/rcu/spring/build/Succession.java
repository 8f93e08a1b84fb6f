package dev.rcu.spring.build;

import dev.rcu.spring.generation.Instance;

/** A rebuilt instance, and the one whose place it is to take. */
public record Succession(Instance previous, Instance next) {

    public String name() {
        return next.name;
    }
}
