package dev.rcu.spring.build;

/** Somebody's record of the beans that have passed a post-processor, which a fresh copy must not get into. */
public interface SingletonRecord {

    /** Called after a copy has been made, and when one has become the singleton. */
    void restore(String name, Object singleton);
}
