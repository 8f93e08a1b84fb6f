package dev.rcu.spring.graph;

import static java.util.Objects.requireNonNullElse;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.aop.framework.AopProxyUtils;

/** Tells the ordinary beans that have kept a {@link Handle} from those that only borrowed one. */
final class Handles {

    private final Graph graph;

    Handles(Graph graph) {
        this.graph = graph;
    }

    /** Has each closeable one count as a copy for as long as it is kept. The others count from the call on. */
    void note() {
        for (Ledger.Page page : graph.ledger.pages()) {
            for (Handle handle : page.handles.values()) {
                if (handle.isCloseable() && isKept(page, handle)) {
                    page.copies.add(handle.copy);
                } else if (handle.isCloseable()) {
                    page.copies.remove(handle.copy);
                }
            }
        }
    }

    List<String> keepersOf(Object instance) {
        return graph.ledger.pages().stream()
                .filter(page ->
                        page.handles.values().stream().anyMatch(each -> each.isFrom(instance) && isKept(page, each)))
                .map(page -> page.name)
                .sorted()
                .toList();
    }

    private boolean isKept(Ledger.Page page, Handle handle) {
        Object bean = graph.isProtected(page.name) ? null : graph.ingredients.existing(page.name);
        return bean != null
                && handle.isKeptBy(requireNonNullElse(AopProxyUtils.getSingletonTarget(bean), bean), singletons());
    }

    private Set<Object> singletons() {
        return Stream.of(graph.beanFactory.getSingletonNames())
                .map(graph.ingredients::existing)
                .filter(Objects::nonNull)
                .collect(Collectors.toCollection(() -> Collections.newSetFromMap(new IdentityHashMap<>())));
    }
}
