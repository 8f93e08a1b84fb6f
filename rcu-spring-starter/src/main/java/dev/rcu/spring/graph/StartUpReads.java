package dev.rcu.spring.graph;

import dev.rcu.spring.proxy.Proxies;
import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.context.support.AbstractApplicationContext;

/**
 * Notes what beans read and call after they were made and before the application is ready: in {@code start()}, a listener
 * or a runner. Spring does not say whom it is calling then, but the stack does.
 */
public final class StartUpReads {

    /** A runner may be the whole program, and never end. */
    private static final int MAX_NOTES = 5_000;

    /** For the work that a protected bean has begun on other threads, such as an asynchronous listener. */
    private static final long AFTERMATH_SECONDS = 10;

    private final DefaultListableBeanFactory beanFactory;
    private final Ledger ledger;
    private final Map<String, Class<?>> protectedTypes;
    private final Function<String, @Nullable Object> instances;
    private final AtomicInteger notes = new AtomicInteger();

    private volatile @Nullable Thread starter = Thread.currentThread();
    private volatile boolean hearsOtherThreads;
    private volatile long readyAt;
    private Runnable onEnd = () -> {};

    /** @param instances gives a protected bean's newest instance, if it has one yet */
    public StartUpReads(
            DefaultListableBeanFactory beanFactory,
            Ledger ledger,
            Map<String, Class<?>> protectedTypes,
            Function<String, @Nullable Object> instances) {
        this.beanFactory = beanFactory;
        this.ledger = ledger;
        this.protectedTypes = protectedTypes;
        this.instances = instances;
        this.hearsOtherThreads = !protectedTypes.isEmpty();
    }

    /** Runs once, on the thread that starts the application. */
    public void onEnd(Runnable action) {
        onEnd = action;
    }

    public boolean isStarter() {
        return starter == Thread.currentThread();
    }

    /** Whether to note what other threads read outside any section. Inside one they serve, and keep nothing. */
    public boolean hearsOtherThreads() {
        if (!hearsOtherThreads) {
            return false;
        }
        if (starter == null && System.nanoTime() - readyAt > TimeUnit.SECONDS.toNanos(AFTERMATH_SECONDS)) {
            hearsOtherThreads = false;
        }
        return hearsOtherThreads;
    }

    public void end() {
        if (isStarter()) {
            readyAt = System.nanoTime();
            starter = null;
            onEnd.run();
        }
    }

    public void noteLookup(String key) {
        pagesAtWork().forEach(page -> {
            page.readWhileStarting = true;
            page.reads.addKey(key);
        });
    }

    public void noteListing() {
        if (Callers.isListing()) {
            pagesAtWork()
                    .filter(page -> protectedTypes.containsKey(page.name))
                    .forEach(page -> page.reads.noteListing());
        }
    }

    /** For a call outside the making of any bean. */
    public void noteCall(String bean, Object instance, boolean resource) {
        Optional<CallOnRecord> current = CallOnRecord.current();
        current.filter(call -> resource)
                .flatMap(call -> call.handle(bean, instance))
                .ifPresent(handle -> pagesOnTheStack(bean).forEach(page -> page.add(handle)));
        if (current.filter(call -> call.fills(instance)).isPresent()) {
            pagesAtWork(bean).forEach(page -> ledger.noteFilling(page.name, bean));
        } else if (current.filter(call -> call.mayYieldAValue(resource) && call.comesFromAMethodThatKeepsThings())
                .isPresent()) {
            pagesAtWork(bean).forEach(page -> {
                page.readWhileStarting = true;
                page.copies.add(new Copy(bean, current.orElseThrow().method()));
            });
        } else {
            count();
        }
    }

    private void count() {
        if (notes.incrementAndGet() >= MAX_NOTES) {
            hearsOtherThreads = false;
            end();
        }
    }

    private Stream<Ledger.Page> pagesAtWork() {
        return pagesAtWork("");
    }

    private Stream<Ledger.Page> pagesAtWork(String except) {
        Stream<Ledger.Page> pages = pagesOnTheStack(except);
        count();
        return pages;
    }

    /** The protected beans whose code is on the stack, or else the innermost ordinary one. */
    private Stream<Ledger.Page> pagesOnTheStack(String except) {
        boolean starting = isStarter();
        List<Class<?>> callers = callers();
        List<String> names = protectedTypes.keySet().stream()
                .filter(name -> !name.equals(except) && callers.stream().anyMatch(type -> isCodeOf(name, type)))
                .toList();
        if (names.isEmpty()) {
            // Another thread may be doing a part of a constructor's work.
            names = starting ? ordinaryAmong(callers, except) : ledger.instancesInTheMaking();
        }
        return names.stream().map(ledger::pageOf);
    }

    private boolean isCodeOf(String name, Class<?> type) {
        return type.isInstance(instances.apply(name))
                || (Proxies.isProxyClass(type) && type.isInstance(beanFactory.getSingleton(name)));
    }

    /** Up to the container, past which there is only whoever started the application. */
    private static List<Class<?>> callers() {
        return Callers.walk(frames -> frames.<Class<?>>map(StackFrame::getDeclaringClass)
                .takeWhile(type -> type != SpringApplication.class && type != AbstractApplicationContext.class)
                .filter(type -> !Callers.isJdk(type) && !Callers.isOurs(type) && !isPlumbing(type))
                .distinct()
                .toList());
    }

    /** The beans of the innermost class that has any. */
    private List<String> ordinaryAmong(List<Class<?>> callers, String except) {
        for (Class<?> type : callers) {
            List<String> names = Stream.of(beanFactory.getBeanDefinitionNames())
                    .filter(name -> !name.equals(except)
                            && beanFactory.containsSingleton(name)
                            && type.isInstance(beanFactory.getSingleton(name)))
                    .toList();
            if (!names.isEmpty()) {
                return names;
            }
        }
        return List.of();
    }

    private static boolean isPlumbing(Class<?> type) {
        return Stream.of("core.", "util.", "beans.", "aop.", "context.", "boot.context.")
                .anyMatch(name -> type.getName().startsWith("org.springframework." + name));
    }
}
