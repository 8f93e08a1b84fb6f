package dev.rcu.spring.callback;

import java.util.List;
import java.util.Optional;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.ContextRefreshedEvent;

/** Tells the events by which a bean learns that the application is up from those that only pass by. */
final class StartUpEvents {

    /** Its package differs between Boot 3 and 4. */
    private static final String WEB_SERVER = "WebServerInitializedEvent";

    private StartUpEvents() {}

    /** What a start-up event is about. A later one about the same takes its place. */
    static Optional<Object> subjectOf(ApplicationEvent event, ApplicationContext context) {
        if (event instanceof AvailabilityChangeEvent<?> change) {
            Object kind = change.getState() instanceof Enum<?> constant
                    ? constant.getDeclaringClass()
                    : change.getState().getClass();
            return Optional.of(kind);
        }
        if (isAboutAWebServer(event.getClass())) {
            return Optional.of(List.of(WEB_SERVER, event.getSource()));
        }
        boolean ours = (event instanceof ContextRefreshedEvent refreshed
                        && context.equals(refreshed.getApplicationContext()))
                || (event instanceof ApplicationStartedEvent started && context.equals(started.getApplicationContext()))
                || (event instanceof ApplicationReadyEvent ready && context.equals(ready.getApplicationContext()));
        return ours ? Optional.of(event.getClass()) : Optional.empty();
    }

    private static boolean isAboutAWebServer(Class<?> event) {
        String name = event.getName();
        return name.startsWith("org.springframework.boot.") && name.endsWith(WEB_SERVER);
    }
}
