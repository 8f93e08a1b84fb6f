package dev.rcu.spring.proxy;

import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.springframework.core.annotation.AnnotatedElementUtils;

/** Recognises message listener methods. The annotations of Spring's messaging projects all carry one of their own. */
public final class Listeners {

    private static final String MESSAGE_MAPPING = "org.springframework.messaging.handler.annotation.MessageMapping";

    private Listeners() {}

    public static boolean isListener(Method method) {
        return AnnotatedElementUtils.isAnnotated(method, MESSAGE_MAPPING);
    }

    public static boolean isRabbits(Method method) {
        return Stream.of(method.getAnnotations())
                .anyMatch(found -> found.annotationType().getName().startsWith("org.springframework.amqp.rabbit."));
    }
}
