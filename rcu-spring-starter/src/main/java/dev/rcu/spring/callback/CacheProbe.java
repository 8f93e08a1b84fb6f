package dev.rcu.spring.callback;

import org.springframework.cache.Cache;

/** Finds out before publication whether a library's cache can be emptied after it. Declare one as a bean. */
public interface CacheProbe {

    /** Goes through the motions, removes nothing, and throws if the store refuses. It passes over other libraries' caches. */
    void rehearseEmptying(Cache cache);

    /** What the user can do about a refusal. */
    String remedy();
}
