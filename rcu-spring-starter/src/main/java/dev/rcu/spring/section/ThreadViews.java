package dev.rcu.spring.section;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.proxy.Call;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The read side: the newest generation, and which one each thread sees. Nothing here waits. */
public final class ThreadViews {

    private static final AtomicInteger APPLICATIONS = new AtomicInteger();

    private final String key = "dev.rcu.generation." + APPLICATIONS.incrementAndGet();
    private final RcuDomain domain;

    @SuppressWarnings("ThreadLocalUsage") // application contexts are independent
    private final ThreadLocal<ThreadView> threads = ThreadLocal.withInitial(ThreadView::new);

    private volatile Generation newest;
    private volatile boolean started;

    public ThreadViews(RcuDomain domain, Generation first) {
        this.domain = domain;
        this.newest = first;
    }

    /** Tells this application's pins from another's, in registries and contexts that a whole JVM shares. */
    public String key() {
        return key;
    }

    /** Opens a section on this thread, or nests in the one that is open. */
    public ReadSection read() {
        ThreadView thread = threads.get();
        if (thread.view == null) {
            open(thread);
        } else {
            thread.nest();
        }
        return thread;
    }

    public Call beginCall() {
        ThreadView thread = threads.get();
        View view = thread.view;
        return view != null ? view : open(thread);
    }

    private ThreadView open(ThreadView thread) {
        // The section first: it protects only what is read after it opens.
        // Under an overlay the thread's own slot may be confined to another generation.
        ReadSection section = thread.isOverlaid() ? domain.readDetached() : domain.read();
        Generation generation = newest;
        domain.confine(section, generation.number());
        thread.open(section, generation);
        return thread;
    }

    /** Holds the newest generation for work that is not tied to one thread. */
    public Pin pin(Supplier<String> work) {
        return new Pin(this, domain, work, null);
    }

    /** Opens a section on the newest generation, whatever this thread is inside. */
    public ReadSection readNewest(Supplier<String> work) {
        return heldOnly(pin(work)).enterHeld();
    }

    /** A pin with a hold for the caller: on the caller's generation, or else on the newest. */
    public Pin hold(Supplier<String> work) {
        Pin shared = share();
        return shared != null && shared.tryHold() ? shared : heldOnly(pin(work));
    }

    /** Trades the creator's hold for an ordinary one. */
    private static Pin heldOnly(Pin created) {
        created.tryHold();
        created.release();
        return created;
    }

    /**
     * The pin through which other threads can join the caller's section. There is none while a bean is built or closed, nor
     * for a call while the application starts: what begins then is a bean's own background work, and may never end.
     */
    public @Nullable Pin share() {
        ThreadView thread = threads.get();
        if (thread.pin == null && thread.hasOwnSection() && started) {
            String opener = Thread.currentThread().getName();
            Supplier<String> work = () -> "work begun by thread \"" + opener + '"';
            thread.pin = heldOnly(new Pin(this, domain, work, (Generation) thread.view));
            thread.pin.noteThread();
        }
        return thread.pin;
    }

    public void applicationStarted() {
        started = true;
    }

    public boolean isInSection() {
        return threads.get().view != null;
    }

    public void unpin() {
        threads.get().unpin();
    }

    /** Takes this thread out of any section until the result is closed. */
    public ReadSection outside() {
        return threads.get().overlay(null, null, false);
    }

    ThreadView thread() {
        return threads.get();
    }

    /** The number of the caller's generation. */
    public long visibleNumber() {
        return visible().number();
    }

    public long newestNumber() {
        return newest.number();
    }

    public View visible() {
        View view = threads.get().view;
        return view != null ? view : newest;
    }

    /** Shows this thread a view whose instances the caller keeps open. */
    public ReadSection show(View view) {
        return threads.get().overlay(view, null, false);
    }

    public Generation newest() {
        return newest;
    }

    public void publish(Generation next) {
        newest = next;
    }
}
