package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.publish.Generations;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;

/** Auto-configuration for protected Jwt clients. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnBean(Generations.class)
public final class RcuJwtAutoConfiguration {}
