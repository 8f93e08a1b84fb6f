package dev.rcu.spring.integration.bus;

import dev.rcu.spring.generation.Errand;
import dev.rcu.spring.reload.Change;
import dev.rcu.spring.reload.Rollouts;
import dev.rcu.spring.rollout.Verdict;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.cloud.bus.ServiceMatcher;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;

/** Tells the application's other instances of each rollback, and acts on theirs. */
public final class Fleet implements ApplicationListener<RcuRollbackRemoteApplicationEvent> {

    private final Rollouts rollouts;
    private final ObjectProvider<ServiceMatcher> bus;
    private final ApplicationContext context;
    private final String application;

    public Fleet(Rollouts rollouts, ObjectProvider<ServiceMatcher> bus, ApplicationContext context) {
        this.rollouts = rollouts;
        this.bus = bus;
        this.context = context;
        this.application = context.getEnvironment().getProperty("spring.application.name", "");
        rollouts.onRollback(this::tell);
    }

    /** Aside, since the broker may be down. */
    private void tell(Change change, Verdict.Kind kind) {
        if (kind == Verdict.Kind.ROLLED_BACK) {
            String mark = change.fingerprint().mark();
            Errand.start(
                    "rcu-bus",
                    "Telling the fleet of a rollback",
                    () -> bus.ifAvailable(self -> context.publishEvent(
                            new RcuRollbackRemoteApplicationEvent(this, self.getBusId(), application, mark))));
        }
    }

    @Override
    public void onApplicationEvent(RcuRollbackRemoteApplicationEvent event) {
        if (application.equals(event.getApplication()) && !bus.getObject().isFromSelf(event)) {
            rollouts.stop(event.getMark(), "another instance has rolled it back: " + event.getOriginService());
        }
    }
}
