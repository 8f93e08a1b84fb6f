package dev.rcu.spring.integration.kafka;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.generation.Life;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.producer.Producer;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.kafka.core.ProducerFactory;

/**
 * The producer outside transactions. It cannot be a loan, because a template does not close it when a send throws. So
 * each call is a section on the caller's factory, which sends what it has buffered when it is closed.
 */
final class SharedProducer implements InvocationHandler {

    private final ProtectedBean bean;
    private final ThreadViews views;
    private final Object standIn;

    /** For each open factory, the producer that it last gave out. */
    private final Map<Life, Producer<?, ?>> inUse = new ConcurrentHashMap<>();

    SharedProducer(ProtectedBean bean, ThreadViews views) {
        this.bean = bean;
        this.views = views;
        this.standIn = Proxy.newProxyInstance(Producer.class.getClassLoader(), new Class<?>[] {Producer.class}, this);
    }

    @SuppressWarnings("unchecked") // it passes on whatever it is given
    <K, V> Producer<K, V> standIn() {
        return (Producer<K, V>) standIn;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        return switch (method.getName()) {
            case "equals" -> proxy == arguments[0];
            case "hashCode" -> System.identityHashCode(proxy);
            case "toString" -> "The producer of '" + bean.name() + "'";
            case "close" -> null;
            default -> call(method, arguments);
        };
    }

    private @Nullable Object call(Method method, Object[] arguments) throws Throwable {
        try (ReadSection section = views.read()) {
            Instance instance = views.visible().instance(bean.index);
            ProducerFactory<?, ?> factory = (ProducerFactory<?, ?>) instance.bean;
            Producer<?, ?> producer =
                    factory.transactionCapable() ? factory.createNonTransactionalProducer() : factory.createProducer();
            Life life = instance.life;
            if (!producer.equals(inUse.get(life)) && inUse.put(life, producer) == null) {
                life.onEnd(() -> inUse.remove(life));
            }
            if (method.getName().equals("flush")) {
                // The caller may have sent through an earlier factory.
                inUse.values().forEach(Producer::flush);
            }
            return AopUtils.invokeJoinpointUsingReflection(producer, method, arguments);
        }
    }
}
