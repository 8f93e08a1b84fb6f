package dev.rcu.spring.reload;

import dev.rcu.spring.source.Fingerprint;
import java.util.List;

/**
 * What the sources had that the live generation did not.
 *
 * @param refreshing whether it came with a refresh of Spring Cloud's beans
 */
public record Change(Fingerprint fingerprint, List<String> keys, boolean refreshing) {}
