package dev.rcu.spring;

/**
 * A bean that carries state over to each new instance of the protected beans of type {@code T}.
 *
 * @param <T> the type of the beans
 */
@FunctionalInterface
public interface RcuHandover<T> {

    /**
     * Called once {@code next} is initialised, before any other bean uses it. {@code previous} is still serving and
     * {@code next} may yet be discarded, so copy or share state, and take none away. Throwing rejects the reload.
     */
    void handOver(T previous, T next) throws Exception;
}
