/**
 * Internal: reads, snapshots and compares configuration.
 *
 * <p>{@code StartUp} notes how the {@code Environment} came about. A {@code Replay} does that again, aside, and gives a
 * {@code Snapshot}. {@code VersionedSources} shows each thread its snapshot, and {@code Changes} compares two.
 */
@NullMarked
package dev.rcu.spring.source;

import org.jspecify.annotations.NullMarked;
