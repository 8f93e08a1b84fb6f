package dev.rcu.spring.callback;

import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.publish.Generations;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.SchedulingConfigurer;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/**
 * Keeps a replaced scheduler open while it has jobs, which would otherwise end with it, and says that they stay there.
 * Nobody can move them: their owners have the futures. Only the scheduler stays, and not its generation.
 */
public final class BusySchedulers implements Callback, ApplicationListener<ContextClosedEvent> {

    /** Far longer than a worker takes from the queue to its task. */
    private static final Executor LATER = CompletableFuture.delayedExecutor(500, TimeUnit.MILLISECONDS, Runnable::run);

    private final Generations generations;
    private final ConfigurableApplicationContext context;
    private final Set<Instance> kept = ConcurrentHashMap.newKeySet();

    public BusySchedulers(Generations generations, ConfigurableApplicationContext context) {
        this.context = context;
        this.generations = generations;
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            Instance old = succession.previous();
            if (old.life.isBorrowed() || old.life == succession.next().life) {
                continue;
            }
            if ((old.bean instanceof TaskScheduler || old.bean instanceof ScheduledExecutorService)
                    && !endsWithItsUsers(old, candidate)) {
                if (hasJobs(old.bean)) {
                    candidate.warn(
                            succession,
                            "the jobs that are already scheduled stay on the old scheduler, which stays open for them;"
                                    + " only new ones use the new scheduler");
                }
                // Even if it is idle: the old generation's readers may yet give it a job.
                candidate.whenLive(() -> closeWhenIdle(old, keep(old), false));
            } else if (old.bean instanceof SchedulingConfigurer && old.builtFor == 1) {
                // The tasks that it registered call it for good. UsedOnce says so.
                candidate.whenLive(() -> keep(old));
            }
        }
    }

    /** Their new instances schedule the jobs again, and the old ones may count on its shutdown. */
    private boolean endsWithItsUsers(Instance old, Candidate candidate) {
        List<String> users = usersOf(old.name, new HashSet<>(Set.of(old.name))).toList();
        return !users.isEmpty() && candidate.rebuilt().containsAll(users);
    }

    /** Looks past holders and inner beans, which Spring also notes as dependents. */
    private Stream<String> usersOf(String name, Set<String> seen) {
        ConfigurableListableBeanFactory beanFactory = context.getBeanFactory();
        return Stream.of(beanFactory.getDependentBeans(name))
                .filter(seen::add)
                .flatMap(user -> !beanFactory.containsBean(user) || beanFactory.isTypeMatch(user, RcuHolder.class)
                        ? usersOf(user, seen)
                        : Stream.of(user));
    }

    /** A second hold on the same life. */
    private Instance keep(Instance old) {
        Instance extra = new Instance(
                old.index,
                old.name,
                old.bean,
                old.builtFor,
                old.reads,
                generations.lives().holdAgain(old));
        kept.add(extra);
        return extra;
    }

    /** Once is not enough: a worker may have taken a job from the queue, and not yet count as active. */
    private void closeWhenIdle(Instance old, Instance extra, boolean wasIdle) {
        LATER.execute(() -> {
            boolean idle = !old.holdsItsLife() && !hasJobs(old.bean);
            if (idle && wasIdle) {
                Errand.start("rcu-retire", "Closing bean '" + old.name + "'", () -> close(extra));
            } else if (kept.contains(extra)) {
                closeWhenIdle(old, extra, idle);
            }
        });
    }

    private void close(Instance extra) {
        if (kept.remove(extra)) {
            generations.retirement(generations.views().newest(), List.of(extra)).closeAll();
        }
    }

    /** One that does not tell may have. */
    private static boolean hasJobs(Object scheduler) {
        Object threads = scheduler instanceof ThreadPoolTaskScheduler pool ? pool.getScheduledExecutor() : scheduler;
        if (!(threads instanceof ScheduledThreadPoolExecutor pool)) {
            return true;
        }
        // A periodic job moves between the queue and a worker, so the queue is asked on both sides.
        return isWaiting(pool) || pool.getActiveCount() > 0 || isWaiting(pool);
    }

    private static boolean isWaiting(ScheduledThreadPoolExecutor pool) {
        return Stream.of(pool.getQueue().toArray())
                .anyMatch(job -> !(job instanceof Future<?> future && future.isCancelled()));
    }

    /** This is when Spring's schedulers stop taking jobs, before the beans that the jobs use are closed. */
    @Override
    public void onApplicationEvent(ContextClosedEvent event) {
        if (event.getApplicationContext().equals(context)) {
            kept.forEach(this::close);
        }
    }
}
