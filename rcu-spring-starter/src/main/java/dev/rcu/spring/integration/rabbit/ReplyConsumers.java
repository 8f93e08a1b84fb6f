package dev.rcu.spring.integration.rabbit;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.AsyncRabbitTemplate;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.amqp.rabbit.listener.DirectReplyToMessageListenerContainer;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.ListableBeanFactory;

/**
 * The consumers that templates keep for replies. A reply comes only on the channel that sent the request, so each is
 * ended between two requests. A template shows its containers to nobody; if the field is gone, Spring's exception names it.
 */
final class ReplyConsumers {

    private ReplyConsumers() {}

    /** Ends idle consumers on the old instance. The containers make new ones when they need them. */
    static void endIdle(Traffic old, ListableBeanFactory beans) {
        for (DirectReplyToMessageListenerContainer container : containersIn(beans)) {
            if (container.isRunning()) {
                // It hands out the oldest idle consumer.
                DirectReplyToMessageListenerContainer.ChannelHolder idle = container.getChannelHolder();
                container.releaseConsumerFor(
                        idle, old.hasLent(idle.getChannel()), "a new connection factory taking over");
            }
        }
    }

    private static List<DirectReplyToMessageListenerContainer> containersIn(ListableBeanFactory beans) {
        Stream<?> waiting = beans.getBeansOfType(RabbitTemplate.class, false, false).values().stream()
                .flatMap(template -> read(template, "directReplyToContainers") instanceof Map<?, ?> containers
                        ? containers.values().stream()
                        : Stream.empty());
        Stream<?> asynchronous = beans.getBeansOfType(AsyncRabbitTemplate.class, false, false).values().stream()
                .map(template -> read(template, "directReplyToContainer"));
        return Stream.concat(waiting, asynchronous)
                .filter(DirectReplyToMessageListenerContainer.class::isInstance)
                .map(DirectReplyToMessageListenerContainer.class::cast)
                .toList();
    }

    private static @Nullable Object read(Object template, String field) {
        return new DirectFieldAccessor(template).getPropertyValue(field);
    }
}
