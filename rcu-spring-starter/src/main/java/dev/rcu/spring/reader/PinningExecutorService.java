package dev.rcu.spring.reader;

import dev.rcu.spring.section.ThreadViews;
import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** As {@link PinningExecutor}, with futures and a life cycle. */
public final class PinningExecutorService extends AbstractExecutorService {

    private final ExecutorService delegate;
    private final Executor pinning;

    public PinningExecutorService(ExecutorService delegate, ThreadViews views) {
        this.delegate = delegate;
        this.pinning = new PinningExecutor(delegate, views);
    }

    @Override
    public void execute(Runnable task) {
        pinning.execute(task);
    }

    @Override
    public void shutdown() {
        delegate.shutdown();
    }

    @Override
    public List<Runnable> shutdownNow() {
        return delegate.shutdownNow().stream().map(PinnedTask::cancel).collect(Collectors.toList());
    }

    @Override
    public boolean isShutdown() {
        return delegate.isShutdown();
    }

    @Override
    public boolean isTerminated() {
        return delegate.isTerminated();
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
        return delegate.awaitTermination(timeout, unit);
    }
}
