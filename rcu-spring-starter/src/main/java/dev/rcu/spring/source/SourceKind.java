package dev.rcu.spring.source;

/** What a reload does with a property source. */
public enum SourceKind {
    /** Files, trees, and whatever a config-data loader fetches: loaded again, aside. */
    READ_AGAIN,
    /** Changes by itself. The keys that protected beans read are copied from it. */
    LIVE,
    /** A post-processor's output: computed again from the candidate. */
    DERIVED,
    /** Cannot change, or cannot be had a second time: kept. */
    FIXED
}
