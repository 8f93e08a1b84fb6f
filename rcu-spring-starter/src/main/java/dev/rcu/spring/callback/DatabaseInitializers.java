package dev.rcu.spring.callback;

import dev.rcu.spring.build.Builder;
import dev.rcu.spring.build.Callback;
import dev.rcu.spring.build.Candidate;
import dev.rcu.spring.build.Succession;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Says that the migrations and scripts of the start have not run on a database to which a pool has moved. */
public final class DatabaseInitializers<T> implements Callback {

    /** Boot sets this on the definition of each bean that one of its detectors finds. */
    private static final String DETECTED = "org.springframework.boot.sql.init.dependency.DatabaseInitializerDetector";

    private final Class<T> type;
    private final Function<T, Set<String>> addresses;
    private final Builder builder;
    private final ConfigurableListableBeanFactory beanFactory;
    private final Map<String, Set<String>> initialized = new ConcurrentHashMap<>();

    /** @param addresses tells the databases behind a pool apart, without connecting, since the old one may be gone */
    public DatabaseInitializers(
            Class<T> type,
            Function<T, Set<String>> addresses,
            Builder builder,
            ConfigurableListableBeanFactory beanFactory) {
        this.type = type;
        this.addresses = addresses;
        this.builder = builder;
        this.beanFactory = beanFactory;
    }

    @Override
    public void inspect(Candidate candidate) {
        for (Succession succession : candidate.successions()) {
            if (!type.isInstance(succession.previous().bean) || !type.isInstance(succession.next().bean)) {
                continue;
            }
            // Boot declares its script initializer even if there is no script, so only those that came count.
            List<String> ran = builder.ledger().usersOf(succession.name()).stream()
                    .filter(name -> beanFactory.containsBeanDefinition(name)
                            && beanFactory.getBeanDefinition(name).hasAttribute(DETECTED)
                            && !candidate.rebuilt().contains(name))
                    .toList();
            if (!ran.isEmpty() && movesOn(succession)) {
                candidate.warn(
                        succession,
                        ("the database's address has changed, and what '%s' did at start-up has not been run on the"
                                        + " new database; see that it has the schema, or restart")
                                .formatted(String.join("', '", ran)));
            }
        }
    }

    private boolean movesOn(Succession succession) {
        Set<String> before = addresses.apply(type.cast(succession.previous().bean));
        Set<String> added = new HashSet<>(addresses.apply(type.cast(succession.next().bean)));
        added.removeAll(before);
        added.removeAll(initialized.computeIfAbsent(succession.name(), name -> before));
        return !added.isEmpty();
    }
}
