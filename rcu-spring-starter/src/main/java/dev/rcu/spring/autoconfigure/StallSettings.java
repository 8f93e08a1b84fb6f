package dev.rcu.spring.autoconfigure;

import dev.rcu.RcuDomain;
import dev.rcu.spring.RcuCheck;
import org.springframework.core.env.Environment;

/** Has the stall detector follow {@code rcu.stall.*}. As a check, it rejects a generation in which they are not valid. */
final class StallSettings implements RcuCheck {

    private final RcuDomain domain;
    private final OwnSettings<RcuProperties.Stall> settings;

    StallSettings(RcuDomain domain, Environment environment) {
        this.domain = domain;
        this.settings = new OwnSettings<>(environment, "rcu.stall", RcuProperties.Stall.class);
    }

    @Override
    public void check() {
        settings.bind();
    }

    void apply() {
        RcuProperties.Stall stall = settings.bind();
        domain.setStallTimeout(stall.timeout());
        domain.suppressStalls(stall.suppress());
    }
}
