package dev.rcu.spring.reload;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.reader.PinningExecutor;
import dev.rcu.spring.reader.PinningExecutorService;
import dev.rcu.spring.section.ThreadViews;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;

/** The {@link RcuConfig} bean. */
public final class EnabledConfig implements RcuConfig {

    private final ThreadViews views;
    private final Reloader reloader;

    public EnabledConfig(ThreadViews views, Reloader reloader) {
        this.views = views;
        this.reloader = reloader;
    }

    @Override
    public ReadSection read() {
        return views.read();
    }

    @Override
    public void unpin() {
        views.unpin();
    }

    @Override
    public Executor wrap(Executor executor) {
        return new PinningExecutor(executor, views);
    }

    @Override
    public ExecutorService wrap(ExecutorService executor) {
        return new PinningExecutorService(executor, views);
    }

    @Override
    public long generation() {
        return views.visibleNumber();
    }

    @Override
    public ReloadResult reload() {
        return reloader.reload();
    }

    @Override
    public ReloadResult check() {
        return reloader.check();
    }
}
