package dev.rcu.spring.integration.cloud;

import dev.rcu.spring.RcuConfig;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.cloud.context.environment.EnvironmentChangeEvent;
import org.springframework.context.ApplicationListener;

/**
 * Under Spring Cloud's legacy bootstrap context, its own refresher stays, since only that can ask its locators again. It
 * writes to the live {@code Environment}, and protected beans follow from there.
 */
public final class LegacyBootstrap implements ApplicationListener<EnvironmentChangeEvent> {

    private static final Log log = LogFactory.getLog(LegacyBootstrap.class);

    private final RcuConfig config;

    public LegacyBootstrap(RcuConfig config) {
        this.config = config;
        log.warn(
                "Spring Cloud's legacy bootstrap context is in use, so a refresh changes the Environment before anything "
                        + "is checked. To have bad changes rejected first, replace spring-cloud-starter-bootstrap with spring.config.import");
    }

    @Override
    public void onApplicationEvent(EnvironmentChangeEvent event) {
        config.reload();
    }
}
