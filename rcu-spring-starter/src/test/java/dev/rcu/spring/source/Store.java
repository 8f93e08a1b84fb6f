package dev.rcu.spring.source;

import java.io.IOException;
import java.net.ConnectException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.boot.context.config.ConfigData;
import org.springframework.boot.context.config.ConfigDataLoader;
import org.springframework.boot.context.config.ConfigDataLoaderContext;
import org.springframework.boot.context.config.ConfigDataLocation;
import org.springframework.boot.context.config.ConfigDataLocationResolver;
import org.springframework.boot.context.config.ConfigDataLocationResolverContext;
import org.springframework.boot.context.config.ConfigDataResource;
import org.springframework.boot.context.config.ConfigDataResourceNotFoundException;
import org.springframework.core.env.MapPropertySource;

/** A configuration server that the starter has never heard of, with its config-data loader: {@code store:ID}. */
final class Store implements AutoCloseable {

    private static final Map<String, Store> RUNNING = new ConcurrentHashMap<>();

    final Map<String, Object> values = new ConcurrentSkipListMap<>();
    final AtomicInteger loads = new AtomicInteger();
    final AtomicInteger openClients = new AtomicInteger();
    volatile Outage outage = Outage.NONE;

    private final String id = UUID.randomUUID().toString();

    Store() {
        RUNNING.put(id, this);
    }

    String location() {
        return "store:" + id;
    }

    @Override
    public void close() {
        RUNNING.remove(id);
    }

    /** The ways in which loaders report a server that is down. */
    enum Outage {
        NONE,
        THROWS,
        NOT_FOUND,
        NULL,
        EMPTY
    }

    private record Client(Store store) implements AutoCloseable {

        Client {
            store.openClients.incrementAndGet();
        }

        @Override
        public void close() {
            store.openClients.decrementAndGet();
        }
    }

    static final class Address extends ConfigDataResource {

        private final String id;

        Address(String id) {
            this.id = id;
        }
    }

    static final class Resolver implements ConfigDataLocationResolver<Address> {

        @Override
        public boolean isResolvable(ConfigDataLocationResolverContext context, ConfigDataLocation location) {
            return location.hasPrefix("store:");
        }

        @Override
        public List<Address> resolve(ConfigDataLocationResolverContext context, ConfigDataLocation location) {
            return List.of(new Address(location.getNonPrefixedValue("store:").replaceAll(".*@|\\?.*", "")));
        }
    }

    static final class Loader implements ConfigDataLoader<Address> {

        @Override
        public ConfigData load(ConfigDataLoaderContext context, Address address) throws IOException {
            Store store = RUNNING.get(address.id);
            context.getBootstrapContext().registerIfAbsent(Client.class, bootstrap -> new Client(store));
            context.getBootstrapContext().get(Client.class);
            store.loads.incrementAndGet();
            return switch (store.outage) {
                case NONE -> answer(address, new LinkedHashMap<>(store.values));
                case THROWS -> throw new ConnectException("refused");
                case NOT_FOUND -> throw new ConfigDataResourceNotFoundException(address);
                case NULL -> null;
                case EMPTY -> answer(address, Map.of());
            };
        }

        private static ConfigData answer(Address address, Map<String, Object> values) {
            return new ConfigData(List.of(new MapPropertySource("store " + address.id, values)));
        }
    }
}
