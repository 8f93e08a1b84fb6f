package dev.rcu.spring;

import org.springframework.context.ApplicationEvent;

/**
 * Published after each reload but a dry run, whatever its outcome. For a reload that begins a trial it comes with the
 * verdict, and a rollback is a rejection.
 *
 * <p>Listeners run in the order of the reloads and see the generation that is then live. If one is still busy with an
 * earlier event, this one may come after its reload has returned. What they throw is logged, and does not change the
 * outcome.
 */
public final class RcuReloadEvent extends ApplicationEvent {

    private final transient ReloadResult result;

    /** Creates the event. */
    public RcuReloadEvent(Object source, ReloadResult result) {
        super(source);
        this.result = result;
    }

    /** What came of the reload. */
    public ReloadResult result() {
        return result;
    }
}
