package dev.rcu.spring.generation;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.proxy.Call;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The read side: the newest generation, and which one each thread sees. Nothing here waits. */
public final class ThreadViews {

    private final RcuDomain domain;

    @SuppressWarnings("ThreadLocalUsage") // application contexts are independent
    private final ThreadLocal<ThreadView> threads = ThreadLocal.withInitial(ThreadView::new);

    private volatile Generation newest;

    ThreadViews(RcuDomain domain, Generation first) {
        this.domain = domain;
        this.newest = first;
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

    Call beginCall() {
        ThreadView thread = threads.get();
        View view = thread.view;
        return view != null ? view : open(thread);
    }

    private ThreadView open(ThreadView thread) {
        // The section first: it protects only what is read after it opens.
        ReadSection section = domain.read();
        thread.open(section, newest);
        return thread;
    }

    /** Holds the newest generation for work that is not tied to one thread. */
    public Pin pin(Supplier<String> description) {
        return new Pin(this, domain, description);
    }

    /** The number of the caller's generation. */
    public long visibleNumber() {
        return visible().number();
    }

    public long newestNumber() {
        return newest.number();
    }

    View visible() {
        View view = threads.get().view;
        return view != null ? view : newest;
    }

    /** The build that this thread is doing, if any. */
    @Nullable
    Build build() {
        return threads.get().view instanceof Build build ? build : null;
    }

    /** Shows this thread a view whose instances the caller keeps open. */
    ReadSection show(View view) {
        return threads.get().overlay(view);
    }

    Generation newest() {
        return newest;
    }

    void publish(Generation next) {
        newest = next;
    }
}
