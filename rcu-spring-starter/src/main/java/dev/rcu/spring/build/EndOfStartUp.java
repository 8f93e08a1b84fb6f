package dev.rcu.spring.build;

import dev.rcu.spring.publish.Generations;
import java.util.Set;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.SmartApplicationListener;

/** Closes the record of what beans read while the application starts. Boot accepts traffic after the last listener. */
record EndOfStartUp(Builder builder, ApplicationContext context) implements SmartApplicationListener {

    /** Or it would hear of each request. */
    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
        return AvailabilityChangeEvent.class.isAssignableFrom(type)
                || ContextRefreshedEvent.class.isAssignableFrom(type);
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        if (builder.startUp.isStarter() && context.equals(event.getSource()) && isTheLast(event)) {
            builder.startUp.end();
            Generations generations = builder.generations();
            Set<ConfigurationPropertyName> known = generations.usedKeys();
            builder.catchUp();
            if (!generations.usedKeys().equals(known)) {
                generations.sources().extend(generations.newestSnapshot(), generations.usedKeys());
            }
        }
    }

    private boolean isTheLast(ApplicationEvent event) {
        return builder.conditions.wereRecorded()
                ? event instanceof AvailabilityChangeEvent<?> change
                        && change.getState() == ReadinessState.ACCEPTING_TRAFFIC
                : event instanceof ContextRefreshedEvent;
    }

    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }
}
