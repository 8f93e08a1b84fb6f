package dev.rcu.spring.rollout;

import dev.rcu.spring.RcuFailureRule;
import dev.rcu.spring.generation.Errand;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** A failure rule of the application's, for one trial. Where it throws, the status decides. */
final class GuardedRule implements RcuFailureRule {

    private static final Log log = LogFactory.getLog(GuardedRule.class);

    private final RcuFailureRule rule;
    private final AtomicBoolean warned = new AtomicBoolean();

    GuardedRule(RcuFailureRule rule) {
        this.rule = rule;
    }

    @Override
    public boolean isFailure(Reply reply) {
        try {
            return rule.isFailure(reply);
        } catch (RuntimeException e) {
            if (warned.compareAndSet(false, true)) {
                log.warn("An RcuFailureRule threw " + Errand.describe(e) + "; such requests go by their status");
            }
            return reply.status() >= Visit.SERVER_ERROR;
        }
    }
}
