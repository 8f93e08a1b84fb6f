package dev.rcu;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A future that a callback completes, or a stage of one. Blocking on it is a wait for callbacks, with a {@link Bypass}. */
final class AwaitedFuture<T extends @Nullable Object> extends CompletableFuture<T> {

    private final Engine engine;

    private AwaitedFuture(Engine engine) {
        this.engine = engine;
    }

    /** It counts as a wait until it is complete, since it may be part of a future that a thread is blocked on. */
    static CompletableFuture<Void> afterGracePeriod(Engine engine) {
        CompletableFuture<Void> elapsed = new AwaitedFuture<>(engine);
        Runnable complete = () -> {
            engine.waits.decrementAndGet();
            elapsed.complete(null);
        };
        engine.waits.incrementAndGet();
        try {
            engine.callEvenIfClosed(complete);
        } catch (RuntimeException | Error refusal) {
            engine.waits.decrementAndGet();
            throw refusal;
        }
        return elapsed;
    }

    @Override
    public <U extends @Nullable Object> CompletableFuture<U> newIncompleteFuture() {
        return new AwaitedFuture<>(engine);
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
        await(Long.MAX_VALUE);
        return super.get();
    }

    @Override
    public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        await(unit.toNanos(timeout));
        return super.get(0, unit);
    }

    @Override
    public T join() {
        boolean interrupted = false;
        while (!isDone()) {
            try {
                await(Long.MAX_VALUE);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return super.join();
    }

    private void await(long nanos) throws InterruptedException {
        long start = System.nanoTime();
        try (Bypass bypass = new Bypass(engine)) {
            for (long left = nanos; !isDone() && left > 0; left = nanos - (System.nanoTime() - start)) {
                try {
                    super.get(Math.min(left, Alarm.RETRY_NANOS), TimeUnit.NANOSECONDS);
                } catch (TimeoutException notYet) {
                    bypass.nudge();
                } catch (ExecutionException | CancellationException failed) {
                    return;
                }
            }
        }
    }
}
