package dev.rcu.spring.graph;

import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.context.support.AbstractApplicationContext;

/**
 * Notes the keys that beans read after they were made and before the application is ready: in {@code start()}, a listener
 * or a runner. Spring does not say whom it is calling then, but the stack of the thread that starts the application does.
 */
public final class StartUpReads {

    /** A runner may be the whole program, and never end. */
    private static final int MAX_LOOKUPS = 5_000;

    private final DefaultListableBeanFactory beanFactory;
    private final Ledger ledger;
    private final Supplier<Map<Object, Reads>> instances;
    private volatile @Nullable Thread starter = Thread.currentThread();
    private int lookups;
    private boolean reachedProtectedBeans;

    /** @param instances the protected beans' instances and proxies that exist so far, by identity */
    public StartUpReads(DefaultListableBeanFactory beanFactory, Ledger ledger, Supplier<Map<Object, Reads>> instances) {
        this.beanFactory = beanFactory;
        this.ledger = ledger;
        this.instances = instances;
    }

    public boolean isListening() {
        return starter == Thread.currentThread();
    }

    /** Whether a protected bean has turned out to be built from more than it read while it was made. */
    public boolean hasReachedProtectedBeans() {
        return reachedProtectedBeans;
    }

    public void end() {
        starter = null;
    }

    public void noteLookup(String key) {
        if (!isListening()) {
            return;
        }
        List<Class<?>> callers = callers();
        List<Reads> readers = protectedAmong(callers);
        if (readers.isEmpty()) {
            ordinaryAmong(callers).map(ledger::pageOf).forEach(page -> {
                page.readWhileStarting = true;
                page.reads.addKey(key);
            });
        }
        readers.forEach(reads -> reads.addKey(key));
        reachedProtectedBeans |= !readers.isEmpty();
        if (++lookups == MAX_LOOKUPS) {
            end();
        }
    }

    public void noteListing() {
        if (isListening() && Callers.isListing()) {
            protectedAmong(callers()).forEach(Reads::noteListing);
        }
    }

    /** Up to the container, past which there is only whoever started the application. */
    private static List<Class<?>> callers() {
        return Callers.walk(frames -> frames.<Class<?>>map(StackFrame::getDeclaringClass)
                .takeWhile(type -> type != SpringApplication.class && type != AbstractApplicationContext.class)
                .filter(type -> !Callers.isJdk(type) && !Callers.isOurs(type))
                .distinct()
                .toList());
    }

    private List<Reads> protectedAmong(List<Class<?>> callers) {
        return instances.get().entrySet().stream()
                .filter(instance -> callers.stream().anyMatch(type -> type.isInstance(instance.getKey())))
                .map(Map.Entry::getValue)
                .toList();
    }

    /** The beans of the innermost class that has any. */
    private Stream<String> ordinaryAmong(List<Class<?>> callers) {
        for (Class<?> type : callers) {
            if (isPlumbing(type)) {
                continue;
            }
            List<String> names = Stream.of(beanFactory.getBeanDefinitionNames())
                    .filter(name -> type.isInstance(beanFactory.getSingleton(name)))
                    .toList();
            if (!names.isEmpty()) {
                return names.stream();
            }
        }
        return Stream.empty();
    }

    private static boolean isPlumbing(Class<?> type) {
        return Stream.of("core.", "util.", "beans.", "aop.", "context.", "boot.context.")
                .anyMatch(name -> type.getName().startsWith("org.springframework." + name));
    }
}
