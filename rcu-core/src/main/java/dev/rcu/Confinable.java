package dev.rcu;

/** What every section of a domain is, behind {@link RcuDomain#confine}. */
interface Confinable extends ReadSection {

    /** Where it is, or last was, open. */
    Slot slot();

    void confine(long version);
}
