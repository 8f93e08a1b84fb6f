package dev.rcu.spring.generation;

import java.util.stream.Stream;

/** Whether a class is a listener container. Each reload asks that of every singleton, so the answer is kept. */
final class ListenerContainerTypes extends ClassValue<Boolean> {

    static final ListenerContainerTypes INSTANCE = new ListenerContainerTypes();

    /** The libraries share no type for that, but they do share a name. */
    @Override
    protected Boolean computeValue(Class<?> type) {
        return type.getName().endsWith("ListenerContainer")
                || Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                        .anyMatch(this::get);
    }
}
