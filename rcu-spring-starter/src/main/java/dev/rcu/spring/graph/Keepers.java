package dev.rcu.spring.graph;

import static java.util.Objects.requireNonNullElse;

import dev.rcu.spring.source.Keys;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;

/** Answers who keeps the old value of a key, and what to add to {@code rcu.protect} so that nobody does. */
public final class Keepers {

    private static final int MAX_NAMED = 3;

    /** What Boot applies before there is any bean. */
    private static final Reads BEFORE_BEANS = readsOf("logging", "spring.main");

    private static final Set<ConfigurationPropertyName> WEB_SERVER =
            Keys.namesOf(List.of("server", "management.server"));

    private final Graph graph;
    private final Ledger ledger;
    private final Ingredients ingredients;
    private final Remedies remedies;

    public Keepers(Graph graph) {
        this.graph = graph;
        this.ledger = graph.ledger;
        this.ingredients = graph.ingredients;
        this.remedies = new Remedies(graph);
    }

    private static Reads readsOf(String... keys) {
        Reads reads = new Reads();
        Stream.of(keys).forEach(reads::addKey);
        return reads;
    }

    /**
     * One answer for each bean that read a changed key.
     *
     * @param refreshing whether Spring Cloud is about to drop the beans in its refresh scope
     */
    public List<OldValue> of(Edit edit, boolean refreshing) {
        Map<String, Reading> byReader = new TreeMap<>();
        for (String suspect : suspects(edit)) {
            for (Graph.Trace trace : keptBy(suspect)) {
                Set<String> read = edit.keysIn(withoutWhatIsAskedAgain(trace));
                Set<String> keys = stillKept(suspect, usedBy(suspect, trace.reader(), read));
                if (!keys.isEmpty() && !(refreshing && followsARefresh(suspect, trace.reader()))) {
                    byReader.computeIfAbsent(trace.reader(), reader -> new Reading())
                            .add(suspect, keys);
                }
            }
        }
        List<OldValue> found = new ArrayList<>();
        byReader.forEach((reader, reading) ->
                found.addAll(OldValue.without(List.of(describe(reader, reading)), followedFor(reader))));
        found.add(new OldValue(
                edit.keysIn(BEFORE_BEANS), null, "Spring Boot applied the old value as it started; restart"));
        return OldValue.without(found, followedFor(null));
    }

    private Graph.Trace withoutWhatIsAskedAgain(Graph.Trace trace) {
        Set<Copy> kept = new HashSet<>(trace.copies());
        kept.removeIf(copy -> graph.beanFactory.getBeanProvider(AskedAgain.class).stream()
                .anyMatch(again -> again.covers(trace.reader(), copy)));
        return new Graph.Trace(trace.reader(), trace.reads(), kept, trace.renewable());
    }

    private Set<ConfigurationPropertyName> followedFor(@Nullable String reader) {
        return graph.beanFactory.getBeanProvider(FollowedInPlace.class).stream()
                .filter(each -> Objects.equals(each.reader(), reader))
                .map(each -> Keys.nameOf(each.prefix()))
                .collect(Collectors.toSet());
    }

    private boolean followsARefresh(String keeper, String reader) {
        if (ingredients.isRefreshScoped(keeper)) {
            return isRefreshed(reader)
                    || graph.beanFactory.getBeanDefinition(reader).isPrototype();
        }
        return ingredients.isRebound(reader) && (keeper.equals(reader) || remedies.refersTo(keeper, reader));
    }

    private boolean isRefreshed(String name) {
        return graph.beanFactory.containsBeanDefinition(name)
                && (ingredients.isRefreshScoped(name) || ingredients.isRebound(name));
    }

    /** The changed keys that Spring Cloud takes to the beans that read them, when it refreshes. */
    public Set<String> refreshedKeys(Edit edit) {
        Set<String> keys = new HashSet<>();
        for (Ledger.Page page : ledger.pages()) {
            List<String> read = edit.keysIn(page.reads);
            if (!read.isEmpty() && isRefreshed(page.name)) {
                keys.addAll(read);
            }
        }
        return keys;
    }

    /** Without the keys that a {@link PartialUse} rules out. The application's own code may have taken any. */
    private Set<String> usedBy(String keeper, String reader, Set<String> keys) {
        Object bean = ingredients.existing(keeper);
        if (keys.isEmpty() || bean == null || !remedies.isSpringsOwn(reader) || !ingredients.isSettings(reader)) {
            return keys;
        }
        String configuration =
                requireNonNullElse(graph.beanFactory.getBeanDefinition(keeper).getFactoryBeanName(), keeper);
        if ((configuration.equals(keeper) || !remedies.isSpringsOwn(configuration))
                && Stream.of(keeper, configuration).anyMatch(ledger.takersOf(reader)::contains)) {
            return keys;
        }
        List<PartialUse> uses =
                graph.beanFactory.getBeanProvider(PartialUse.class).stream().toList();
        return keys.stream()
                .filter(key -> uses.stream().noneMatch(use -> use.leavesOut(bean, key)))
                .collect(Collectors.toSet());
    }

