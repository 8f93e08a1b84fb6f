package dev.rcu.spring.autoconfigure;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/**
 * Beside Spring Cloud, Resilience4j would put its registries in the refresh scope, where each refresh closes every open
 * breaker. They are retuned in place instead.
 */
final class KeepResilience4jRegistries implements AutoConfigurationImportFilter, EnvironmentAware {

    private boolean enabled = true;

    @Override
    public void setEnvironment(Environment environment) {
        enabled = environment.getProperty("rcu.enabled", Boolean.class, true);
    }

    @Override
    public boolean[] match(@Nullable String[] candidates, AutoConfigurationMetadata metadata) {
        boolean[] matches = new boolean[candidates.length];
        for (int i = 0; i < candidates.length; i++) {
            String name = String.valueOf(candidates[i]);
            matches[i] = !(enabled && name.startsWith("io.github.resilience4j.") && name.contains("RefreshScoped"));
        }
        return matches;
    }
}
