package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.vault.LeaseKeeper;
import dev.rcu.spring.publish.Generations;
import dev.rcu.spring.reload.Reloader;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.cloud.vault.config.VaultConfigDataLoader;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.vault.authentication.ClientAuthentication;

/** Auto-configuration for the leases of Spring Cloud Vault's config data. */
@AutoConfiguration(after = RcuAutoConfiguration.class)
@ConditionalOnClass(VaultConfigDataLoader.class)
@ConditionalOnBean(name = RcuAutoConfiguration.GENERATIONS)
public final class RcuVaultAutoConfiguration {

    @Bean
    @Lazy(false)
    LeaseKeeper rcuLeaseKeeper(
            Generations generations, Reloader reloader, ObjectProvider<ClientAuthentication> authentication) {
        return new LeaseKeeper(generations, reloader, authentication::getObject);
    }
}
