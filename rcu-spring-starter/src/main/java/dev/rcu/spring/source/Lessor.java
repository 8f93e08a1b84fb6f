package dev.rcu.spring.source;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.springframework.core.env.PropertySource;

/**
 * Looks after config data whose values are leased. Reading such a source issues new credentials, so a reload keeps the
 * one that it has, and a lease ends only after the last snapshot with it.
 */
public interface Lessor {

    /** Gets the config data that the application has started with, once its beans exist. */
    void adopt(List<PropertySource<?>> loaded, Instant obtained);

    /** Fits the bootstrap context of a reading, in which {@code current} is the live config data. */
    Visit visit(Bootstrap bootstrap, List<PropertySource<?>> current);

    /** A source to replace one whose lease is running out, or else that source. Throws a {@link Rejection} on failure. */
    PropertySource<?> renew(PropertySource<?> source);

    /** Whether it holds credentials that are replaced as they age, and so are nobody's change. */
    boolean isIssued(PropertySource<?> source);

    /** Says that no open snapshot has this source any more. */
    void release(PropertySource<?> source);

    /** How long the source's lease lasts from now, if it has one. */
    Optional<Duration> timeLeft(PropertySource<?> source);

    /** The lessor's part in one reading. */
    interface Visit extends AutoCloseable {

        /** The source to use for one that has just been loaded. Throws a {@link Rejection} if loading it failed. */
        PropertySource<?> settle(PropertySource<?> loaded);

        /** Gives back what was fetched, but never settled. */
        @Override
        void close();
    }
}
