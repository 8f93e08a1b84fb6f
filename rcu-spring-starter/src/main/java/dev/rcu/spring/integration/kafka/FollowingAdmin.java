package dev.rcu.spring.integration.kafka;

import dev.rcu.spring.publish.ProtectedBean;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.core.KafkaAdmin;

/** What other beans hold of a protected admin. Its final {@code initialize()} runs here, with the current one's client. */
public final class FollowingAdmin extends KafkaAdmin {

    private final ProtectedBean bean;

    /** What other beans have set, which each new instance gets too. */
    private final List<Consumer<KafkaAdmin>> amendments = new CopyOnWriteArrayList<>();

    public FollowingAdmin(ProtectedBean bean) {
        super(Map.of());
        this.bean = bean;
    }

    private KafkaAdmin current() {
        return (KafkaAdmin) bean.handOut();
    }

    void equip(KafkaAdmin next) {
        amendments.forEach(amendment -> amendment.accept(next));
    }

    private void amend(Consumer<KafkaAdmin> amendment) {
        amendments.add(amendment);
        amendment.accept((KafkaAdmin) bean.instance());
    }

    /** Each instance creates the topics itself. */
    @Override
    public void afterSingletonsInstantiated() {}

    @Override
    protected Admin createAdmin() {
        return (Admin) KafkaFields.call(current(), "createAdmin");
    }

    @Override
    @SuppressWarnings("unchecked") // as this method declares
    protected Collection<NewTopic> newTopics() {
        return (Collection<NewTopic>) KafkaFields.call(current(), "newTopics");
    }

    @Override
    public Map<String, Object> getConfigurationProperties() {
        return current().getConfigurationProperties();
    }

    @Override
    public int getOperationTimeout() {
        return current().getOperationTimeout();
    }

    @Override
    public @Nullable String getClusterId() {
        return current().getClusterId();
    }

    @Override
    public @Nullable String clusterId() {
        return current().clusterId();
    }

    @Override
    public void createOrModifyTopics(NewTopic... topics) {
        current().createOrModifyTopics(topics);
    }

    @Override
    public Map<String, TopicDescription> describeTopics(String... names) {
        return current().describeTopics(names);
    }

    @Override
    public void setCloseTimeout(int closeTimeout) {
        amend(admin -> admin.setCloseTimeout(closeTimeout));
    }

    @Override
    public void setOperationTimeout(int operationTimeout) {
        amend(admin -> admin.setOperationTimeout(operationTimeout));
    }

    @Override
    public void setFatalIfBrokerNotAvailable(boolean fatal) {
        amend(admin -> admin.setFatalIfBrokerNotAvailable(fatal));
    }

    @Override
    public void setAutoCreate(boolean autoCreate) {
        amend(admin -> admin.setAutoCreate(autoCreate));
    }

    @Override
    public void setModifyTopicConfigs(boolean modify) {
        amend(admin -> admin.setModifyTopicConfigs(modify));
    }

    @Override
    public void setCreateOrModifyTopic(Predicate<NewTopic> filter) {
        amend(admin -> admin.setCreateOrModifyTopic(filter));
    }

    @Override
    public void setClusterId(String clusterId) {
        amend(admin -> admin.setClusterId(clusterId));
    }

    @Override
    public void setBootstrapServersSupplier(Supplier<String> servers) {
        amend(admin -> admin.setBootstrapServersSupplier(servers));
    }
}
