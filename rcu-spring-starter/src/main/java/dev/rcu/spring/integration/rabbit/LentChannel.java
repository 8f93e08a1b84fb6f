package dev.rcu.spring.integration.rabbit;

import static java.util.Objects.requireNonNull;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.core.Address;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** One use of a channel, until it is closed. It notes what is consumed and declared on it. */
final class LentChannel implements InvocationHandler {

    /** The arguments of {@code queueDeclare}: name, durable, exclusive, auto-delete and a map. */
    private static final int FULL_DECLARATION = 5;

    final Set<String> consumed = new CopyOnWriteArraySet<>();

    private final Traffic traffic;

    /** Null while it is being opened. */
    private volatile @Nullable Channel channel;

    private volatile @Nullable Replies replies;

    LentChannel(Traffic traffic) {
        this.traffic = traffic;
    }

    Channel standIn(Channel opened) {
        channel = opened;
        return (Channel)
                Proxy.newProxyInstance(opened.getClass().getClassLoader(), ClassUtils.getAllInterfaces(opened), this);
    }

    boolean standsFor(Channel standIn) {
        return Proxy.isProxyClass(standIn.getClass()) && equals(Proxy.getInvocationHandler(standIn));
    }

    boolean isOpen() {
        Channel opened = channel;
        Replies expected = replies;
        return opened == null || (opened.isOpen() && (expected == null || !expected.areOver()));
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
        Object[] given = arguments == null ? new Object[0] : arguments;
        if (ReflectionUtils.isEqualsMethod(method)) {
            return proxy == given[0];
        }
        String name = method.getName();
        if (isDeferredForReplies(name, given)) {
            return null;
        }
        try {
            Object result = AopUtils.invokeJoinpointUsingReflection(requireNonNull(channel), method, given);
            if (name.equals("basicConsume")) {
                consumed.add((String) given[0]);
            } else if (name.equals("queueDelete")) {
                traffic.queues.forget((String) given[0]);
            } else if (result instanceof AMQP.Queue.DeclareOk declared && given.length == FULL_DECLARATION) {
                traffic.queues.note(declared.getQueue(), (Boolean) given[2], (Boolean) given[3]);
            }
            return result;
        } finally {
            if (name.equals("close") || name.equals("abort")) {
                traffic.giveBack(this);
            }
        }
    }

    /** Keeps count of direct replies. A retiring channel that takes them is closed with its connection, after the last. */
    private boolean isDeferredForReplies(String call, Object[] given) {
        Replies expected = replies;
        if (call.equals("basicConsume") && given[0].equals(Address.AMQ_RABBITMQ_REPLY_TO)) {
            expected = new Replies();
            given[given.length - 1] = expected.countedFor(given[given.length - 1]);
            replies = expected;
        } else if (expected != null && call.equals("basicPublish")) {
            expected.requested();
        } else if (expected != null && call.equals("close") && traffic.isSealed()) {
            expected.end();
            return true;
        }
        return false;
    }
}
