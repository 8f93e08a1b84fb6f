package dev.rcu;

/** What every section of a domain is, behind {@link RcuDomain#confine}. */
interface Confinable extends ReadSection {

    static Confinable of(ReadSection section, GpSequence ofTheDomain) {
        if (section instanceof Confinable own && own.slot().follows(ofTheDomain)) {
            return own;
        }
        throw new IllegalArgumentException("Only a section that this domain has opened can be confined");
    }

    /** Where it is, or last was, open. */
    Slot slot();

    void confine(long version);
}
