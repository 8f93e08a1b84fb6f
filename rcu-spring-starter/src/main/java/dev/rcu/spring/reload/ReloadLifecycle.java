package dev.rcu.spring.reload;

import dev.rcu.spring.RcuCheck;
import dev.rcu.spring.graph.StartUpMistake;
import dev.rcu.spring.publish.Generations;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextRefreshedEvent;

/** Opens the application for reloads once its beans exist, and drains it after all that brings work has stopped. */
public final class ReloadLifecycle
        implements SmartInitializingSingleton,
                ApplicationListener<ContextRefreshedEvent>,
                SmartLifecycle,
                DisposableBean {

    private final Generations generations;
    private final Reloader reloader;
    private final ConfigurableApplicationContext context;
    private final Duration timeout;
    private final AtomicBoolean drained = new AtomicBoolean();
    private volatile boolean running;

    public ReloadLifecycle(
            Generations generations, Reloader reloader, ConfigurableApplicationContext context, Duration timeout) {
        this.generations = generations;
        this.reloader = reloader;
        this.context = context;
        this.timeout = timeout;
    }

    @Override
    public void afterSingletonsInstantiated() {
        generations.completeFirst();
        context.getBeansOfType(RcuCheck.class).forEach(this::checkFirst);
        reloader.open();
    }

    private void checkFirst(String name, RcuCheck check) {
        try {
            check.check();
        } catch (Exception e) {
            Redactor redactor =
                    new Redactor(List.of(), generations.sources().valuesOf(generations.newestSnapshot())::all);
            StartUpMistake mistake = new StartUpMistake(
                    "The RcuCheck '%s' rejects the first generation with %s: %s"
                            .formatted(
                                    name,
                                    e.getClass().getSimpleName(),
                                    redactor.redact(String.valueOf(e.getMessage()))),
                    "Correct the configuration, or the check");
            mistake.setStackTrace(e.getStackTrace());
            throw mistake;
        }
    }

    @Override
    public void start() {
        running = true;
    }

    @Override
    public void onApplicationEvent(ContextRefreshedEvent event) {
        if (event.getApplicationContext().equals(context)) {
            generations.startWhatWasMissed();
            generations.views().applicationStarted();
        }
    }

    @Override
    public void stop() {
        running = false;
        // A context that is only stopped may start again.
        if (context.isClosed()) {
            destroy();
        }
    }

    /** Also reached without {@link #stop()}, when the start fails or a stopped context is closed. */
    @Override
    public void destroy() {
        if (drained.compareAndSet(false, true)) {
            long start = System.nanoTime();
            try {
                reloader.shut(timeout);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            generations.drain(timeout.minusNanos(System.nanoTime() - start));
        }
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    /** So that closing a paused context, too, drains before any bean is destroyed. */
    @Override
    public boolean isPauseable() {
        return false;
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }
}
