package dev.rcu.spring.source;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.PropertySource;

/**
 * A snapshot's sources and their order, as a difference from the application's {@link Arrangement}.
 *
 * @param sources highest precedence first
 * @param order the names of all sources as a restart would have them, before the application adds any
 * @param gone the names that an earlier snapshot had, and this one does not
 * @param reordered whether config data has changed places since the start-up
 */
record Layout(List<Source> sources, List<String> order, Set<String> gone, boolean reordered) {

    @Nullable
    Source source(String name) {
        for (Source source : sources) {
            if (source.name().equals(name)) {
                return source;
            }
        }
        return null;
    }

    Layout next(List<Source> nextSources, List<String> nextOrder) {
        Set<String> lost = new HashSet<>(gone);
        sources.forEach(source -> lost.add(source.name()));
        nextSources.forEach(source -> lost.remove(source.name()));
        boolean moved = !order.stream()
                .filter(name -> nextOrder.contains(name) && isReadAgain(name))
                .toList()
                .equals(nextOrder.stream()
                        .filter(name -> order.contains(name) && isReadAgain(name))
                        .toList());
        // One that comes back may have a new place, while the application's list still has its old one.
        boolean returned = nextSources.stream().anyMatch(source -> gone.contains(source.name()));
        return new Layout(List.copyOf(nextSources), List.copyOf(nextOrder), lost, reordered || moved || returned);
    }

    List<PropertySource<?>> applyTo(Arrangement arrangement) {
        List<PropertySource<?>> list = new ArrayList<>(arrangement.sources());
        list.removeIf(source -> gone.contains(source.getName()));
        if (reordered) {
            Iterator<PropertySource<?>> sorted = list.stream()
                    .filter(source -> isReadAgain(source.getName()))
                    .sorted(Comparator.comparingInt(source -> order.indexOf(source.getName())))
                    .toList()
                    .iterator();
            list.replaceAll(source -> isReadAgain(source.getName()) ? sorted.next() : source);
        }
        for (Source source : sources) {
            PropertySource<?> shown = source.shown;
            if (shown != null && !arrangement.removed().contains(source.name())) {
                int index = list.indexOf(shown);
                if (index >= 0) {
                    list.set(index, shown);
                } else {
                    list.add(placeFor(source.name(), list), shown);
                }
            }
        }
        return list;
    }

    /** Beside other config data if there is any, so that what the application put above or below stays there. */
    private int placeFor(String name, List<PropertySource<?>> list) {
        int position = order.indexOf(name);
        List<String> names = list.stream().map(PropertySource::getName).toList();
        Optional<String> above =
                order.subList(0, position).stream().filter(names::contains).reduce((first, second) -> second);
        Optional<String> below = order.subList(position + 1, order.size()).stream()
                .filter(names::contains)
                .findFirst();
        boolean followsAbove = above.isPresent()
                && (isReadAgain(above.get())
                        || below.filter(next -> isReadAgain(next) && isReadAgain(name))
                                .isEmpty());
        return followsAbove
                ? names.indexOf(above.orElseThrow()) + 1
                : below.map(names::indexOf).orElse(list.size());
    }

    private boolean isReadAgain(String name) {
        Source source = source(name);
        return source != null && source.kind == SourceKind.READ_AGAIN && order.contains(name);
    }
}
