package dev.rcu.spring.integration.rabbit;

import dev.rcu.spring.generation.Errand;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer;
import org.springframework.amqp.rabbit.listener.AsyncConsumerStartedEvent;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.SmartApplicationListener;

/** The listener containers, known by their events, since those of annotations and binders are no beans. */
public final class RabbitContainers implements SmartApplicationListener {

    private final ApplicationContext context;
    private final Duration patience;
    private final Set<AbstractMessageListenerContainer> started =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
    private volatile boolean closing;

    /** @param patience how long a container has for the messages that it has fetched */
    public RabbitContainers(ApplicationContext context, Duration patience) {
        this.context = context;
        this.patience = patience;
    }

    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
        return type == AsyncConsumerStartedEvent.class || type == ContextClosedEvent.class;
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        if (event.getSource() instanceof AbstractMessageListenerContainer container) {
            started.add(container);
        } else if (context.equals(event.getSource())) {
            closing = true;
        }
    }

    List<AbstractMessageListenerContainer> consuming(Set<String> queues) {
        return Stream.of(started.toArray(new AbstractMessageListenerContainer[0]))
                .filter(container -> container.isRunning()
                        && Stream.of(container.getQueueNames()).anyMatch(queues::contains))
                .toList();
    }

    /** Side by side, so that one slow listener does not keep the others from their queues. */
    void forEach(List<AbstractMessageListenerContainer> containers, Consumer<AbstractMessageListenerContainer> step) {
        containers.stream()
                .map(container ->
                        Errand.start("rcu-move", "Moving a RabbitMQ listener container", () -> step.accept(container)))
                .toList()
                .forEach(errand -> errand.await(patience.multipliedBy(2)));
    }

    /**
     * Only the blocking stop lets the listener have the prefetched messages. After its shutdown timeout, which has no
     * public getter, it would interrupt the listener.
     */
    void stop(AbstractMessageListenerContainer container) {
        if (new DirectFieldAccessor(container).getPropertyValue("shutdownTimeout") instanceof Long usual) {
            container.setShutdownTimeout(Math.max(usual, patience.toMillis()));
            try {
                container.stop();
            } finally {
                container.setShutdownTimeout(usual);
            }
        }
    }

    void start(AbstractMessageListenerContainer container) {
        if (!closing) {
            container.start();
        }
        // Spring may have passed it over as stopped.
        if (closing) {
            container.stop();
        }
    }
}
