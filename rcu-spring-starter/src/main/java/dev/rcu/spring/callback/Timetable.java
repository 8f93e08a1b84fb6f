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
import java.util.concurrent.CopyOnWriteArrayList;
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

    /** By method, one for each of its annotations. */
    private final Map<String, List<Rhythm>> rhythms = new ConcurrentHashMap<>();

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

    /** The methods with a one-time task that has run, or is running. */
    synchronized List<String> spent() {
        Set<String> underWay = Set.copyOf(running.keySet());
        return rhythms.entrySet().stream()
                .filter(method -> method.getValue().stream()
                        .anyMatch(rhythm ->
                                !rhythm.isDue() || (rhythm.isOneTime() && underWay.contains(method.getKey()))))
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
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

        /** How many of each method's annotations it has met. */
        private final Map<String, Integer> met = new ConcurrentHashMap<>();

        private Term(Object instance, BooleanSupplier isVisible, Runnable cancel) {
            this.instance = instance;
            this.isVisible = isVisible;
            this.cancel = cancel;
        }

        /** Calls {@code schedule}, once no old instance runs the method, with what must do each of its runs. */
        void whenFree(String method, Consumer<SectionRegistrar.Runs> schedule) {
            Rhythm rhythm = nextRhythmOf(method);
            Runnable now = () -> {
                begun.add(method);
                schedule.accept(new SectionRegistrar.Runs(rhythm, task -> run(method, rhythm, task)));
            };
            Timetable.this.whenFree(this, method, now);
        }

        private Rhythm nextRhythmOf(String method) {
            int count = met.merge(method, 1, Integer::sum);
            List<Rhythm> known = rhythms.computeIfAbsent(method, same -> new CopyOnWriteArrayList<>());
            if (known.size() < count) {
                known.add(new Rhythm());
            }
            return known.get(count - 1);
        }

        private void run(String method, Rhythm rhythm, Runnable task) {
            // The locks are taken outside the section.
            if (rhythm.isDue() && tryEnter(this, method)) {
                long began = System.nanoTime();
                boolean ran = false;
                try (ReadSection section = views.readNewest(() -> "@Scheduled " + task)) {
                    if (isVisible.getAsBoolean()) {
                        ran = true;
                        task.run();
                    }
                } finally {
                    if (ran) {
                        rhythm.noteRun(began);
                    }
                    leave(method);
                }
            }
        }
    }
}
