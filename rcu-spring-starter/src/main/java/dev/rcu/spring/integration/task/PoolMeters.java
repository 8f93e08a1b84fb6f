package dev.rcu.spring.integration.task;

import dev.rcu.spring.build.Client;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.ExecutorServiceMetrics;
import io.micrometer.core.instrument.search.Search;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.ExecutorService;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.scheduling.concurrent.ExecutorConfigurationSupport;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/** Boot binds {@code executor.*} to the threads behind an executor or scheduler, once. This binds them to the new ones. */
public final class PoolMeters implements Client<ExecutorConfigurationSupport> {

    private final ObjectProvider<MeterRegistry> registries;

    public PoolMeters(ObjectProvider<MeterRegistry> registries) {
        this.registries = registries;
    }

    @Override
    public Class<ExecutorConfigurationSupport> type() {
        return ExecutorConfigurationSupport.class;
    }

    @Override
    public void moveOver(String beanName, ExecutorConfigurationSupport previous, ExecutorConfigurationSupport next) {
        MeterRegistry registry = registries.getIfUnique();
        if (registry == null) {
            return;
        }
        Collection<Meter> bound = Search.in(registry)
                .name(name -> name.startsWith("executor."))
                .tag("name", beanName)
                .meters();
        ExecutorService threads = next instanceof ThreadPoolTaskExecutor executor
                ? executor.getThreadPoolExecutor()
                : next instanceof ThreadPoolTaskScheduler scheduler ? scheduler.getScheduledThreadPoolExecutor() : null;
        if (threads != null && !bound.isEmpty()) {
            bound.forEach(registry::remove);
            new ExecutorServiceMetrics(threads, beanName, List.of()).bindTo(registry);
        }
    }
}
