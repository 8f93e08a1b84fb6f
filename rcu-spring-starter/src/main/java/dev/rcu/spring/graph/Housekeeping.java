package dev.rcu.spring.graph;

/** Marks a protected bean that the starter declares for its own needs, without being asked. */
public interface Housekeeping {}
