package dev.rcu.spring.build;

/** Gets each rebuilt instance before any other bean does. Throwing rejects the reload. */
public interface Preparer {

    void prepare(String beanName, Object previous, Object next) throws Exception;
}
