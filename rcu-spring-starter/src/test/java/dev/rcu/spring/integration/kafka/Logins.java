package dev.rcu.spring.integration.kafka;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/** The JAAS line of each open client. Traffic cannot show it, since a connection outlives its revoked user. */
public final class Logins implements ProducerInterceptor<Object, Object>, ConsumerInterceptor<Object, Object> {

    private static final Map<Logins, String> OPEN = new ConcurrentHashMap<>();

    static List<String> open() {
        return List.copyOf(OPEN.values());
    }

    @Override
    public void configure(Map<String, ?> settings) {
        OPEN.put(this, String.valueOf(settings.get("sasl.jaas.config")));
    }

    @Override
    public void close() {
        OPEN.remove(this);
    }

    @Override
    public ProducerRecord<Object, Object> onSend(ProducerRecord<Object, Object> record) {
        return record;
    }

    @Override
    public void onAcknowledgement(RecordMetadata metadata, Exception failure) {}

    @Override
    public ConsumerRecords<Object, Object> onConsume(ConsumerRecords<Object, Object> records) {
        return records;
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}
}
