package dev.rcu.spring;

import dev.rcu.ReadSection;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;

/** The application's generations. Inject it to open a section or to reload. Do not implement it. */
public interface RcuConfig {

    /**
     * Opens a section in which this thread sees one generation of every protected bean and of the {@code Environment}.
     * Inside a request or another section it stays on that one's generation. Never waits.
     */
    ReadSection read();

    /**
     * Lets an endless request or task give up its generation, so that it does not keep that open for good. From here on it
     * is in no section, and each one that it opens sees the newest. Tasks that it has already submitted keep theirs.
     *
     * @throws IllegalStateException inside {@link #read()} or {@link RcuRead}
     */
    void unpin();

    /**
     * Returns an executor that runs each task on its submitter's generation, which stays open until the task has ended. A
     * task from outside any section gets none. Spring's own executors need no wrapping.
     */
    Executor wrap(Executor executor);

    /** As {@link #wrap(Executor)}. Shutting the result down shuts {@code executor} down. */
    ExecutorService wrap(ExecutorService executor);

    /** The number of the caller's generation: its section's, or else the newest. The first is 1. */
    long generation();

    /**
     * Re-reads the configuration, rebuilds the beans that it affects, and publishes them, or changes nothing. Reloads
     * take turns. It does not wait for readers, so it may be called inside a section, which keeps its own generation.
     */
    ReloadResult reload();

    /** Does all that {@link #reload()} would, but closes what it built instead of publishing it. */
    ReloadResult check();
}
