package dev.rcu.spring.generation;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.rcu.spring.proxy.Lender;
import java.lang.ref.WeakReference;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;

/**
 * The life of one object behind a protected bean.
 *
 * <pre>
 * BUILT -> CHECKED -> STARTED -> (ON_TRIAL) -> LIVE -> RETIRED -> CLOSED
 *   +---------+----------+------------+------------------------> DISCARDED
 * </pre>
 *
 * It belongs to the object and not to a generation, because a {@code @Bean} method may return the same object again. Each
 * {@link Instance} has a hold on it, and the last to let go ends it. So any number of generations may serve at once.
 */
public final class Life {

    /** In order: a life never goes back. */
    public enum Stage {
        BUILT,
        CHECKED,
        STARTED,
        ON_TRIAL,
        LIVE,
        RETIRED,
        CLOSED,
        DISCARDED
    }

    /** Without what post-processors have wrapped it in. */
    final Object original;

    private final String name;
    private final Object object;
    private final boolean borrowed;
    private final @Nullable Runnable destruction;
    private final List<Runnable> farewells = new CopyOnWriteArrayList<>();
    private final List<Runnable> cleanUps = new CopyOnWriteArrayList<>();
    private final Set<Object> claimed = ConcurrentHashMap.newKeySet();
    private final AtomicReference<Lender.@Nullable Loans> loans = new AtomicReference<>();

    private final List<WeakReference<Object>> older = new CopyOnWriteArrayList<>();

    @GuardedBy("this")
    private int holds = 1;

    /** Written under the lock. */
    private volatile Stage stage;

    private Life(String name, Object object, Object original, boolean borrowed, @Nullable Runnable destruction) {
        this.name = name;
        this.object = object;
        this.original = original;
        this.borrowed = borrowed;
        this.destruction = destruction;
        this.stage = borrowed ? Stage.LIVE : Stage.BUILT;
    }

    /** Of an object that a generation has made. */
    static Life owned(String name, Object object, Object original, @Nullable Runnable destruction) {
        return new Life(name, object, original, false, destruction);
    }

    /** Of another bean, which Spring starts, stops and closes. */
    static Life borrowed(String name, Object object) {
        return new Life(name, object, object, true, null);
    }

    /** Whether it has yet to go live, and so is to be prepared. An object that was returned again has been. */
    public boolean isNew() {
        return stage.compareTo(Stage.LIVE) < 0;
    }

    public boolean isBorrowed() {
        return borrowed;
    }

    public synchronized void reach(Stage next) {
        if (next.compareTo(stage) > 0) {
            stage = next;
        }
    }

    /** True the first time only: for a step that two threads may each find undone. */
    public boolean claim(Object step) {
        return claimed.add(step);
    }

    /** Starts it if a restart would have, if a pause has spared {@code previous}, or if that was started by hand. */
    public void startInPlaceOf(Life previous, boolean contextRunning) {
        boolean wasRunning = previous.object instanceof Lifecycle old && old.isRunning();
        boolean due = startsItself() ? contextRunning || wasRunning : wasRunning && !previous.startsItself();
        if (due && !borrowed && object instanceof Lifecycle next && !next.isRunning() && claim(Lifecycle.class)) {
            next.start();
        }
    }

    /** Whether starting it has it take messages. */
    public boolean takesMessages() {
        return isListenerContainer(original);
    }

    public static boolean isListenerContainer(Object bean) {
        return ListenerContainerTypes.INSTANCE.get(bean.getClass());
    }

    private boolean startsItself() {
        return object instanceof SmartLifecycle smart && smart.isAutoStartup();
    }

    /** Adds what to do before it is stopped, unless it ends with the application, which Spring announces itself. */
    public void onFarewell(Runnable action) {
        farewells.add(action);
    }

    /** Adds what to do after it has been closed or discarded. */
    public void onEnd(Runnable action) {
        cleanUps.add(action);
    }

    /** Keeps it open until the borrower gives back what this returns. */
    public Object lend(Object resource, Lender lender) {
        return loans(lender).lend(resource);
    }

    public Lender.Loans loans(Lender lender) {
        Lender.Loans open = loans.get();
        if (open == null) {
            loans.compareAndSet(null, lender.newLoans());
            return loans(lender);
        }
        return open;
    }

    /** Notes what others kept before this object was made, and what it can therefore only have found. */
    public void noteOlder(Collection<Object> objects) {
        older.addAll(objects.stream().map(WeakReference::new).toList());
    }

    /** Whether something inside this object came into being with it, and is not what Spring closes anyway. */
    public boolean hasBrought(Object part) {
        return part != original && older.stream().noneMatch(reference -> reference.refersTo(part));
    }

    /** Whether letting go of one hold would close it under a borrower. */
    public boolean isLent() {
        Lender.Loans open = loans.get();
        return open != null && isHeldOnce() && !open.areAllReturned();
    }

    private synchronized boolean isHeldOnce() {
        return holds == 1;
    }

    /** Whether its end is more than being forgotten: a reader must not be inside it then. */
    public boolean needsClosing() {
        return borrowed || destruction != null || object instanceof Lifecycle;
    }

    public boolean hasWorkAtItsEnd() {
        return needsClosing() || !farewells.isEmpty() || !cleanUps.isEmpty();
    }

    public boolean hasFarewells() {
        return !farewells.isEmpty();
    }

    synchronized void hold() {
        holds++;
    }

    /** Returns whether that was the last hold. The caller then owes it the three steps below, in their order. */
    synchronized boolean release() {
        if (--holds > 0) {
            return false;
        }
        reach(isNew() ? Stage.DISCARDED : Stage.RETIRED);
        return true;
    }

    public void sayFarewell() {
        farewells.forEach(action -> Errand.attempt("Retiring bean '" + name + "'", action));
    }

    /** Returns when the bean says that it has stopped, or the thread is interrupted. */
    public void stop() {
        Errand.attempt("Stopping bean '" + name + "'", () -> {
            if (!borrowed && object instanceof Lifecycle lifecycle && lifecycle.isRunning()) {
                if (lifecycle instanceof SmartLifecycle smart) {
                    stopAndWait(smart);
                } else {
                    lifecycle.stop();
                }
            }
        });
    }

    private static void stopAndWait(SmartLifecycle bean) {
        CountDownLatch stopped = new CountDownLatch(1);
        bean.stop(stopped::countDown);
        try {
            stopped.await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    public void close() {
        if (destruction != null) {
            Errand.attempt("Closing bean '" + name + "'", destruction);
        }
        reach(Stage.CLOSED);
        cleanUps.forEach(action -> Errand.attempt("Cleaning up after bean '" + name + "'", action));
    }
}
