package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.generation.Errand;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.kafka.event.ConsumerStartingEvent;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;

/** The listener containers, known by their events, since those of annotations are no beans. */
public final class KafkaContainers implements SmartApplicationListener {

    private final ApplicationContext context;
    private final Duration patience;

    /** Each with the lock for moving it: a container that one retirement has stopped would be passed over by the next. */
    private final Map<AbstractMessageListenerContainer<?, ?>, Lock> started =
            Collections.synchronizedMap(new WeakHashMap<>());

    private volatile boolean closing;

    public KafkaContainers(ApplicationContext context, Duration patience) {
        this.context = context;
        this.patience = patience;
    }

    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
        return type == ConsumerStartingEvent.class || type == ContextClosedEvent.class;
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        if (event instanceof ConsumerStartingEvent starting) {
            if (starting.getContainer(Object.class) instanceof AbstractMessageListenerContainer<?, ?> container) {
                started.putIfAbsent(container, new ReentrantLock());
            }
        } else if (context.equals(event.getSource())) {
            closing = true;
        }
    }

    /** Side by side, and on threads that see the newest generation. One that takes long is still started in the end. */
    void restartThoseOf(String factoryName) {
        Map<AbstractMessageListenerContainer<?, ?>, Lock> all;
        synchronized (started) {
            all = Map.copyOf(started);
        }
        Object factory = context.getBean(factoryName);
        List<Errand> moves = all.entrySet().stream()
                .filter(each -> factory.equals(KafkaFields.factoryOf(each.getKey())))
                .map(each -> Errand.start(
                        "rcu-move", "Moving a Kafka listener container", () -> restart(each.getKey(), each.getValue())))
                .toList();
        moves.forEach(move -> move.await(patience));
    }

    private void restart(AbstractMessageListenerContainer<?, ?> container, Lock moving) {
        moving.lock();
        try {
            if (container.isRunning()) {
                // The blocking stop gives up after a while, and the same records would then be processed twice.
                CompletableFuture<Boolean> stopped = new CompletableFuture<>();
                container.stop(() -> stopped.complete(true));
                stopped.join();
                if (!closing) {
                    container.start();
                }
                // Spring may have passed it over as stopped.
                if (closing) {
                    container.stop();
                }
            }
        } finally {
            moving.unlock();
        }
    }
}
