package dev.rcu.spring.integration.jdbc;

import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.proxy.Proxies;
import dev.rcu.spring.publish.Generations;
import java.util.Optional;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.jdbc.metadata.CompositeDataSourcePoolMetadataProvider;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadata;
import org.springframework.boot.jdbc.metadata.DataSourcePoolMetadataProvider;

/**
 * Feeds the {@code jdbc.connections.*} meters from a protected pool's current instance. Boot's own providers would read the
 * proxy's empty fields, or keep the first instance.
 */
public final class CurrentPoolMetadata implements DataSourcePoolMetadataProvider {

    private final Generations generations;
    private final ObjectProvider<DataSourcePoolMetadataProvider> providers;

    public CurrentPoolMetadata(Generations generations, ObjectProvider<DataSourcePoolMetadataProvider> providers) {
        this.generations = generations;
        this.providers = providers;
    }

    @Override
    public @Nullable DataSourcePoolMetadata getDataSourcePoolMetadata(DataSource dataSource) {
        RcuHolder<Object> holder = generations.holderBehind(dataSource);
        if (holder == null && Pools.LAYERS.within(dataSource).values().stream().noneMatch(Proxies::isProxy)) {
            return null;
        }
        // An ordinary wrapper around a protected pool unwraps to the caller's instance.
        Supplier<DataSource> instance = () -> holder == null ? dataSource : (DataSource) holder.get();
        DataSourcePoolMetadataProvider others = new CompositeDataSourcePoolMetadataProvider(
                providers.stream().filter(provider -> provider != this).toList());
        Current current = new Current(() -> Optional.ofNullable(others.getDataSourcePoolMetadata(instance.get())));
        return current.pool.get().isPresent() ? current : null;
    }

    /** A pool that has not connected yet counts as empty, or Boot would never register its gauges. */
    private record Current(Supplier<Optional<DataSourcePoolMetadata>> pool) implements DataSourcePoolMetadata {

        @Override
        public @Nullable Float getUsage() {
            return pool.get().map(DataSourcePoolMetadata::getUsage).orElse(null);
        }

        @Override
        public Integer getActive() {
            return pool.get().map(DataSourcePoolMetadata::getActive).orElse(0);
        }

        @Override
        public Integer getIdle() {
            return pool.get().map(DataSourcePoolMetadata::getIdle).orElse(0);
        }

        @Override
        public @Nullable Integer getMax() {
            return pool.get().map(DataSourcePoolMetadata::getMax).orElse(null);
        }

        @Override
        public @Nullable Integer getMin() {
            return pool.get().map(DataSourcePoolMetadata::getMin).orElse(null);
        }

        @Override
        public @Nullable String getValidationQuery() {
            return pool.get().map(DataSourcePoolMetadata::getValidationQuery).orElse(null);
        }

        @Override
        public @Nullable Boolean getDefaultAutoCommit() {
            return pool.get().map(DataSourcePoolMetadata::getDefaultAutoCommit).orElse(null);
        }
    }
}
