package dev.rcu.spring.graph;

import dev.rcu.spring.source.Keys;
import java.util.List;

/**
 * As a bean, says which keys of one of Boot's properties beans a kind of bean takes. Boot binds all of a library's keys
 * into one object, so a template would otherwise seem to keep the connection's password.
 *
 * @param prefix that of the properties bean
 * @param used the keys and prefixes that Boot sets such a bean up with
 */
public record PartialUse(Class<?> type, String prefix, List<String> used) {

    boolean leavesOut(Object bean, String key) {
        return type.isInstance(bean)
                && Keys.isCovered(key, Keys.namesOf(List.of(prefix)))
                && !Keys.isCovered(key, Keys.namesOf(used));
    }
}
