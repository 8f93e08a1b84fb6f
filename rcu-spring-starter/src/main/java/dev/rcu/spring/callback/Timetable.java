package dev.rcu.spring.callback;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.section.ThreadViews;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The {@code @Scheduled} methods of one protected bean, across its instances. A method that is still running on an old
 * instance is scheduled on the new one when that run ends. So it never overlaps itself, and no thread waits for its turn.
 */
final class Timetable {

    private final ThreadViews views;

    /** The runs under way, by method. */
    @GuardedBy("this")
    private final Map<String, Integer> running = new HashMap<>();

    /** The current instance's schedules that wait for those runs. */
    @GuardedBy("this")
    private final Map<String, List<Runnable>> waiting = new HashMap<>();

    /** Written under the lock. */
    private volatile @Nullable Term current;

    @GuardedBy("this")
    private boolean closed;

    Timetable(ThreadViews views) {
        this.views = views;
    }

    /**
     * Ends the term of the instance before, and begins this one's.
     *
     * @param isVisible whether the caller's generation has it, which ceases a moment before the next term begins
     * @param cancel cancels its schedules
     */
    synchronized void begin(Object instance, BooleanSupplier isVisible, Runnable cancel) {
        Term previous = current;
        current = new Term(instance, isVisible, cancel);
        waiting.clear();
        if (previous != null) {
            previous.cancel.run();
        }
    }

    Optional<Term> termOf(Object instance) {
        return Optional.ofNullable(current).filter(term -> term.instance == instance);
    }

    synchronized void close() {
        closed = true;
    }

    private synchronized void whenFree(Term term, String method, Runnable schedule) {
        if (running.containsKey(method) && !term.begun.contains(method)) {
            waiting.computeIfAbsent(method, same -> new ArrayList<>()).add(schedule);
        } else if (!closed) {
            schedule.run();
        }
    }

    private synchronized boolean tryEnter(Term term, String method) {
        if (term != current) {
            return false;
        }
        running.merge(method, 1, Integer::sum);
        return true;
    }

    private synchronized void leave(String method) {
        if (running.computeIfPresent(method, (same, count) -> count == 1 ? null : count - 1) == null) {
            List<Runnable> due = waiting.remove(method);
            if (due != null && !closed) {
                due.forEach(schedule -> Errand.attempt("Scheduling " + method + "()", schedule));
            }
        }
    }

    /** The time for which one instance is the current one. */
    final class Term {

        private final Object instance;
        private final BooleanSupplier isVisible;
        private final Runnable cancel;

        /** Its methods that have been scheduled. A second annotation on one must not wait for the first one's run. */
        private final Set<String> begun = ConcurrentHashMap.newKeySet();

        private Term(Object instance, BooleanSupplier isVisible, Runnable cancel) {
            this.instance = instance;
            this.isVisible = isVisible;
            this.cancel = cancel;
        }

        /** Calls {@code schedule}, once no old instance runs the method, with what must do each of its runs. */
        void whenFree(String method, Consumer<Consumer<Runnable>> schedule) {
            Runnable now = () -> {
                begun.add(method);
                schedule.accept(task -> run(method, task));
            };
            Timetable.this.whenFree(this, method, now);
        }

        private void run(String method, Runnable task) {
            // The lock is taken outside the section.
            if (tryEnter(this, method)) {
                try (ReadSection section = views.readNewest(() -> "@Scheduled " + task)) {
                    if (isVisible.getAsBoolean()) {
                        task.run();
                    }
                } finally {
                    leave(method);
                }
            }
        }
    }
}
