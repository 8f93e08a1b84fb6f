package dev.rcu;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Tasks Rude RCU: a grace period opens a section on each loop's behalf, and a marker on that loop closes it. */
final class EventLoops {

    private static final long RETRY_MILLIS = 50;

    /** How long a registration waits for a loop whose {@code execute} blocks. */
    private static final long GREETING_MILLIS = 1000;

    private final List<Loop> loops = new CopyOnWriteArrayList<>();
    private final DomainThreads threads;

    EventLoops(DomainThreads threads) {
        this.threads = threads;
    }

    Loop register(Executor executor) {
        Loop loop = new Loop(executor);
        // Only to learn the loop's thread, before the tasks that the caller submits next.
        Runnable greeting = () -> loop.deliver(() -> {});
        loops.add(loop);
        try {
            threads.run(greeting);
            loop.offered.await(GREETING_MILLIS, TimeUnit.MILLISECONDS);
        } catch (Error passing) {
            // The first grace period learns it too.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return loop;
    }

    /** Call this after a grace period has begun, and before it looks for open sections. */
    void sendMarkers(Readers readers) {
        for (Loop loop : loops) {
            ReadSection onItsBehalf = readers.enterDetached(loop);
            try {
                threads.run(() -> loop.deliver(onItsBehalf));
            } catch (Throwable failure) {
                // The scan fails with it, and the next sends markers to all.
                onItsBehalf.close();
                throw failure;
            }
        }
    }

    int count() {
        return loops.size();
    }

    boolean isCurrentThreadALoop() {
        for (Loop loop : loops) {
            if (loop.thread == Thread.currentThread()) {
                return true;
            }
        }
        return false;
    }

    final class Loop implements EventLoopReader, ReaderLabel {

        private final Executor executor;
        private final CountDownLatch offered = new CountDownLatch(1);
        private volatile @Nullable Thread thread;

        private Loop(Executor executor) {
            this.executor = executor;
        }

        /** Stays until the marker has run, because a loop that is shut down may drop it. */
        private void deliver(ReadSection section) {
            Marker marker = null;
            for (boolean over = false; !over; ) {
                try {
                    marker = marker != null ? marker : new Marker(section);
                    over = marker.ran || hasStopped();
                    if (!over) {
                        marker.offer();
                    }
                } catch (Error passing) {
                    // Giving up would leave the section open, and closing it would end the grace period too soon.
                }
                offered.countDown();
                if (!over) {
                    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS));
                }
            }
            section.close();
        }

        private boolean hasStopped() {
            return !loops.contains(this) || (executor instanceof ExecutorService service && service.isTerminated());
        }

        @Override
        public void close() {
            loops.remove(this);
        }

        @Override
        public String describe() {
            return "event loop that has not run its marker";
        }

        @Override
        public @Nullable Thread thread() {
            return thread;
        }

        private final class Marker implements Runnable {

            private final Thread courier = Thread.currentThread();
            private final ReadSection section;
            private volatile boolean ran;

            /** For the courier only. */
            private boolean queued;

            Marker(ReadSection section) {
                this.section = section;
            }

            void offer() {
                if (!queued) {
                    queued = true;
                    try {
                        executor.execute(this);
                    } catch (RuntimeException | Error refused) {
                        queued = false;
                    }
                }
            }

            @Override
            public void run() {
                if (Thread.currentThread() == courier) {
                    // A full queue has handed it back, which says nothing about the task on the loop.
                    queued = false;
                    return;
                }
                thread = Thread.currentThread();
                section.close();
                ran = true;
                LockSupport.unpark(courier);
            }
        }
    }
}
