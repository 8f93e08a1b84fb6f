package dev.rcu.spring.integration.rabbit;

import com.rabbitmq.client.Consumer;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.aop.support.AopUtils;

/**
 * Whether a channel still expects a direct reply. Its container cannot say: it marks the channel idle just after a reply,
 * even if the next request has taken it meanwhile.
 */
final class Replies {

    private final AtomicLong requests = new AtomicLong();
    private volatile long answered;
    private volatile boolean ended;

    Object countedFor(Object consumer) {
        if (!(consumer instanceof Consumer)) {
            return consumer;
        }
        return Proxy.newProxyInstance(
                Consumer.class.getClassLoader(), new Class<?>[] {Consumer.class}, (proxy, method, arguments) -> {
                    long latest = requests.get();
                    Object result = AopUtils.invokeJoinpointUsingReflection(consumer, method, arguments);
                    if (method.getName().equals("handleDelivery")) {
                        answered = latest;
                    }
                    return result;
                });
    }

    void requested() {
        requests.incrementAndGet();
    }

    /** The container hands the channel out no more. */
    void end() {
        ended = true;
    }

    boolean areOver() {
        return ended && answered == requests.get();
    }
}
