package dev.rcu;

/** What every section of a domain is, behind {@link RcuDomain#confine}. */
interface Confinable extends ReadSection {

    void confine(long version);
}
