package dev.rcu.spring.reload;

import dev.rcu.ReadSection;
import dev.rcu.spring.RcuConfig;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.source.Fault;
import dev.rcu.spring.source.Rejection;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;

/** What {@code rcu.enabled=false} leaves: one generation, for good. */
public final class DisabledConfig implements RcuConfig {

    @Override
    public ReadSection read() {
        return () -> {};
    }

    @Override
    public void unpin() {}

    @Override
    public Executor wrap(Executor executor) {
        return executor;
    }

    @Override
    public ExecutorService wrap(ExecutorService executor) {
        return executor;
    }

    @Override
    public long generation() {
        return 1;
    }

    @Override
    public ReloadResult reload() {
        return refused(false);
    }

    @Override
    public ReloadResult check() {
        return refused(true);
    }

    private ReloadResult refused(boolean dryRun) {
        return Report.rejected(
                dryRun, generation(), List.of(), new Rejection(Fault.at("rcu.enabled", null, "turns reloading off")));
    }
}
