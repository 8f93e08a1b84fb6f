package dev.rcu.spring;

import dev.rcu.ReadSection;

/** The application's generations. Inject it to open a section or to reload. Do not implement it. */
public interface RcuConfig {

    /**
     * Opens a section in which this thread sees one generation of every protected bean and of the {@code Environment}.
     * Inside a request or another section it stays on that one's generation. Never waits.
     */
    ReadSection read();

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
