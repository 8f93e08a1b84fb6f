package dev.rcu.spring;

/**
 * A bean that must accept each generation before it goes live, the first one included. While it runs, protected beans,
 * holders and the {@code Environment} answer from that generation, so it can compare one bean with another.
 */
@FunctionalInterface
public interface RcuCheck {

    /**
     * Rejects the generation by throwing. An {@link IllegalArgumentException} says that the values are at fault; after
     * anything else an automatic reload is tried again.
     */
    void check() throws Exception;
}
