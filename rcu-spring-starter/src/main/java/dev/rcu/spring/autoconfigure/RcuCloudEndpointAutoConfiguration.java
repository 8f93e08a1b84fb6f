package dev.rcu.spring.autoconfigure;

import dev.rcu.spring.integration.cloud.RcuContextRefresher;
import dev.rcu.spring.integration.cloud.RefreshWebExtension;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.expose.EndpointExposure;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.cloud.autoconfigure.RefreshEndpointAutoConfiguration;
import org.springframework.cloud.endpoint.RefreshEndpoint;
import org.springframework.context.annotation.Bean;

/** Auto-configuration that gives a rejected refresh its HTTP status. */
@AutoConfiguration(after = {RcuCloudAutoConfiguration.class, RefreshEndpointAutoConfiguration.class})
@ConditionalOnClass({RefreshEndpoint.class, ConditionalOnAvailableEndpoint.class})
@ConditionalOnBean({RcuContextRefresher.class, RefreshEndpoint.class})
public final class RcuCloudEndpointAutoConfiguration {

    @Bean
    @ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
    RefreshWebExtension rcuRefreshWebExtension(RcuContextRefresher refresher) {
        return new RefreshWebExtension(refresher);
    }
}
