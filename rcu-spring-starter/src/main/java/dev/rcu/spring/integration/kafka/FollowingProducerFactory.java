package dev.rcu.spring.integration.kafka;

import dev.rcu.ReadSection;
import dev.rcu.spring.generation.Generation;
import dev.rcu.spring.generation.Instance;
import dev.rcu.spring.publish.ProtectedBean;
import dev.rcu.spring.section.ThreadViews;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.kafka.core.ProducerPostProcessor;

/** What templates and transaction managers hold of a protected producer factory. */
public final class FollowingProducerFactory<K, V> implements ProducerFactory<K, V> {

    private final ProtectedBean bean;
    private final ThreadViews views;
    private final SharedProducer shared;
    private final List<Listener<K, V>> listeners = new CopyOnWriteArrayList<>();
    private final List<ProducerPostProcessor<K, V>> postProcessors = new CopyOnWriteArrayList<>();
    private volatile boolean copied;

    public FollowingProducerFactory(ProtectedBean bean, ThreadViews views) {
        this.bean = bean;
        this.views = views;
        this.shared = new SharedProducer(bean, views);
    }

    @SuppressWarnings("unchecked") // injection has matched the bean's own type arguments
    private ProducerFactory<K, V> typed(Object instance) {
        return (ProducerFactory<K, V>) instance;
    }

    private ProducerFactory<K, V> current() {
        return typed(bean.handOut());
    }

    /** Gives a new instance what other beans have added to the earlier ones. */
    void equip(Object next) {
        listeners.forEach(typed(next)::addListener);
        postProcessors.forEach(typed(next)::addPostProcessor);
    }

    /** Whether an ordinary bean has a factory of its own with this one's settings. */
    boolean wasCopied() {
        return copied;
    }

    @Override
    public Producer<K, V> createProducer() {
        return transactionCapable() ? lend(ProducerFactory::createProducer) : shared.standIn();
    }

    @Override
    public Producer<K, V> createProducer(@Nullable String prefix) {
        return prefix != null ? lend(factory -> factory.createProducer(prefix)) : createProducer();
    }

    @Override
    public Producer<K, V> createNonTransactionalProducer() {
        return shared.standIn();
    }

    @SuppressWarnings("unchecked") // a loan stands in for what was lent
    private Producer<K, V> lend(Function<ProducerFactory<K, V>, Producer<K, V>> creator) {
        try (ReadSection section = views.read()) {
            Instance instance = views.visible().instance(bean.index);
            return (Producer<K, V>) instance.life.lend(creator.apply(typed(instance.bean)), new Transactions());
        }
    }

    @Override
    public ProducerFactory<K, V> copyWithConfigurationOverride(@Nullable Map<String, Object> overrides) {
        // A protected bean that makes one is rebuilt, and makes another.
        if (views.visible() instanceof Generation) {
            copied = true;
        }
        return current().copyWithConfigurationOverride(overrides);
    }

    @Override
    public void addListener(Listener<K, V> listener) {
        listeners.add(listener);
        current().addListener(listener);
    }

    @Override
    public void addListener(int index, Listener<K, V> listener) {
        listeners.add(listener);
        current().addListener(index, listener);
    }

    @Override
    public boolean removeListener(Listener<K, V> listener) {
        listeners.remove(listener);
        return current().removeListener(listener);
    }

    @Override
    public void addPostProcessor(ProducerPostProcessor<K, V> postProcessor) {
        postProcessors.add(postProcessor);
        current().addPostProcessor(postProcessor);
    }

    @Override
    public boolean removePostProcessor(ProducerPostProcessor<K, V> postProcessor) {
        postProcessors.remove(postProcessor);
        return current().removePostProcessor(postProcessor);
    }

    @Override
    public boolean transactionCapable() {
        return current().transactionCapable();
    }

    @Override
    public void closeThreadBoundProducer() {
        current().closeThreadBoundProducer();
    }

    @Override
    public void reset() {
        current().reset();
    }

    @Override
    public Map<String, Object> getConfigurationProperties() {
        return current().getConfigurationProperties();
    }

    @Override
    public @Nullable Supplier<@Nullable Serializer<V>> getValueSerializerSupplier() {
        return current().getValueSerializerSupplier();
    }

    @Override
    public @Nullable Supplier<@Nullable Serializer<K>> getKeySerializerSupplier() {
        return current().getKeySerializerSupplier();
    }

    @Override
    public boolean isProducerPerThread() {
        return current().isProducerPerThread();
    }

    @Override
    public @Nullable String getTransactionIdPrefix() {
        return current().getTransactionIdPrefix();
    }

    @Override
    public Duration getPhysicalCloseTimeout() {
        return current().getPhysicalCloseTimeout();
    }

    @Override
    public List<Listener<K, V>> getListeners() {
        return current().getListeners();
    }

    @Override
    public List<ProducerPostProcessor<K, V>> getPostProcessors() {
        return current().getPostProcessors();
    }

    @Override
    public void updateConfigs(Map<String, Object> updates) {
        current().updateConfigs(updates);
    }

    @Override
    public void removeConfig(String key) {
        current().removeConfig(key);
    }

    @Override
    public @Nullable Serializer<K> getKeySerializer() {
        return current().getKeySerializer();
    }

    @Override
    public @Nullable Serializer<V> getValueSerializer() {
        return current().getValueSerializer();
    }
}
