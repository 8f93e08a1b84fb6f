package dev.rcu.spring.graph;

/**
 * As a bean, knows better than the record, which sees that a bean took some settings but not which of them it used, nor
 * that an integration brings it up to date.
 */
public interface NotKept {

    /** Whether an ordinary bean is left with nothing of this key's old value. */
    boolean isRidOf(Object bean, String key);
}
