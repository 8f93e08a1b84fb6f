/** A trial: which requests go to the candidate, and the verdict on it. Internal. */
@NullMarked
package dev.rcu.spring.rollout;

import org.jspecify.annotations.NullMarked;
