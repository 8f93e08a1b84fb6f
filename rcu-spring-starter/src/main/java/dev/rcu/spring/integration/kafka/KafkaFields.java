package dev.rcu.spring.integration.kafka;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.Method;
import java.util.AbstractMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaAdmin;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.util.ReflectionUtils;

/** The members of Spring Kafka that are not public. If one is gone, the exception names it. */
final class KafkaFields {

    private KafkaFields() {}

    /**
     * Has both number their producers from the same counters. A second producer with a transactional id aborts the first
     * one's transaction, and one with its client id takes its meters.
     */
    static void shareIds(DefaultKafkaProducerFactory<?, ?> previous, DefaultKafkaProducerFactory<?, ?> next) {
        for (String field : new String[] {"transactionIdSuffixStrategy", "clientIdCounter"}) {
            fieldsOf(next).setPropertyValue(field, fieldsOf(previous).getPropertyValue(field));
        }
    }

    /**
     * As it closes, a template removes its timers, which are also the live one's. It must go on finding them, since its
     * buffered records are sent after that.
     */
    static void leaveTimers(KafkaTemplate<?, ?> template) {
        Object holder = fieldsOf(template).getPropertyValue("micrometerHolder");
        if (holder != null && fieldsOf(holder).getPropertyValue("meters") instanceof Map<?, ?> timers) {
            fieldsOf(holder).setPropertyValue("meters", new Unlisted(timers));
        }
    }

    static @Nullable Object factoryOf(AbstractMessageListenerContainer<?, ?> container) {
        return fieldsOf(container).getPropertyValue("consumerFactory");
    }

    /** Calls a protected method, which a subclass may have overridden. */
    static Object call(KafkaAdmin admin, String name) {
        Method method = ReflectionUtils.findMethod(KafkaAdmin.class, name);
        ReflectionUtils.makeAccessible(requireNonNull(method, () -> "KafkaAdmin has no method " + name));
        return requireNonNull(ReflectionUtils.invokeMethod(method, admin));
    }

    private static DirectFieldAccessor fieldsOf(Object bean) {
        return new DirectFieldAccessor(requireNonNullElse(AopProxyUtils.getSingletonTarget(bean), bean));
    }

    /** Answers a look-up, but shows nothing to one who would remove it all. */
    private static final class Unlisted extends AbstractMap<Object, Object> {

        private final Map<Object, Object> entries;

        Unlisted(Map<?, ?> entries) {
            this.entries = new ConcurrentHashMap<>(entries);
        }

        @Override
        public @Nullable Object get(Object key) {
            return entries.get(key);
        }

        @Override
        public @Nullable Object put(Object key, Object value) {
            return entries.put(key, value);
        }

        @Override
        public Set<Entry<Object, Object>> entrySet() {
            return new HashSet<>();
        }
    }
}
