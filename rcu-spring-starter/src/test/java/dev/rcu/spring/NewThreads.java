package dev.rcu.spring;

import java.util.List;
import java.util.Set;

/** The threads that have begun since this was made, and are still alive, without the one that asks. */
public final class NewThreads {

    private final Set<Thread> before = Thread.getAllStackTraces().keySet();

    public List<String> names() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !before.contains(thread) && thread != Thread.currentThread())
                .map(Thread::getName)
                .toList();
    }
}