    private Set<String> stillKept(String name, Set<String> keys) {
        Object bean = ingredients.existing(name);
        Set<String> kept = new TreeSet<>(keys);
        if (bean != null && !kept.isEmpty()) {
            graph.beanFactory
                    .getBeanProvider(NotKept.class)
                    .forEach(known -> kept.removeIf(key -> known.isRidOf(bean, key)));
        }
        return kept;
    }

    /** Those that read a changed key, and all who are built from them. */
    private Set<String> suspects(Edit edit) {
        Deque<String> next = new ArrayDeque<>();
        for (Ledger.Page page : ledger.pages()) {
            if (!edit.keysIn(new Graph.Trace(page.name, page.reads, page.copies, true))
                    .isEmpty()) {
                next.add(page.name);
            }
        }
        graph.withoutProxy()
                .filter(name -> !edit.keysIn(new Copy(name, null)).isEmpty())
                .forEach(name -> next.addAll(ledger.takersOf(name)));
        Set<String> suspects = new TreeSet<>();
        while (!next.isEmpty()) {
            String name = next.pop();
            if (graph.beanFactory.containsBeanDefinition(name)
                    && !isOurs(name)
                    && suspects.add(name)
                    && (ingredients.contains(name) || ingredients.isConfiguration(name))) {
                next.addAll(ledger.takersOf(name));
            }
        }
        return suspects;
    }

    private boolean isOurs(String name) {
        Object bean = ingredients.existing(name);
        return bean != null && name.startsWith("rcu") && Callers.isOurs(bean.getClass());
    }

    /** What it keeps for itself. What an ingredient only hands on is kept by those who take it. */
    private List<Graph.Trace> keptBy(String name) {
        if (graph.isProtected(name)) {
            return graph.behind(name).stream()
                    .filter(trace -> !trace.renewable())
                    .toList();
        }
        Object bean = ingredients.existing(name);
        if (bean == null) {
            return ingredients.isRefreshScoped(name) ? graph.behind(name) : List.of();
        }
        if (ledger.pageOf(name).readWhileStarting) {
            return graph.behind(name);
        }
        boolean springs = Callers.isSpring(bean.getClass());
        if (ingredients.isConfiguration(name) && (springs || ingredients.contains(name))) {
            return graph.behindItsOwnWork(name);
        }
        if (!ingredients.contains(name)) {
            return graph.behind(name);
        }
        if (!ledger.takersOf(name).isEmpty()) {
            return List.of();
        }
        // Boot declares builders that nobody uses.
        return graph.behind(name).stream()
                .filter(trace -> !springs || trace.reader().equals(name))
                .toList();
    }

    private OldValue describe(String reader, Reading reading) {
        List<String> keys = List.copyOf(reading.keys);
        List<String> keepers = List.copyOf(reading.keepers);
        String bean = ingredients.isConfiguration(reader) ? keepers.get(0) : reader;
        if (keys.stream().allMatch(key -> Keys.isCovered(key, WEB_SERVER)) && remedies.isSpringsOwn(reader)) {
            return new OldValue(keys, bean, "the web server was set up with the old value; restart");
        }
        List<String> others = keepers.stream()
                .filter(keeper -> !keeper.equals(reader))
                .sorted(Comparator.comparing(remedies::isSpringsOwn))
                .toList();
        if (others.size() > MAX_NAMED && others.stream().allMatch(remedies::isSpringsOwn)) {
            return new OldValue(
                    keys,
                    bean,
                    "'%s' has the old value, and some of Spring's own beans were built from it; %s"
                            .formatted(reader, remedies.forKeepers(reader, keepers)));
        }
        String who = others.isEmpty()
                ? "'%s' was built from the old value".formatted(shown(reader))
                : "'%s' has the old value, and %s %s built from it"
                        .formatted(shown(reader), listed(others), others.size() == 1 ? "was" : "were");
        return new OldValue(keys, bean, who + "; " + remedies.forKeepers(reader, keepers));
    }

    private static String shown(String name) {
        return ScopedProxyUtils.isScopedTarget(name) ? ScopedProxyUtils.getOriginalBeanName(name) : name;
    }

    private static String listed(List<String> names) {
        String first = names.stream()
                .limit(MAX_NAMED)
                .map(name -> "'" + shown(name) + "'")
                .collect(Collectors.joining(", "));
        return names.size() > MAX_NAMED ? first + " and " + (names.size() - MAX_NAMED) + " more" : first;
    }

    /** The changed keys that one bean read, and those who keep them. */
    private static final class Reading {

        final Set<String> keys = new TreeSet<>();
        final Set<String> keepers = new TreeSet<>();

        void add(String keeper, Set<String> more) {
            keepers.add(keeper);
            keys.addAll(more);
        }
    }
}
