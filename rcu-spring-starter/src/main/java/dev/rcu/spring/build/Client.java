package dev.rcu.spring.build;

/**
 * What one library's client needs, beyond being rebuilt, to be replaced under traffic. Each folder in {@code integration}
 * declares one as a bean, and it applies to every protected bean whose instance is of its type.
 */
public interface Client<T> {

    Class<T> type();

    /**
     * Proves that a new instance works, since most clients connect on first use. It runs before any other bean gets the
     * instance, and also in a dry run. Throwing rejects the reload.
     */
    default void check(String beanName, T previous, T next) throws Exception {}

    /** Whether the gauges that were registered for the first instance go on to count for each later one. */
    default boolean carriesMeters() {
        return false;
    }

    /** Just after publication: moves those who would hold on to the old instance for good, such as subscribers. */
    default void moveOver(String beanName, T previous, T next) {}

    /** After a replaced instance's last reader, and before it is stopped: lets the work that it has taken on finish. */
    default void finish(String beanName, T previous) throws Exception {}
}
