package dev.rcu.spring.graph;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.util.ObjectUtils;

/**
 * The record of who read what: for every bean, the keys that it looked up, the beans that it took, and what it copied out
 * of protected beans while it was made. Each thread notes on the page of the bean that it is making.
 */
public final class Ledger {

    private final DefaultListableBeanFactory beanFactory;
    private final Supplier<Runnable> watchCalls;
    private final Map<String, Page> pages = new ConcurrentHashMap<>();
    private final Map<Thread, Making> making = new ConcurrentHashMap<>();

    /** @param watchCalls makes the protected beans report each call with {@link #noteCall}, until its result is run */
    public Ledger(DefaultListableBeanFactory beanFactory, Supplier<Runnable> watchCalls) {
        this.beanFactory = beanFactory;
        this.watchCalls = watchCalls;
    }

    /** Until the result is closed, what this thread reads is an ordinary bean's. */
    public Making beginOrdinary(String name) {
        return new Making(pageOf(name), pageOf(name).reads, watchCalls.get(), taken -> {});
    }

    /**
     * Until the result is closed, what this thread reads goes to {@code reads}.
     *
     * @param beforeTaking hears of a bean before it is fetched through a provider or a scope
     */
    public Making beginInstance(String name, Reads reads, Consumer<String> beforeTaking) {
        return new Making(pageOf(name), reads, null, beforeTaking);
    }

    /** Where this thread's look-ups go, if it is making a bean. */
    public @Nullable Reads reads() {
        Making current = current();
        return current == null ? null : current.reads;
    }

    private @Nullable Making current() {
        return making.isEmpty() ? null : making.get(Thread.currentThread());
    }

    /** Only for a protected bean: an ordinary one that lists the keys, as to log them, would seem to hold them all. */
    public void noteListing(Reads otherwise) {
        Making current = current();
        if ((current == null || !current.ordinary) && Callers.isListing()) {
            (current == null ? otherwise : current.reads).noteListing();
        }
    }

    /**
     * For a call by the bean that this thread is making.
     *
     * @param resource whether the protected bean is a pool or the like
     */
    public void noteCall(String protectedBean, Object instance, boolean resource) {
        Making current = current();
        CallOnRecord call = current == null ? null : CallOnRecord.current().orElse(null);
        if (current == null || call == null) {
            return;
        }
        if (resource && !current.page.used.contains(protectedBean) && !Callers.isProbing()) {
            current.page.used.add(protectedBean);
        }
        if (resource && current.ordinary) {
            call.handle(protectedBean, instance).ifPresent(current.page::add);
        }
        if (call.fills(instance)) {
            noteFilling(current.page.name, protectedBean);
        } else if (current.ordinary && call.mayYieldAValue(resource)) {
            current.page.copies.add(new Copy(protectedBean, call.method()));
        }
    }

    void noteFilling(String filler, String protectedBean) {
        if (!filler.equals(protectedBean)) {
            pageOf(protectedBean).filledBy.add(filler);
        }
    }

    /** The beans that have put something into a protected bean's instance, while they were made or started. */
    public Set<String> fillersOf(String protectedBean) {
        return new TreeSet<>(pageOf(protectedBean).filledBy);
    }

    /** The beans that worked with a protected pool or the like while they were made. */
    public List<String> usersOf(String resource) {
        return pages.values().stream()
                .filter(page -> page.used.contains(resource))
                .map(page -> page.name)
                .sorted()
                .toList();
    }

    List<String> instancesInTheMaking() {
        return making.values().stream()
                .filter(each -> !each.ordinary)
                .map(each -> each.page.name)
                .toList();
    }

    /** Spring keeps a record of injections, but not of what is fetched. */
    public void noteTaking(String name) {
        Making current = current();
        if (current != null && !current.page.name.equals(name)) {
            noteTaking(current.page.name, name);
            current.beforeTaking.accept(name);
        }
    }

    void noteTaking(String taker, String name) {
        pageOf(taker).fetched.add(name);
        pageOf(name).fetchedBy.add(taker);
    }

    Page pageOf(String name) {
        Page page = pages.get(name);
        return page != null ? page : pages.computeIfAbsent(name, Page::new);
    }

    /** Adds what a fresh copy of an ordinary bean has read, which other settings may have led to other keys. */
    public void add(String name, Reads reads) {
        pageOf(name).reads.addAll(reads);
    }

    Collection<Page> pages() {
        return pages.values();
    }

    /** Without those that {@code @DependsOn} only puts first. */
    Set<String> inputsOf(String name) {
        Set<String> inputs = declaredAmong(beanFactory.getDependenciesForBean(name), pageOf(name).fetched);
        inputs.removeIf(input -> input.equals(name) || onlyOrders(name, input));
        return inputs;
    }

    Set<String> takersOf(String name) {
        Set<String> takers = declaredAmong(beanFactory.getDependentBeans(name), pageOf(name).fetchedBy);
        takers.removeIf(taker -> taker.equals(name) || onlyOrders(taker, name));
        return takers;
    }

    private Set<String> declaredAmong(String[] injected, Set<String> fetched) {
        return Stream.concat(Stream.of(injected), fetched.stream())
                .filter(name -> beanFactory.containsBeanDefinition(name) && !Holders.isHolder(name))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private boolean onlyOrders(String taker, String input) {
        return ObjectUtils.containsElement(beanFactory.getBeanDefinition(taker).getDependsOn(), input);
    }

    static final class Page {

        final String name;
        final Reads reads = new Reads();
        final Set<Copy> copies = ConcurrentHashMap.newKeySet();
        final Map<Copy, Handle> handles = new ConcurrentHashMap<>();
        final Set<String> used = ConcurrentHashMap.newKeySet();
        final Set<String> fetched = ConcurrentHashMap.newKeySet();
        final Set<String> fetchedBy = ConcurrentHashMap.newKeySet();

        final Set<String> filledBy = ConcurrentHashMap.newKeySet();

        /** Whether {@link References} has looked into it. */
        volatile boolean searched;

        /** Whether it read something after it was made, and so does more than hand values on. */
        volatile boolean readWhileStarting;

        Page(String name) {
            this.name = name;
        }

        void add(Handle handle) {
            handles.put(handle.copy, handle);
        }
    }

    /** One bean in the making, perhaps within another's. Confined to its thread. */
    public final class Making implements AutoCloseable {

        private final Page page;
        private final Reads reads;
        private final boolean ordinary;
        private final @Nullable Runnable stopWatching;
        private final Consumer<String> beforeTaking;
        private final @Nullable Making outer;

        private Making(Page page, Reads reads, @Nullable Runnable stopWatching, Consumer<String> beforeTaking) {
            this.page = page;
            this.reads = reads;
            this.ordinary = stopWatching != null;
            this.stopWatching = stopWatching;
            this.beforeTaking = beforeTaking;
            this.outer = making.put(Thread.currentThread(), this);
        }

        @Override
        public void close() {
            making.compute(Thread.currentThread(), (thread, self) -> outer);
            if (stopWatching != null) {
                stopWatching.run();
            }
        }
    }
}
