package dev.rcu.spring.graph;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;

/**
 * As a bean, says that an integration has some readers call protected beans of certain types again whenever one is
 * replaced. What they took from those at start-up is then no old value; what they took from any other bean still is.
 */
public record AskedAgain(Set<String> readers, List<Class<?>> types) {

    boolean covers(String reader, Copy copy) {
        Method method = copy.method();
        return method != null
                && readers.contains(reader)
                && types.stream().anyMatch(type -> type.isAssignableFrom(method.getDeclaringClass()));
    }
}
