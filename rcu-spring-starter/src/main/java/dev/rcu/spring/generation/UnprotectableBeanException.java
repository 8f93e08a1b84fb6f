package dev.rcu.spring.generation;

import org.springframework.beans.FatalBeanException;

/** A start-up mistake, with its remedy. */
public final class UnprotectableBeanException extends FatalBeanException {

    public UnprotectableBeanException(String bean, String problem, String remedy) {
        super("Cannot protect bean '" + bean + "': " + problem + ". " + remedy + ".");
    }
}
