package dev.rcu.spring.autoconfigure;

import dev.rcu.RcuDomain;
import dev.rcu.spring.RcuCheck;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** Has the stall detector follow {@code rcu.stall.*}. As a check, it rejects a generation in which they are not valid. */
final class StallSettings implements RcuCheck {

    private final RcuDomain domain;
    private final Environment environment;

    StallSettings(RcuDomain domain, Environment environment) {
        this.domain = domain;
        this.environment = environment;
    }

    @Override
    public void check() {
        bind();
    }

    void apply() {
        RcuProperties.Stall settings = bind();
        domain.setStallTimeout(settings.timeout());
        domain.suppressStalls(settings.suppress());
    }

    private RcuProperties.Stall bind() {
        return Binder.get(environment).bindOrCreate("rcu.stall", RcuProperties.Stall.class);
    }
}
