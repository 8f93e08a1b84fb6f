package dev.rcu.spring.generation;

import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.Set;

/** What a check or another step after the build has read, so that a failure blames those keys alone. */
final class Step {

    final Set<String> keys = new LinkedHashSet<>();

    /** The indexes of the protected beans that it called. */
    final BitSet dependencies = new BitSet();
}
