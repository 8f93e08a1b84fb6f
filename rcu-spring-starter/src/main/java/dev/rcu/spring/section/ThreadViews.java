package dev.rcu.spring.section;

import static java.util.Objects.requireNonNullElseGet;

import dev.rcu.RcuDomain;
import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.View;
import dev.rcu.spring.proxy.Call;
import dev.rcu.spring.proxy.Suspensions;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The read side: the newest generation, and which one each thread sees. Nothing here waits. */
public final class ThreadViews {

    private static final AtomicInteger APPLICATIONS = new AtomicInteger();
    private static final AtomicReferenceFieldUpdater<ThreadViews, @Nullable Preview> PREVIEW =
            AtomicReferenceFieldUpdater.newUpdater(ThreadViews.class, Preview.class, "preview");

    private final int application = APPLICATIONS.incrementAndGet();
    private final String key = "dev.rcu.generation." + application;
    private final RcuDomain domain;

    @SuppressWarnings("ThreadLocalUsage") // application contexts are independent
    private final ThreadLocal<ThreadView> threads = ThreadLocal.withInitial(() -> new ThreadView(application));

    private final AtomicReference<@Nullable Generation> onTrial = new AtomicReference<>();
    private final Supplier<Generation> toNewest = this::newest;
    private volatile Generation newest;
    private volatile @Nullable Preview preview;
    private volatile boolean started;
    private volatile Suspensions suspensions = Suspensions.NONE;

    public ThreadViews(RcuDomain domain, Generation first) {
        this.domain = domain;
        this.newest = first;
    }

    /** Tells this application's pins from another's, in registries and contexts that a whole JVM shares. */
    public String key() {
        return key;
    }

    /** The same as a positive number. */
    public int application() {
        return application;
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
        View view = defaultView();
        domain.confine(section, view.number());
        thread.open(section, view);
        return thread;
    }

    /** What this thread sees when it is in no section. */
    private View defaultView() {
        Preview open = preview;
        View candidate = open == null ? null : open.candidateForThisThread();
        return candidate != null ? candidate : newest;
    }

    /** Takes a {@link Hold} on the newest generation, for work that begins here. */
    public Pin pin(Supplier<String> work) {
        return new Pin(this, new SharedSection(domain, work, toNewest, false));
    }

    /** As {@link #pin}, but on the generation that is on trial, if one still is. */
    public Pin pinOnTrial(Supplier<String> work) {
        return new Pin(this, new SharedSection(domain, work, () -> requireNonNullElseGet(onTrial(), toNewest), false));
    }

    /** As {@link #readNewest}, but on the generation that is on trial, if one still is. */
    public ReadSection readOnTrial(Supplier<String> work) {
        return pinOnTrial(work).enterAndClose();
    }

    /** Opens a section on the newest generation, whatever this thread is inside. */
    public ReadSection readNewest(Supplier<String> work) {
        return pin(work).enterAndClose();
    }

    /** Takes a {@link Hold} on what this thread sees, for work that it hands on, or null if that is to see the newest. */
    public @Nullable Hold share() {
        Pin pin = currentPin();
        return pin != null ? pin.share() : preview();
    }

    /**
     * The pin that this thread is inside, which is not the caller's to close. There is none while a bean is built or closed,
     * nor for a call while the application starts: what begins then is a bean's own background work, and may never end.
     */
    public @Nullable Pin currentPin() {
        ThreadView thread = threads.get();
        if (thread.pin == null && thread.hasOwnSection() && started && thread.view instanceof Generation generation) {
            String opener = Thread.currentThread().getName();
            Supplier<String> work = () -> "work begun by thread \"" + opener + '"';
            try (Pin fork = new Pin(this, new SharedSection(domain, work, () -> generation, true))) {
                thread.adopt(fork);
            }
        }
        return thread.pin;
    }

    /** Lets the work that a candidate begins see it, until it is published or the result is ended. */
    public Preview beginPreview(Generation candidate) {
        Preview begun = new Preview(this, newest, candidate);
        preview = begun;
        return begun;
    }

    void forget(Preview ended) {
        PREVIEW.compareAndSet(this, ended, null);
    }

    /** The preview that this thread is in. It keeps nothing open, so work that never ends may have it. */
    public @Nullable Preview preview() {
        return preview == null ? null : previewShownBy(visible());
    }

    /** For the worker of a pool that carries holds, whose tasks need not care who happened to start the worker. */
    public void leavePreview() {
        Preview open = preview;
        if (open != null) {
            open.excludeThisThread();
        }
    }

    private @Nullable Preview previewShownBy(View view) {
        Preview open = preview;
        return open != null && open.isShownBy(view) ? open : null;
    }

    public Suspensions suspensions() {
        return suspensions;
    }

    public void setSuspensions(Suspensions suspensions) {
        this.suspensions = suspensions;
    }

    public void applicationStarted() {
        started = true;
    }

    public boolean isInSection() {
        return threads.get().view != null;
    }

    /** Says that this thread's work is slower only because its generation is not the newest, as when it skips a cache. */
    public void noteHandicap() {
        Pin pin = threads.get().pin;
        if (pin != null) {
            pin.section.handicapped = true;
        }
    }

    public void unpin() {
        threads.get().unpin();
    }

    /** Takes this thread out of any section until the result is closed. */
    public ReadSection outside() {
        return threads.get().overlay(null, null, 0);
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
        return view != null ? view : defaultView();
    }

    /** Shows this thread a view whose instances the caller keeps open. */
    public ReadSection show(View view) {
        ReadSection shown = threads.get().overlay(view, null, 0);
        Preview open = previewShownBy(view);
        return open == null ? shown : open.includeUntilClosed(shown);
    }

    public Generation newest() {
        return newest;
    }

    public @Nullable Generation onTrial() {
        return onTrial.get();
    }

    public boolean isOnTrial(long number) {
        Generation tried = onTrial.get();
        return tried != null && tried.number() == number;
    }

    /** Takes the place of any other. */
    public void beginTrial(Generation candidate) {
        onTrial.set(candidate);
    }

    /** From here on, no new work gets that generation unless it has been published. */
    public void endTrial(long number) {
        onTrial.updateAndGet(tried -> tried != null && tried.number() == number ? null : tried);
    }

    public void publish(Generation next) {
        newest = next;
        // In this order, so that a client of the candidate's never falls back to the generation before.
        endTrial(next.number());
        // Only now, so that the candidate's work never falls back to the generation before.
        Preview open = previewShownBy(next);
        if (open != null) {
            open.end();
        }
    }
}
